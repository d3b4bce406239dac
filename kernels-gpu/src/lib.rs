//! Nerode's data-parallel steps, written once and compiled for the CPU and to PTX.
//!
//! A kernel is a `#[repr(C)]` struct of slices and numbers that implements [`Kernel`]. The CPU
//! runs it over chunks of indices, and a GPU runs one index a thread.
//!
//! This crate is a part of `host`, which pins its version. It makes no promise to other users.

#![no_std]

#[macro_use]
mod entry;

pub mod compare;
pub mod explore;
pub mod fingerprint;
mod kernel;
pub mod paper;
pub mod rows;
mod slice;
pub mod table;
mod word;

pub use kernel::{Entry, Fill, Kernel};
pub use slice::{Slice, SliceMut};
pub use word::{AtomicWord, Word};

/// Stands where a state is expected and there is none.
pub const NONE: u32 = u32::MAX;

/// Scrambles 64 bits. It is a bijection, and it maps 0 to 0.
#[inline(always)]
pub fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits ^ (bits >> 32)
}
