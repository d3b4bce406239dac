//! SLCO models: state spaces too large to write down.
