//! Equivalence and inclusion, with shortest witnesses.
