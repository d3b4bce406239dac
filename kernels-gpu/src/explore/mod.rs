//! The exploration of a compiled SLCO model.
//!
//! A state is a few 32-bit words. A [`Program`] computes the successors of a batch of states, one
//! instruction at a time over the whole batch; on a GPU the batch is one state. [`Successors`]
//! folds each into one 64-bit key, and the kernel [`Explore`] queues those whose keys are new.

mod arguments;
mod code;
mod dictionary;
mod interpreter;
mod recent;
mod records;
mod registers;
pub mod search;
mod store;

pub use arguments::Explore;
pub use code::{Instruction, Op, Program, IMMEDIATE, MAX_REGISTERS, MAX_WORDS};
pub use dictionary::{Dictionary, MoveNodes, STALE};
pub use interpreter::{Batch, Sink, Step};
pub use records::{record_cells, Successors};
pub use registers::{Lanes, Registers};
pub use search::ExploreWide;
pub use store::Helpers;

/// The CPU's registers. A block of 32 lanes is a few vector instructions.
pub type CpuRegisters = Registers<32, MAX_REGISTERS>;
