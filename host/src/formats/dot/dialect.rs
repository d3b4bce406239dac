//! Which tool drew a graph. They spell labels and initial states in different ways.

use super::graph::Graph;
use super::{START, ranges};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// People, and Walnut. They write "a, b" for two letters.
    Drawn,
    /// LearnLib and AALpy, which start with `__start0`.
    Learner,
    /// An acceptor as Nerode writes it, whatever its labels look like.
    Own,
    /// fstdraw.
    OpenFst,
    Foma,
    Pyformlang,
    Mona,
    /// dk.brics and Lucene.
    Ranges,
}

impl Dialect {
    pub fn of(graph: &Graph, text: &str) -> Self {
        let has_node = |name: &str| graph.names.find(name).is_some();
        let labels = graph.labels.texts();
        if graph.names.texts().iter().any(|name| name.starts_with(START)) {
            return if is_own(text) { Self::Own } else { Self::Learner };
        }
        match graph.name.as_str() {
            "MONA_DFA" if has_node("init") => Self::Mona,
            "Automaton"
                if has_node(ranges::INITIAL)
                    && labels.iter().all(|label| ranges::parse(label).is_some()) =>
            {
                Self::Ranges
            }
            "FST" if graph.nodes.iter().any(|node| node.is_bold) => Self::OpenFst,
            "A" if has_node("0")
                && graph.names.texts().iter().all(|name| name.parse::<u32>().is_ok())
                && labels.iter().all(|label| label.ends_with(' ') || label.ends_with("\\n")) =>
            {
                Self::Foma
            }
            _ if graph.nodes.iter().any(|node| node.has_is_start) => Self::Pyformlang,
            _ => Self::Drawn,
        }
    }
}

/// Whether `text` starts and ends as the writer's do.
fn is_own(text: &str) -> bool {
    const OPENING: &str = "digraphautomaton{rankdir=lr;s0[label=\"";
    let squeezed = text.chars().filter(|character| !character.is_whitespace());
    squeezed.map(|it| it.to_ascii_lowercase()).take(OPENING.len()).eq(OPENING.chars())
        && text.rfind('[').is_some_and(|last| {
            text[last..].starts_with("[label=\"\", shape=none, width=0, height=0];")
        })
}
