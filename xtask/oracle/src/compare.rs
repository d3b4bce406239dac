//! Naive equivalence and inclusion.
