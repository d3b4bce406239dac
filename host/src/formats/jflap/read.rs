//! What the elements of a .jff file mean, as JFLAP's simulator takes them.

use super::xml::{self, Element};
use crate::automaton::{Interner, Letter, State, StateNames, pairs};
use crate::formats::named::Parsed;
use crate::formats::source::{LONGEST_FILE, Source};
use crate::formats::{Input, labels};
use crate::letters::{Ranges, Set, Universe};
use crate::text::{Quoted, counted};
use crate::{Builder, Error, Kind, Result, Run, setting};

/// The states and transitions take at most this much for each byte of their text.
const BYTES_A_BYTE: u128 = 4;

pub(in crate::formats) fn read(run: &Run, input: &mut Input) -> Result<Builder> {
    let text = input.read_to_string(LONGEST_FILE)?;
    let source = Source { name: input.name(), text: &text };
    let _share = run.hold(BYTES_A_BYTE * text.len() as u128, source.name)?;
    let mut document = Document::default();
    xml::walk(run, source, |element, around| document.add(element, around))?;
    document.build(run, source)
}

#[derive(Default)]
struct Document {
    kind: Option<Kind>,
    ids: Interner,
    states: Vec<Declared>,
    transitions: Vec<Transition>,
    /// The name and text of each element in the state or transition that is open.
    fields: Vec<(&'static str, String)>,
}

struct Declared {
    name: Box<str>,
    is_initial: bool,
    is_final: bool,
    output: Option<String>,
}

struct Transition {
    ends: [String; 2],
    read: String,
    output: String,
    position: usize,
}

const FIELDS: [&str; 7] = ["initial", "final", "output", "from", "to", "read", "transout"];

impl Document {
    fn add(&mut self, element: Element, around: &[Element]) -> Parsed {
        let root = around.first().unwrap_or(&element);
        if root.name() != "structure" {
            return Err(format!("expected JFLAP's <structure>, found {}", Quoted(root.name())));
        }
        match (around.last().map_or("", Element::name), element.name()) {
            ("structure", "structure") => {
                return Err("this is a file of JFLAP 8; save it with JFLAP 7".into());
            }
            ("structure", "type") => self.kind = Some(kind(element.text.trim())?),
            ("structure" | "automaton", "state") => self.add_state(&element)?,
            ("structure" | "automaton", "transition") => self.add_transition(&element)?,
            ("structure" | "automaton", "block") => {
                return Err("it has a building block, as a Turing machine does".into());
            }
            ("transition", "pop" | "push" | "write" | "move") => {
                return Err(
                    "a transition works a stack or a tape, unlike a finite automaton's".into()
                );
            }
            ("state" | "transition", name) => {
                if let Some(field) = FIELDS.into_iter().find(|&field| field == name) {
                    if self.fields.iter().any(|&(held, _)| held == field) {
                        return Err(format!("<{field}> stands here twice"));
                    }
                    self.fields.push((field, element.text));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn take(&mut self, field: &str) -> Option<String> {
        let index = self.fields.iter().position(|&(held, _)| held == field)?;
        Some(self.fields.swap_remove(index).1)
    }

    fn add_state(&mut self, element: &Element) -> Parsed {
        let id = element.attribute("id")?.ok_or("this state has no id")?;
        if self.ids.intern(id.trim()) as usize != self.states.len() {
            return Err(format!("a second state has the id {}", Quoted(&id)));
        }
        let state = Declared {
            name: element.attribute("name")?.unwrap_or(id).into(),
            is_initial: self.take("initial").is_some(),
            is_final: self.take("final").is_some(),
            output: self.take("output"),
        };
        self.states.push(state);
        self.fields.clear();
        Ok(())
    }

    fn add_transition(&mut self, element: &Element) -> Parsed {
        let mut end = |field| self.take(field).ok_or(format!("this transition has no <{field}>"));
        let transition = Transition {
            ends: [end("from")?, end("to")?],
            read: self.take("read").unwrap_or_default(),
            output: self.take("transout").unwrap_or_default(),
            position: element.position,
        };
        self.transitions.push(transition);
        self.fields.clear();
        Ok(())
    }

    fn build(mut self, run: &Run, source: Source) -> Result<Builder> {
        let name = source.name;
        let kind = self.kind.ok_or_else(|| Error::input(name, "it has no <type>"))?;
        let mut maker =
            Maker { run, source, builder: Builder::new(), names: Vec::new(), has_warned: false };
        maker.names.extend(self.states.iter_mut().map(|state| std::mem::take(&mut state.name)));
        for transition in &self.transitions {
            run.check_cancelled()?;
            let fail = |problem: String| source.error(transition.position, problem);
            let [from, to] = transition.ends.each_ref().map(|id| {
                let state = self.ids.find(id.trim().as_bytes());
                state.map(State).ok_or_else(|| fail(format!("no state has the id {}", Quoted(id))))
            });
            let (from, to, Transition { read, output, .. }) = (from?, to?, transition);
            let letter = match kind {
                _ if read.is_empty() => Letter::EMPTY,
                Kind::Acceptor => {
                    maker.add_string(from, transition, to)?;
                    continue;
                }
                Kind::Mealy => maker.builder.letter(&pairs::join(read, output)),
                Kind::Moore => maker.builder.letter(read),
            };
            maker.builder.edges.push(from, letter, to);
            // JFLAP repeats a Moore state's output on the transitions that enter it.
            if kind == Kind::Moore && !output.is_empty() {
                let own = self.states[to.0 as usize].output.get_or_insert_with(|| output.clone());
                if own != output {
                    let (output, own) = (Quoted(output), Quoted(own));
                    return Err(fail(format!("it gives {output}, but its target gives {own}")));
                }
            }
        }
        let Maker { mut builder, names, .. } = maker;
        builder.outputs.kind = kind;
        for (number, state) in (0..).zip(&self.states) {
            builder.initial.extend(state.is_initial.then_some(number));
            match kind {
                Kind::Moore => {
                    _ = builder.state_output(number, state.output.as_deref().unwrap_or(""))
                }
                Kind::Acceptor if state.is_final => _ = builder.accept(number),
                _ => {}
            }
        }
        if builder.initial.is_empty() {
            return Err(Error::input(name, "no state is marked <initial/>"));
        }
        if kind == Kind::Acceptor {
            warn_of_letters(run, name, &builder);
        }
        let (min_states, names) = (names.len(), StateNames::Texts(names.iter().collect()));
        Ok(Builder { min_states, names, ..builder })
    }
}

fn kind(name: &str) -> Parsed<Kind> {
    let what = match name.to_ascii_lowercase().as_str() {
        "fa" => return Ok(Kind::Acceptor),
        "mealy" => return Ok(Kind::Mealy),
        "moore" => return Ok(Kind::Moore),
        "pda" => "a pushdown automaton",
        "turing" | "turingbb" => "a Turing machine",
        "grammar" => "a grammar",
        "re" => "a regular expression",
        "lsystem" => "an L-system",
        _ => "no finite automaton",
    };
    Err(format!(
        "its type is {}, so this is {what}; Nerode reads fa, mealy and moore",
        Quoted(name)
    ))
}

fn warn_of_letters(run: &Run, name: &str, builder: &Builder) {
    labels::warn_of_likely_empty_word(run, name, builder);
    if let Some(label) = builder.labels.texts().iter().find(|it| labels::means_empty_word(it)) {
        run.warn(format_args!(
            "{name}: {label} is read as a letter, as JFLAP does; {} makes it the empty word",
            setting::HIDE.with(label)
        ));
    }
}

/// The characters of a wider range are not listed, but make one set.
const WIDEST_RANGE: u32 = 128;

struct Maker<'a> {
    run: &'a Run,
    source: Source<'a>,
    builder: Builder,
    /// Those of the declared states, and then of the states inside strings.
    names: Vec<Box<str>>,
    has_warned: bool,
}

impl Maker<'_> {
    /// A finite automaton reads a range `[a-z]`, or else a string, one character after another.
    fn add_string(&mut self, mut from: State, transition: &Transition, to: State) -> Result<()> {
        let Transition { read, position, .. } = transition;
        let held = 12 * self.builder.edges.len() + 48 * (self.names.len() + read.len());
        self.run.check_memory(held as u128, self.source.name)?;
        let characters: Vec<char> = read.chars().collect();
        let fail = |problem: String| Err(self.source.error(*position, problem));
        let mut buffer = [0; 4];
        match characters[..] {
            ['[', low, '-', high, ']'] if u32::from(low) + WIDEST_RANGE < u32::from(high) => {
                let range = Ranges::new([(low.into(), high.into())]).and(&Ranges::characters());
                self.builder.universe(Universe::Characters);
                let letter = self.builder.set(Set::Ranges(range));
                self.builder.edges.push(from, letter, to);
                return Ok(());
            }
            ['[', low, '-', high, ']'] if low <= high => {
                for character in low..=high {
                    let letter = self.builder.letter(character.encode_utf8(&mut buffer));
                    self.builder.edges.push(from, letter, to);
                }
                return Ok(());
            }
            [_, _, ..] if read.contains('[') => {
                return fail(format!(
                    "{} is no range such as [a-z], and versions of JFLAP differ on what it means",
                    Quoted(read)
                ));
            }
            [_, _, ..] if read.contains(',') && !std::mem::replace(&mut self.has_warned, true) => {
                self.run.warn(format_args!(
                    "{}: {} is read as a string of {}, as JFLAP does; for a choice, give each \
                     letter a transition",
                    self.source.place(*position),
                    Quoted(read),
                    counted(characters.len(), "letter")
                ));
            }
            _ => {}
        }
        self.run.check_state_ids((self.names.len() + characters.len()) as u64, self.source.name)?;
        for (index, character) in characters.iter().enumerate() {
            let next = if index + 1 == characters.len() { to } else { self.inner_state() };
            let letter = self.builder.letter(character.encode_utf8(&mut buffer));
            self.builder.edges.push(std::mem::replace(&mut from, next), letter, next);
        }
        Ok(())
    }

    fn inner_state(&mut self) -> State {
        self.names.push(format!("+{}", self.names.len()).into());
        State(self.names.len() as u32 - 1)
    }
}
