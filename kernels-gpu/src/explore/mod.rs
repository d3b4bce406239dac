//! The exploration of a compiled SLCO model.
