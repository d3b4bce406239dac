//! Graphviz DOT, as LearnLib, AALpy and people draw automata.

mod graph;
mod lexer;
mod parser;
mod read;
mod text;
mod write;

pub(super) use read::read;
pub(super) use write::write;

/// LearnLib and AALpy mark an initial state by an edge from a node whose name starts so.
const START: &str = "__start";
