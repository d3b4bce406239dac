//! The searches behind equivalence and inclusion.
