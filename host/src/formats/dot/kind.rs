//! Whether a drawing is an acceptor, a Mealy machine, a Moore machine, or none of these.

use super::dialect::Dialect;
use super::graph::{Graph, Node};
use super::{outputs, parser, transducers};
use crate::formats::source::Source;
use crate::text::Quoted;
use crate::{Error, Kind, Result, Run, setting};

/// The part of a graph that is the automaton.
pub(super) struct Evidence<'a> {
    pub run: &'a Run,
    pub source: Source<'a>,
    pub graph: &'a Graph,
    pub dialect: Dialect,
    /// Each node's state, if it is one.
    pub states: &'a [Option<u32>],
    /// An edge with each label that transitions have: the label, and the edge's place.
    pub labels: Vec<(u32, u32)>,
    pub has_accepting_state: bool,
}

impl Evidence<'_> {
    pub fn kind(&self) -> Result<Kind> {
        let name = self.source.name;
        match self.dialect {
            Dialect::OpenFst | Dialect::Foma => return self.kind_of_transducer(),
            Dialect::Mona | Dialect::Ranges => return Ok(Kind::Acceptor),
            Dialect::Own => {}
            _ => self.refuse_other_machines()?,
        }
        let is_own = self.dialect == Dialect::Own;
        let has_pairs = !self.labels.is_empty()
            && self.labels.iter().all(|&(label, _)| outputs::split(self.graph, label).is_some());
        let has_outputs =
            self.states().next().is_some() && self.states().all(|(_, node)| node.has_two_parts);
        let has_records = has_outputs && self.states().any(|(_, node)| node.is_record());
        let may_be_machine = !is_own && !self.has_accepting_state;
        let suggest = |kind: Kind, signs: &str| {
            self.run.warn(format_args!(
                "{name} is read as an acceptor, though {signs}; {} reads it as {}",
                setting::KIND.with(kind),
                kind.described()
            ));
            Kind::Acceptor
        };
        Ok(if has_outputs && (may_be_machine || has_records && !is_own) {
            if self.has_accepting_state {
                self.run.warn(format_args!(
                    "{name} is read as a Moore machine, which ignores its double circles; {} \
                     ignores its outputs instead",
                    setting::KIND.with(Kind::Acceptor)
                ));
            }
            Kind::Moore
        } else if has_pairs && may_be_machine {
            Kind::Mealy
        } else if has_pairs && !(is_own && self.has_accepting_state) {
            suggest(Kind::Mealy, "every label has a slash")
        } else if has_outputs && !is_own {
            suggest(Kind::Moore, "every state's label has two parts")
        } else if may_be_machine && self.dialect == Dialect::Learner && self.has_bare_outputs()? {
            self.run.warn(format_args!(
                "{name} has no accepting state, so the labels of its states are read as the \
                 outputs of a Moore machine; {} confirms that",
                setting::KIND.with(Kind::Moore)
            ));
            Kind::Moore
        } else {
            Kind::Acceptor
        })
    }

    /// Whether its states have outputs of their own. If not, their acceptance can stand for them.
    pub fn may_be_moore(&self) -> bool {
        matches!(self.dialect, Dialect::Drawn | Dialect::Learner | Dialect::Own)
            && (!self.has_accepting_state || self.states().all(|(_, node)| node.has_two_parts))
    }

    /// The name and node of each state.
    fn states(&self) -> impl Iterator<Item = (&str, Node)> {
        let nodes = self.graph.names.texts().iter().zip(&self.graph.nodes).zip(self.states);
        nodes.filter(|(_, state)| state.is_some()).map(|((name, &node), _)| (name, node))
    }

    fn texts(&self) -> impl Iterator<Item = (&str, usize)> + Clone {
        let texts = self.graph.labels.texts();
        self.labels.iter().map(|&(label, place)| (&texts[label as usize], place as usize))
    }

    fn kind_of_transducer(&self) -> Result<Kind> {
        let are_pairs = transducers::are_pairs(self.dialect, self.texts().map(|(text, _)| text));
        for (label, place) in self.texts() {
            let arcs = transducers::arcs(self.dialect, label, are_pairs)
                .map_err(|problem| self.source.error(place, problem))?;
            if arcs.iter().any(|[input, output]| input != output) {
                return Ok(Kind::Mealy);
            }
        }
        Ok(Kind::Acceptor)
    }

    /// Whether every state has a label, and some label does more than name its state.
    fn has_bare_outputs(&self) -> Result<bool> {
        let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
        let mut says_more = false;
        for (name, node) in self.states() {
            let Some(caption) = parser::caption(self.run, self.source, node)? else {
                return Ok(false);
            };
            let is_name = caption.trim().is_empty()
                || caption == name
                || caption == "\\N"
                || !digits(name).is_empty() && digits(name) == digits(&caption);
            says_more |= !is_name;
        }
        Ok(says_more)
    }

    fn refuse_other_machines(&self) -> Result<()> {
        let advice = format!(
            "which Nerode does not read; {} reads each label as a letter",
            setting::KIND.with(Kind::Acceptor)
        );
        let refuse = |(label, place): (&str, usize), meaning: &str| {
            Err(self.source.error(place, format_args!("{} {meaning}, {advice}", Quoted(label))))
        };
        let (texts, accepts) = (self.texts(), self.has_accepting_state);
        let may_be_mealy = !accepts && texts.clone().all(|(label, _)| label.contains('/'));
        let has_stack = self.graph.names.find("INITIAL_STACK_HIDDEN").is_some()
            || texts.clone().all(|(label, _)| rewrites_stack(label));
        let works_stack = |label| has_stack || !may_be_mealy && pushes_or_pops(label);
        if let Some(found) = texts.clone().find(|(label, _)| works_stack(label)) {
            return refuse(found, "works a stack, so this is a pushdown automaton");
        }
        let has_timers = self.graph.nodes.iter().any(|node| node.has_timers);
        if let Some(found) = texts.clone().find(|(label, _)| has_timers || resets_clock(label)) {
            return refuse(found, "goes with clocks, so this is a timed automaton");
        }
        let writes_list = |label: &str| label.contains(" -> [") && label.ends_with(']');
        match texts.clone().next() {
            Some(first) if !accepts && are_probabilities(texts.clone().map(|(text, _)| text)) => {
                let problem =
                    "its edges have probabilities, and Nerode does not read probabilistic automata";
                Err(Error::at_line(self.source.name, self.source.line(first.1), problem))
            }
            Some(first) if self.dialect == Dialect::Pyformlang && writes_list(first.0) => {
                refuse(first, "writes a word, so this is a general transducer")
            }
            _ => Ok(()),
        }
    }
}

/// AALpy's `a / push(X)`, `b / pop(X)` and `b / ('q0', 'a')`.
fn pushes_or_pops(label: &str) -> bool {
    let starts = |action: &str| ["push(", "pop(", "('"].iter().any(|it| action.starts_with(it));
    label.ends_with(')') && label.split('/').skip(1).any(|action| starts(action.trim_start()))
}

/// A textbook's `a, X → YX`.
fn rewrites_stack(label: &str) -> bool {
    let arrow = label.find('→').or_else(|| label.find("->"));
    arrow.is_some_and(|arrow| label[..arrow].contains(',') && !label.contains(['(', '[', '{']))
}

/// A guard and a reset in one label, such as `a, x < 5, x := 0`.
fn resets_clock(label: &str) -> bool {
    let is_zero = |value: &str| {
        let rest = value.trim_start().strip_prefix('0');
        rest.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    label.split(":=").skip(1).any(is_zero)
        && (label.replace("->", "").contains(['<', '>', '≤', '≥']) || label.contains("=="))
}

/// Whether the labels are like `a:0.5` or `0.5`, as in AALpy's MDPs and Markov chains.
fn are_probabilities<'a>(labels: impl Iterator<Item = &'a str> + Clone) -> bool {
    let mut numbers = labels.map(|label| label.rsplit(':').next().unwrap_or_default().trim());
    numbers
        .clone()
        .all(|number| number.parse().is_ok_and(|value: f64| (0.0..=1.0).contains(&value)))
        && numbers.any(|number| number.contains('.'))
}
