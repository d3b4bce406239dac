//! The letters that the label of an edge stands for.

use super::dialect::Dialect;
use super::graph::{Edge, Graph};
use super::transducers::{self, Symbol};
use super::{mona, outputs, ranges, text};
use crate::automaton::{Letter, pairs};
use crate::formats::labels::means_empty_word;
use crate::formats::named::Parsed;
use crate::formats::source::Source;
use crate::formats::{ReadOptions, att};
use crate::letters::{Ranges, Universe};
use crate::text::Quoted;
use crate::{Builder, Kind, Result, Run, setting};

pub(super) struct Letters<'a> {
    run: &'a Run,
    source: Source<'a>,
    graph: &'a Graph,
    dialect: Dialect,
    kind: Kind,
    /// Whether fstdraw has drawn both sides of each arc.
    are_pairs: bool,
    /// Whether it has drawn numbers, of which 0 is the empty word.
    zero_is_empty: bool,
    tracks: Option<(usize, Universe)>,
    has_warned: bool,
}

impl<'a> Letters<'a> {
    pub fn new(
        run: &'a Run,
        source: Source<'a>,
        graph: &'a Graph,
        (dialect, kind): (Dialect, Kind),
        options: &ReadOptions,
    ) -> Self {
        let labels = || graph.labels.texts().iter();
        let is_numeric = |label: &str| label.bytes().all(|it| it.is_ascii_digit() || it == b':');
        Self {
            run,
            source,
            graph,
            dialect,
            kind,
            are_pairs: transducers::are_pairs(dialect, labels()),
            zero_is_empty: dialect == Dialect::OpenFst
                && !options.zero_is_letter
                && labels().all(is_numeric),
            tracks: None,
            has_warned: false,
        }
    }

    pub fn of(&mut self, builder: &mut Builder, edge: Edge) -> Result<Vec<Letter>> {
        let label = self.graph.labels.texts().get(edge.label as usize).unwrap_or_default();
        let letters = match self.dialect {
            Dialect::OpenFst | Dialect::Foma => self.of_arcs(builder, label, edge),
            _ if self.kind == Kind::Mealy => self.of_pairs(builder, label, edge),
            Dialect::Mona => mona::letters(builder, label, &mut self.tracks),
            Dialect::Ranges if label == ranges::EMPTY_WORD => Ok(vec![Letter::EMPTY]),
            Dialect::Ranges => {
                Ok(Vec::from_iter(ranges::letter(builder, Ranges::new(ranges::parse(label)))))
            }
            _ => Ok(self.of_list(builder, label, edge)),
        };
        let mut letters =
            letters.map_err(|problem| self.source.error(edge.position as usize, problem))?;
        letters.sort_unstable();
        letters.dedup();
        Ok(letters)
    }

    fn of_list(&mut self, builder: &mut Builder, label: &str, edge: Edge) -> Vec<Letter> {
        let is_list = self.dialect == Dialect::Drawn && !label.trim().is_empty();
        let items = if is_list { text::list_items(label) } else { vec![label] };
        if items.len() > 1 {
            let (label, count) = (Quoted(label), items.len());
            self.warn_once(
                edge,
                format!(
                    "{label} is read as {count} letters; write \\, for a comma inside a letter"
                ),
            );
        }
        let letter = |item: &str| match text::drawn(item) {
            drawn if self.is_empty_word(item, &drawn) => Letter::EMPTY,
            drawn => builder.letter(&drawn),
        };
        items.into_iter().map(letter).collect()
    }

    fn is_empty_word(&self, spelling: &str, drawn: &str) -> bool {
        means_empty_word(drawn) && !spelling.starts_with('\\')
            || self.dialect == Dialect::Pyformlang && drawn == "ɛ"
    }

    fn of_pairs(&mut self, builder: &mut Builder, label: &str, edge: Edge) -> Parsed<Vec<Letter>> {
        let pairs = outputs::of_edge(self.graph, edge.label, self.dialect == Dialect::Drawn)
            .ok_or_else(|| format!("the label {} is not INPUT/OUTPUT", Quoted(label)))?;
        if pairs.len() > 1 && !self.graph.html_labels.contains(&edge.label) {
            let (label, count) = (Quoted(label), pairs.len());
            self.warn_once(edge, format!("{label} is read as {count} transitions"));
        }
        let letter = |pair: [&str; 2]| {
            let spellings = pair.map(text::trimmed);
            match spellings.map(text::drawn) {
                [input, _] if self.is_empty_word(spellings[0], &input) => Letter::EMPTY,
                [input, output] => builder.letter(&pairs::join(&input, &output)),
            }
        };
        Ok(pairs.into_iter().map(letter).collect())
    }

    fn of_arcs(&mut self, builder: &mut Builder, label: &str, edge: Edge) -> Parsed<Vec<Letter>> {
        let mut letters = Vec::new();
        for mut arc in transducers::arcs(self.dialect, label, self.are_pairs)? {
            for symbol in &mut arc {
                if self.zero_is_empty && matches!(symbol, Symbol::Letter(text) if text == "0") {
                    *symbol = Symbol::Empty;
                    self.warn_once(edge, format!(
                        "its labels are numbers, so 0 is the empty word, as in OpenFst; {} makes it a letter",
                        setting::ZERO_IS_LETTER
                    ));
                }
            }
            letters.push(match (arc, self.kind == Kind::Mealy) {
                ([Symbol::Other, Symbol::Other], false) => {
                    let warning = "@ is read as any letter that no edge has; a drawing hides the \
                                   rest of foma's alphabet";
                    self.warn_once(edge, warning.into());
                    builder.letter(att::ANY_OTHER)
                }
                ([Symbol::Other, _] | [_, Symbol::Other], _) => {
                    return Err(
                        "@ stands for any other letter, which a transducer cannot have".into()
                    );
                }
                ([input, output], false) if input != output => {
                    return Err(format!(
                        "{} has two sides, so this is a transducer",
                        Quoted(label)
                    ));
                }
                ([Symbol::Empty, _], _) => Letter::EMPTY,
                ([Symbol::Letter(input), _], false) => builder.letter(&input),
                ([Symbol::Letter(input), Symbol::Empty], true) => {
                    builder.letter(&pairs::join(&input, ""))
                }
                ([Symbol::Letter(input), Symbol::Letter(output)], true) => {
                    builder.letter(&pairs::join(&input, &output))
                }
            });
        }
        Ok(letters)
    }

    fn warn_once(&mut self, edge: Edge, warning: String) {
        if !std::mem::replace(&mut self.has_warned, true) {
            self.run.warn(format_args!("{}: {warning}", self.source.place(edge.position as usize)));
        }
    }
}
