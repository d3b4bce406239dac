//! Aldebaran files, the transition systems of CADP and mCRL2.
//!
//! The format has no accepting states, so a self-loop with the label [`ACCEPT`] marks one. In a
//! file without marks every state accepts.

#[cfg(target_arch = "x86_64")]
mod batch;
mod block;
mod lines;
mod read;
#[cfg(feature = "mpi")]
pub(super) mod share;
mod syntax;
#[cfg(feature = "mpi")]
pub(super) mod wide;
mod write;

pub(super) use read::read;
pub(super) use write::write;

pub(super) const ACCEPT: &str = "@accept";
