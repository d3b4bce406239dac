//! Reads an .fsm file. Threads parse the lines, and the sections are then followed in order.

use std::ops::Range;

use super::SEPARATOR;
use crate::automaton::{EPSILON, Letter, State, StateNames, pairs};
use crate::formats::aut::ACCEPT;
use crate::formats::blocks::{self, Block, BlockLabels};
use crate::formats::named::Parsed;
use crate::formats::{Input, labels};
use crate::text::{Count, Quoted, counted};
use crate::{Builder, Error, Kind, Result, Run};

/// Stands for the label [`ACCEPT`] until it is known whether its transition is a loop.
const MARK: Letter = Letter(EPSILON - 1);
/// Until the end, a pair keeps its quotes, which no single label can hold.
const PAIR: char = '"';
const PROBABILISTIC: &str =
    "this is a distribution, and Nerode does not read probabilistic automata";

/// Whether `code` has a separator, and only parameters and states before it.
pub(in crate::formats) fn starts_like(code: &str) -> bool {
    let mut lines = code.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.find(|line| !is_parameter(line) && !is_vector(line)) == Some(SEPARATOR)
}

/// `name(3) Sort "a" "b" "c"`.
fn is_parameter(line: &str) -> bool {
    let size = line.split_once('(').and_then(|(name, rest)| Some((name, rest.split_once(')')?.0)));
    size.is_some_and(|(name, size)| !name.contains('"') && size.trim().parse::<u64>().is_ok())
}

fn is_vector(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace())
}

pub(in crate::formats) fn read(run: &Run, input: &mut Input) -> Result<Builder> {
    let name = &input.name().to_owned();
    let (mut builder, mut file) = (Builder::new(), Sections::default());
    let gather = |runs: &mut Vec<Lines>, first_line: u64| {
        runs.drain(..).try_for_each(|lines| {
            file.add(lines).map_err(|it| Error::at_line(name, first_line + lines.first, it))
        })
    };
    blocks::read_blocks(run, input, (Vec::new(), 1), &mut builder, parse_block, gather)?;
    builder.initial(file.initial_state().map_err(|problem| Error::input(name, problem))?);
    if file.states > 0 && builder.state_bound() > file.states {
        let (listed, largest) = (counted(file.states, "state"), Count(builder.state_bound()));
        return Err(Error::input(
            name,
            format_args!("it lists {listed} but has a state {largest}"),
        ));
    }
    settle_kind(run, name, &mut builder)?;
    if builder.has_scattered_numbers() && file.states == 0 {
        builder.close_gaps(run, |state| u64::from(state) + 1)?;
    } else {
        builder.min_states = builder.state_bound().max(file.states) as usize;
        run.check_memory(8 * builder.min_states as u128, name)?;
        builder.names = StateNames::Numbers((1..=builder.min_states as u64).collect());
    }
    Ok(builder)
}

fn settle_kind(run: &Run, name: &str, builder: &mut Builder) -> Result<()> {
    let texts = builder.labels.texts();
    if !texts.iter().any(|label| label.starts_with(PAIR)) {
        builder.all_accept = builder.accepting.is_empty();
        return Ok(());
    }
    let single = texts.iter().find(|label| !label.starts_with(PAIR));
    if let Some(label) = single.or((!builder.accepting.is_empty()).then_some(ACCEPT)) {
        let problem = format!("other transitions have an output, and {} has none", Quoted(label));
        return Err(Error::input(name, problem));
    }
    builder.outputs.kind = Kind::Mealy;
    labels::rename(run, builder, |label| {
        let mut parts = label.split(PAIR).skip(1).step_by(2);
        Ok(parts.next().zip(parts.next()).map(|(input, output)| pairs::join(input, output).into()))
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Separator,
    Parameter,
    /// The values of a state's parameters, or the initial state if it is one number.
    Vector,
    Transition,
}

/// Lines of one sort that follow each other.
#[derive(Clone, Copy)]
struct Lines {
    sort: Sort,
    first: u64,
    count: u64,
    /// What the first line is, if it is a number.
    number: Option<u32>,
}

#[derive(Default)]
struct Sections {
    /// 0 for the parameters, up to 3 for the initial state.
    section: u8,
    states: u64,
    initial: Option<u32>,
}

impl Sections {
    fn add(&mut self, lines: Lines) -> Parsed {
        self.section = match (lines.sort, self.section) {
            (Sort::Separator, 0..3) => self.section + 1,
            (Sort::Parameter, 0) => 0,
            // AutomataLib may leave the first separator out.
            (Sort::Vector, 0 | 1) => {
                self.states += lines.count;
                1
            }
            (Sort::Transition, 1 | 2) => 2,
            (Sort::Vector, 3) if self.initial.is_none() && lines.count == 1 => {
                let number = lines.number.ok_or("expected the number of the initial state")?;
                self.initial = Some(state(number)?.0);
                3
            }
            (_, 0) => return Err(format!("expected a parameter or {SEPARATOR}")),
            (_, 1) => return Err(format!("expected a state or {SEPARATOR}")),
            (_, 2) => return Err("expected SOURCE TARGET \"LABEL\"".into()),
            _ => return Err("expected one initial state, and then the end of the file".into()),
        };
        Ok(())
    }

    fn initial_state(&self) -> Parsed<u32> {
        match self.section {
            2 => Ok(0),
            3 => self.initial.ok_or("the initial state is missing, so it may be cut short".into()),
            _ => Err("it ends before its transitions, so it may be cut short".into()),
        }
    }
}

fn parse_block(block: &mut Block<Vec<Lines>>) -> Parsed {
    let Block { text, edges, labels, accepting, lines, extra: runs, .. } = block;
    for line in blocks::lines(text) {
        let parsed = match usual_line(text, line.clone(), labels) {
            Some(transition) => Some(Line::Transition(transition)),
            None => any_line(String::from_utf8_lossy(&text[line]).trim(), labels)?,
        };
        let (sort, number) = match parsed {
            None => {
                *lines += 1;
                continue;
            }
            Some(Line::Other(sort, number)) => (sort, number),
            Some(Line::Transition((source, letter, target))) => {
                match letter {
                    MARK if source == target => accepting.push(source.0),
                    MARK => edges.push(source, labels.letter(ACCEPT.as_bytes()), target),
                    _ => edges.push(source, letter, target),
                }
                (Sort::Transition, None)
            }
        };
        match runs.last_mut() {
            Some(last) if last.sort == sort && sort != Sort::Separator => last.count += 1,
            _ => runs.push(Lines { sort, first: *lines, count: 1, number }),
        }
        *lines += 1;
    }
    Ok(())
}

type Transition = (State, Letter, State);

enum Line {
    Transition(Transition),
    Other(Sort, Option<u32>),
}

/// A line `1 2 "label"`.
#[inline(always)]
fn usual_line(text: &[u8], line: Range<usize>, labels: &mut BlockLabels) -> Option<Transition> {
    let (source, gap) = blocks::number_after(text, line.start)?;
    let (target, second_gap) = blocks::number_after(text, gap + 1)?;
    if [text[gap], text[second_gap], *text.get(second_gap + 1)?] != *b"  \"" {
        return None;
    }
    let decode = |labels: &mut BlockLabels, spelling: &[u8]| letter(labels, spelling);
    let (source, target) = (State(source.checked_sub(1)?), State(target.checked_sub(1)?));
    Some((source, labels.meaning(text, second_gap + 1..line.end, decode)?, target))
}

/// `None` for a blank line.
#[cold]
fn any_line(line: &str, labels: &mut BlockLabels) -> Parsed<Option<Line>> {
    let (states, spelling) = line.split_at(line.find('"').unwrap_or(line.len()));
    Ok(Some(match line {
        "" => return Ok(None),
        SEPARATOR => Line::Other(Sort::Separator, None),
        _ if is_vector(line) => Line::Other(Sort::Vector, line.parse().ok()),
        _ if is_parameter(line) => Line::Other(Sort::Parameter, None),
        _ if states.contains('[') && states.contains('/') => return Err(PROBABILISTIC.into()),
        _ => {
            let numbers: Vec<_> =
                states.split_whitespace().take(3).map(str::parse::<u32>).collect();
            let ([Ok(source), Ok(target)], false) = (&numbers[..], spelling.is_empty()) else {
                return Err(format!("expected SOURCE TARGET \"LABEL\", found {}", Quoted(line)));
            };
            let problem =
                || format!("expected one or two labels in quotes, found {}", Quoted(spelling));
            let letter = letter(labels, spelling.as_bytes()).ok_or_else(problem)?;
            Line::Transition((state(*source)?, letter, state(*target)?))
        }
    }))
}

fn state(number: u32) -> Parsed<State> {
    number.checked_sub(1).map(State).ok_or("found a state 0, and states count from 1".into())
}

fn letter(labels: &mut BlockLabels, spelling: &[u8]) -> Option<Letter> {
    let spelling = spelling.trim_ascii_end();
    let mut parts = spelling.strip_prefix(b"\"")?.strip_suffix(b"\"")?.split(|&byte| byte == b'"');
    match [(); 4].map(|()| parts.next()) {
        [Some(label), None, ..] if label == ACCEPT.as_bytes() => Some(MARK),
        [Some(label), None, ..] => Some(labels.letter(label)),
        [_, Some(gap), Some(_), None] if gap.trim_ascii().is_empty() => {
            Some(labels.letter(spelling))
        }
        _ => None,
    }
}
