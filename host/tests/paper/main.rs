//! What comes from the paper: its algorithms, its families and its table of VLTS systems.

mod algorithms;
mod families;
#[path = "../support/mod.rs"]
mod support;
mod vlts;
