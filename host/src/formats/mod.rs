//! Reading and writing automata.
