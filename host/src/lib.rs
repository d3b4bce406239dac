//! Nerode minimises, combines and compares finite automata.
//!
//! ```
//! // Words of even length, with twice the states that they need.
//! let mut builder = nerode::Builder::new();
//! builder.initial(0).accept(0).accept(2);
//! for state in 0..4 {
//!     builder.transition(state, "a", (state + 1) % 4);
//! }
//! let even = builder.build()?;
//!
//! let minimal = nerode::minimise(&even)?;
//! assert_eq!(minimal.state_count(), 2);
//! assert!(nerode::equivalent(&even, &minimal)?.holds());
//! # Ok::<(), nerode::Error>(())
//! ```
//!
//! [`formats`] reads files, patterns and lists of words, [`operations`] combines automata, and
//! [`language`] lists their words. [`bisimulation`] is for transition systems, [`families`]
//! generates automata, and [`slco`] explores models.
//!
//! [`bisimulation`] reduces and compares transition systems. The plain functions use every
//! core. An [`Engine`] does the same jobs with your choice of algorithm, threads, back end and limits.

#![deny(unsafe_code)]
#![warn(missing_docs)]
// Some helpers serve only the command line. The default build still finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(all(cuda, not(feature = "cuda")))]
extern crate patched_cust as cust;

mod automaton;
pub mod bisimulation;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "mpi")]
mod cluster;
pub mod compare;
mod device;
mod engine;
mod error;
pub mod families;
pub mod formats;
pub mod language;
mod letters;
mod minimise;
pub mod operations;
mod parallel;
mod partition;
mod powerset;
mod race;
#[cfg(feature = "mpi")]
mod ranks;
mod reduce;
mod run;
mod setting;
pub mod slco;
mod text;

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct ReadmeExamples;

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct ManualExamples;

#[cfg(doctest)]
#[doc = include_str!("../../docs/patterns.md")]
struct PatternExamples;

#[cfg(doctest)]
#[doc = include_str!("../../docs/machines.md")]
struct MachineExamples;

pub use automaton::{Arrays, Automaton, Builder, Kind, Response};
pub use compare::{equivalent, included};
pub use engine::{Engine, EngineBuilder};
pub use error::{Error, ErrorKind, Result};
pub use minimise::{Algorithm, MinimiseOptions, Minimised, minimise};
pub use powerset::determinise;
pub use race::Route;
pub use reduce::reduce;
use run::{Array, Run};
pub use run::{Backend, Cancellation, Observer, Phase};
