//! The bytes that a run may hold, and the shares of them that it does.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::Run;
use super::machine::{self, Usage};
use crate::text::Bytes;
use crate::{Error, Result};

/// Less than this is neither checked nor counted.
const NEGLIGIBLE: u64 = 1 << 16;

/// Any machine has this much to spare, and asking it would cost a small job more than its work.
const SURELY_FREE: u64 = 8 << 20;

#[derive(Debug)]
pub(super) struct Budget {
    requested: Option<u64>,
    owns_process: bool,
    /// The sum of the shares.
    held: AtomicU64,
    /// The most that the run may use, fixed when it first needs to know.
    ceiling: OnceLock<Usage>,
}

impl Budget {
    pub fn new(requested: Option<u64>, owns_process: bool) -> Self {
        Self { requested, owns_process, held: AtomicU64::new(0), ceiling: OnceLock::new() }
    }

    fn used(&self) -> Usage {
        let held = self.held.load(Relaxed);
        let of_process = self.owns_process.then(machine::usage).flatten();
        of_process.unwrap_or(Usage { resident: held, mapped: held })
    }

    fn free(&self) -> u64 {
        let used = self.used();
        let ceiling = self.ceiling.get_or_init(|| {
            let room = machine::room();
            let before_run = used.resident.saturating_sub(self.held.load(Relaxed));
            let requested = self.requested.unwrap_or(u64::MAX).saturating_add(before_run);
            Usage {
                resident: room.resident.saturating_add(used.resident).min(requested),
                mapped: room.mapped.saturating_add(used.mapped),
            }
        });
        let resident = ceiling.resident.saturating_sub(used.resident);
        resident.min(ceiling.mapped.saturating_sub(used.mapped))
    }

    fn surely_fits(&self, bytes: u128) -> bool {
        let most = self.requested.unwrap_or(u64::MAX).min(SURELY_FREE);
        bytes < NEGLIGIBLE.into()
            || !self.owns_process && bytes + u128::from(self.held.load(Relaxed)) <= most.into()
    }
}

/// Bytes that count against a run until this is dropped. A clone holds none.
#[derive(Debug, Default)]
pub(crate) struct Share {
    budget: Option<Arc<Budget>>,
    bytes: u64,
}

impl Share {
    /// Makes this a share of so many `bytes` of `run`, unchecked: they are taken already.
    pub fn set(&mut self, run: &Run, bytes: usize) {
        *self = Self::default();
        if bytes as u64 >= NEGLIGIBLE {
            run.budget.held.fetch_add(bytes as u64, Relaxed);
            (self.budget, self.bytes) = (Some(run.budget.clone()), bytes as u64);
        }
    }

    /// For a structure that grows by itself and now has about so many `bytes`. Each time that it
    /// has grown by an eighth, this counts it and fails unless it could double.
    pub fn follow(&mut self, run: &Run, bytes: usize, what: impl FnOnce() -> String) -> Result<()> {
        if bytes as u64 > NEGLIGIBLE.max(self.bytes + self.bytes / 8) {
            self.set(run, bytes);
            run.check_memory(bytes as u128, &what())?;
        }
        Ok(())
    }
}

impl Clone for Share {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        if let Some(budget) = &self.budget {
            budget.held.fetch_sub(self.bytes, Relaxed);
        }
    }
}

impl Run {
    /// Fails unless `bytes` more would fit. It may ask the system, so call it once per large step.
    pub fn check_memory(&self, bytes: u128, what: &str) -> Result<()> {
        if self.budget.surely_fits(bytes) {
            return Ok(());
        }
        let free = u128::from(self.free_memory());
        if bytes > free {
            let (bytes, free) = (Bytes(bytes), Bytes(free));
            return Err(Error::limit(format_args!(
                "{what} needs {bytes} of memory and {free} is free"
            )));
        }
        Ok(())
    }

    /// Sets `bytes` aside for `what`, if they fit.
    pub fn hold(&self, bytes: u128, what: &str) -> Result<Share> {
        self.check_memory(bytes, what)?;
        let Ok(bytes) = isize::try_from(bytes) else {
            let bytes = Bytes(bytes);
            return Err(Error::limit(format_args!(
                "{what} needs {bytes}, which no array can have"
            )));
        };
        let mut share = Share::default();
        share.set(self, bytes as usize);
        Ok(share)
    }

    /// Follows a step that has freed about so many `bytes`, in pieces too small for later arrays.
    pub fn release_scratch(&self, bytes: u64) {
        if self.budget.owns_process && bytes > 1 << 20 {
            machine::release_free_pages();
        }
    }

    pub fn free_memory(&self) -> u64 {
        self.budget.free()
    }
}
