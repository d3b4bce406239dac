//! A run: one call of the library, with its threads, cancellation and observer.
//!
//! Every algorithm takes the run as an argument, and reaches the outside only through it.

mod array;
mod budget;
#[allow(unsafe_code)]
mod machine;
mod pieces;
mod pipeline;
mod settings;
mod shared_time;
mod sort;
mod sort_keys;
#[allow(unsafe_code)]
mod tail;
#[allow(unsafe_code)]
mod threads;
#[allow(unsafe_code)]
mod vector;

use std::fmt::Display;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

pub(crate) use array::{Array, Growing};
use budget::Budget;
pub(crate) use budget::Share;
pub(crate) use machine::resident_bytes;
#[cfg(feature = "mpi")]
pub(crate) use machine::{all_cores, peak_memory};
pub(crate) use settings::Settings;
pub use settings::{Backend, Cancellation, Observer, Phase};
pub(crate) use tail::Tail;
use threads::Threads;
pub(crate) use threads::lock;
#[cfg(target_arch = "x86_64")]
pub(crate) use vector::Avx;
pub(crate) use vector::vectorised;

use crate::text::Count;
use crate::{Error, ErrorKind, Result, setting};

/// The most states that an automaton can have. Ids are 32-bit, with a few values set aside.
pub(crate) const MAX_STATES: u64 = u32::MAX as u64 - 15;

pub(crate) struct Run {
    settings: Settings,
    threads: Threads,
    budget: Arc<Budget>,
    deadline: Option<Instant>,
}

impl Run {
    pub fn new(settings: Settings) -> Self {
        Self {
            threads: Threads::new(settings.threads),
            budget: Arc::new(Budget::new(settings.max_memory, settings.owns_process)),
            deadline: settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            settings,
        }
    }

    /// With the default settings, as the plain functions have them.
    pub fn plain() -> Self {
        Self::new(Settings::default())
    }

    /// The most threads that work at once, the caller's included.
    pub fn threads(&self) -> usize {
        self.threads.count()
    }

    /// For how long all threads could have been at work.
    #[cfg(feature = "cli")]
    pub fn shared_time(&self) -> std::time::Duration {
        self.threads.clock.total()
    }

    /// The number of the card that was asked for.
    #[cfg_attr(not(cuda), allow(dead_code))]
    pub fn device(&self) -> Option<usize> {
        self.settings.device
    }

    #[cfg_attr(not(cuda), allow(dead_code))]
    pub fn first_card(&self) -> usize {
        self.settings.first_card
    }

    pub fn backend(&self) -> Backend {
        self.settings.backend
    }

    /// Does `work` on this thread, and tells the observer.
    pub fn phase<T>(&self, phase: Phase, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.check_cancelled()?;
        self.observe(|observer| observer.enter(phase));
        let outcome = work();
        self.observe(|observer| observer.leave(phase));
        outcome
    }

    pub fn progress(&self, done: u64, total: Option<u64>, unit: &'static str) {
        self.observe(|observer| observer.progress(done, total, unit));
    }

    pub fn warn(&self, message: impl Display) {
        self.observe(|observer| observer.warning(&message.to_string()));
    }

    fn observe(&self, tell: impl FnOnce(&dyn Observer)) {
        self.settings.observer.as_deref().map(tell);
    }

    /// Fails if the run was cancelled, or its time is up.
    pub fn check_cancelled(&self) -> Result<()> {
        self.observe(|observer| observer.heartbeat());
        if self.settings.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            return Err(Error::new(ErrorKind::Cancelled, "the job was cancelled"));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(self.timed_out());
        }
        Ok(())
    }

    /// [`Self::check_cancelled`] at one in 4,096 steps of a tight loop.
    #[inline(always)]
    pub fn check_cancelled_at(&self, step: usize) -> Result<()> {
        if step % 4096 == 4095 { self.check_cancelled() } else { Ok(()) }
    }

    pub fn timed_out(&self) -> Error {
        let seconds = self.settings.timeout.unwrap_or_default().as_secs_f64();
        let problem =
            format_args!("stopped after {seconds} s, the limit set by {}", setting::TIMEOUT);
        Error::new(ErrorKind::TimedOut, problem)
    }

    /// Fails if `what` has more states than the caller allows.
    pub fn check_states(&self, states: u64, what: &str) -> Result<()> {
        match self.settings.max_states {
            Some(limit) if states > limit => Err(Error::limit(format_args!(
                "{what} has more than {} states, the limit set by {}",
                Count(limit),
                setting::MAX_STATES
            ))),
            _ => Ok(()),
        }
    }

    /// [`Self::check_states`], for states that each need an id.
    pub fn check_state_ids(&self, states: u64, what: &str) -> Result<()> {
        if states > MAX_STATES {
            let most = Count(MAX_STATES);
            return Err(Error::limit(format_args!(
                "{what} has more than {most} states, the most that Nerode can number"
            )));
        }
        self.check_states(states, what)
    }

    pub fn note_gpu_use(&self) {
        self.settings.used_gpu.store(true, Relaxed);
    }

    pub fn used_gpu(&self) -> bool {
        self.settings.used_gpu.load(Relaxed)
    }
}

#[cfg(test)]
impl Run {
    pub fn on_cpu(threads: usize) -> Self {
        Self::new(Settings { threads, backend: Backend::Cpu, ..Settings::default() })
    }
}
