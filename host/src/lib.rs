//! Nerode minimises finite automata and checks their equivalence and inclusion.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod automaton;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod compare;
mod device;
mod engine;
mod error;
pub mod families;
pub mod formats;
mod memory;
mod minimise;
mod parallel;
mod pipeline;
pub mod slco;
mod text;

pub use automaton::{Automaton, Builder, determinise};
pub use compare::{equivalent, included};
pub use engine::{Backend, Engine, EngineBuilder, Observer, Phase};
pub use error::{Error, ErrorKind, Result};
pub use minimise::{Algorithm, MinimiseOptions, Minimised, minimise};
