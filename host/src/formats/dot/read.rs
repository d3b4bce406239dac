//! What a drawing means as an automaton.

use super::dialect::Dialect;
use super::graph::{Edge, Graph, Node, UNLABELLED, is_any};
use super::kind::Evidence;
use super::letters::Letters;
use super::{START, outputs, parser, ranges, transducers};
use crate::automaton::{Letter, State};
use crate::formats::named::Named;
use crate::formats::source::{LONGEST_FILE, Source};
use crate::formats::{Input, ReadOptions, att, kinds, labels};
use crate::text::Quoted;
use crate::{Automaton, Error, ErrorKind, Kind, Result, Run, setting};

const START_WORDS: [&str; 5] = ["start", "init", "initial", "begin", "entry"];

pub(in crate::formats) fn read(
    run: &Run,
    input: &mut Input,
    options: &ReadOptions,
) -> Result<Automaton> {
    let text = input.read_to_string(LONGEST_FILE)?;
    let source = Source { name: input.name(), text: &text };
    let graph = parser::parse(run, source)?;
    let (dialect, said) = (Dialect::of(&graph, &text), options.kind.or(graph.kind));
    let (named, states) = (Named::default(), Vec::new());
    let mut reader = Reader { run, source, graph: &graph, dialect, named, states };
    reader.add_states()?;
    let labels = reader.add_marks()?;
    let kind = reader.kind(said, labels)?;
    reader.add_transitions(Letters::new(run, source, &graph, (dialect, kind), options))?;
    reader.add_outputs(kind, said.is_some())?;
    let builder = reader.named.finish(run, source.name)?;
    let name = source.name.to_owned();
    drop(graph);
    drop(text);
    kinds::finish(run, &name, builder).map_err(|error| match error.kind() {
        ErrorKind::Input if said.is_none() => error.explain(format_args!(
            "{} reads its labels as letters",
            setting::KIND.with(Kind::Acceptor)
        )),
        _ => error,
    })
}

struct Reader<'a> {
    run: &'a Run,
    source: Source<'a>,
    graph: &'a Graph,
    dialect: Dialect,
    named: Named,
    /// Each node's state. A node that is only the loose end of an arrow has none.
    states: Vec<Option<u32>>,
}

/// The edges at a node.
#[derive(Clone, Copy, Default)]
struct Degree {
    enters: bool,
    leaves: bool,
    has_letter: bool,
}

impl Reader<'_> {
    fn add_states(&mut self) -> Result<()> {
        let Graph { names, nodes, labels, edges, .. } = self.graph;
        let is_caption = |label: &str| label.trim().is_empty() || is_any(label, &START_WORDS);
        let captions: Vec<bool> = labels.texts().iter().map(is_caption).collect();
        let mut degrees = vec![Degree::default(); nodes.len()];
        for (step, edge) in edges.iter().enumerate() {
            self.run.check_cancelled_at(step)?;
            let (source, target) = (edge.source as usize, edge.target as usize);
            let is_labelled = edge.label != UNLABELLED;
            degrees[source].leaves = true;
            degrees[target].enters = true;
            degrees[target].has_letter |= is_labelled;
            degrees[source].has_letter |=
                is_labelled && !(captions[edge.label as usize] && nodes[source].is_faint());
        }
        for ((name, &node), degree) in names.texts().iter().zip(nodes).zip(degrees) {
            let is_end = !(degree.has_letter || degree.enters && degree.leaves);
            let is_called_start =
                name.trim().is_empty() || is_any(name.trim_matches('_'), &START_WORDS);
            let is_marker = name.starts_with(START) && !degree.enters
                || is_end && (node.is_hidden() || node.is_faint() && !node.is_initial)
                || is_end && is_called_start && degree.leaves;
            let state = (!is_marker).then(|| self.named.state(name));
            self.named.builder.initial.extend(state.filter(|_| node.is_initial));
            self.named.builder.accepting.extend(state.filter(|_| node.accepts()));
            self.states.push(state);
            self.run.check_cancelled_at(self.states.len())?;
        }
        Ok(())
    }

    fn ends(&self, edge: &Edge) -> [Option<u32>; 2] {
        [self.states[edge.source as usize], self.states[edge.target as usize]]
    }

    /// Follows the marks of initial and accepting states. Gives each label of the other edges, with
    /// the place of its first.
    fn add_marks(&mut self) -> Result<Vec<(u32, u32)>> {
        let (mut labels, mut is_seen) = (Vec::new(), vec![false; self.graph.labels.len()]);
        for (step, edge) in self.graph.edges.iter().enumerate() {
            self.run.check_cancelled_at(step)?;
            match self.ends(edge) {
                [Some(_), Some(_)] if edge.label != UNLABELLED => {
                    if !std::mem::replace(&mut is_seen[edge.label as usize], true) {
                        labels.push((edge.label, edge.position));
                    }
                }
                // MONA draws the one letter of no tracks so.
                [Some(_), Some(_)] if self.dialect == Dialect::Mona => {}
                [Some(_), Some(_)] => return Err(self.unlabelled(edge)),
                [source, target] => {
                    // An arrow from nowhere marks an initial state, and one to nowhere an accepting one.
                    self.named.builder.initial.extend(target);
                    self.named.builder.accepting.extend(source);
                }
            }
        }
        if self.named.builder.initial.is_empty() {
            let start = self.unmarked_start().ok_or_else(|| {
                let advice = format!("add an edge {START}0 -> STATE to mark one");
                Error::input(self.source.name, format_args!("no initial state is marked; {advice}"))
            });
            self.named.builder.initial.extend(start.as_ref().ok());
            // A Markov chain need not have one, and is better refused for what it is.
            if let Err(error) = start {
                return self.kind(None, labels).and(Err(error));
            }
        }
        Ok(labels)
    }

    /// foma starts in state 0, and fstdraw in the one that is bold.
    fn unmarked_start(&self) -> Option<u32> {
        let mut bold = self.graph.nodes.iter().zip(&self.states).filter(|(node, _)| node.is_bold);
        match (self.dialect, bold.next(), bold.next()) {
            (Dialect::Foma, ..) => self.named.find("0"),
            (_, Some((_, &state)), None) => state,
            _ => None,
        }
    }

    fn unlabelled(&self, edge: &Edge) -> Error {
        let [source, target] =
            [edge.source, edge.target].map(|node| Quoted(&self.graph.names.texts()[node as usize]));
        let problem = format!("the edge {source} -> {target} has no label; an empty move has ε");
        self.source.error(edge.position as usize, problem)
    }

    fn kind(&self, said: Option<Kind>, labels: Vec<(u32, u32)>) -> Result<Kind> {
        let &Self { run, source, graph, dialect, ref states, .. } = self;
        let has_accepting_state = !self.named.builder.accepting.is_empty();
        let evidence =
            Evidence { run, source, graph, dialect, states, labels, has_accepting_state };
        match said {
            Some(Kind::Moore) if !evidence.may_be_moore() => Ok(Kind::Acceptor),
            Some(kind) => Ok(kind),
            None => evidence.kind(),
        }
    }

    fn add_transitions(&mut self, mut letters: Letters) -> Result<()> {
        // The edges that have no label come last.
        let mut of_label: Vec<Vec<Letter>> = vec![Vec::new(); self.graph.labels.len() + 1];
        for (step, edge) in self.graph.edges.iter().enumerate() {
            self.run.check_cancelled_at(step)?;
            let [Some(source), Some(target)] = self.ends(edge) else { continue };
            let known = &mut of_label[self.graph.labels.len().min(edge.label as usize)];
            if known.is_empty() {
                *known = letters.of(&mut self.named.builder, *edge)?;
            }
            for &letter in &*known {
                self.named.builder.edges.push(State(source), letter, State(target));
            }
            self.named.check_size(self.run, self.source.name)?;
        }
        match self.dialect {
            Dialect::Foma => att::define_any_other(&mut self.named.builder),
            Dialect::Ranges => self.join_surrogates()?,
            _ => {}
        }
        Ok(())
    }

    fn join_surrogates(&mut self) -> Result<()> {
        let (labels, states) = (self.graph.labels.texts(), &self.states);
        if labels.iter().any(|label| label.contains("\\U")) {
            return Ok(());
        }
        let codes: Vec<_> = labels.iter().map(ranges::parse).collect();
        let edges = self.graph.edges.iter().filter_map(|edge| {
            let [source, target] = [edge.source, edge.target].map(|node| states[node as usize]);
            Some((State(source?), (*codes.get(edge.label as usize)?)?, State(target?)))
        });
        ranges::join_surrogates(self.run, &mut self.named.builder, edges)
            .map_err(|error| error.in_file(self.source.name))
    }

    fn add_outputs(&mut self, kind: Kind, is_said: bool) -> Result<()> {
        let (run, source, builder) = (self.run, self.source, &mut self.named.builder);
        let nodes = self.graph.nodes.iter().zip(&self.states);
        let states = nodes.filter_map(|(&node, &state)| Some((node, state?)));
        let is_weighted =
            |(node, _): &(Node, u32)| self.dialect == Dialect::OpenFst && node.has_two_parts;
        for (node, _) in states.clone().filter(is_weighted) {
            let caption = parser::caption(run, source, node)?.unwrap_or_default();
            transducers::without_weight(&caption)
                .map_err(|problem| source.error(node.caption as usize, problem))?;
        }
        match kind {
            Kind::Acceptor => {
                if builder.accepting.is_empty() {
                    run.warn(format_args!(
                        "{} has no accepting state (shape=doublecircle), so its language is empty",
                        source.name
                    ));
                }
                labels::warn_of_likely_empty_word(run, source.name, builder);
            }
            Kind::Mealy => {
                if let Some(problem) = kinds::drop_final_states(run, builder, is_said)? {
                    return Err(Error::input(source.name, problem));
                }
            }
            Kind::Moore => {
                builder.accepting.clear();
                let has_slashes = states.clone().all(|(it, _)| it.has_two_parts && !it.is_record());
                for (node, state) in states {
                    run.check_cancelled()?;
                    if let Some(caption) = parser::caption(run, source, node)? {
                        builder.state_output(state, &outputs::of_state(&caption, has_slashes));
                    }
                }
                builder.outputs.kind = Kind::Moore;
            }
        }
        Ok(())
    }
}
