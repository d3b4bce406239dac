//! The paper's families of automata, and others that tests and benchmarks need.
