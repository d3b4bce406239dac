//! What a caller chooses for a run, and how it hears of one and stops it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// 0 for as many as there are.
    pub threads: usize,
    pub backend: Backend,
    pub device: Option<usize>,
    /// Without a `device`, the cards are tried from this one on, and round again.
    pub first_card: usize,
    pub max_states: Option<u64>,
    pub max_memory: Option<u64>,
    pub timeout: Option<Duration>,
    pub cancellation: Option<Cancellation>,
    pub observer: Option<Arc<dyn Observer>>,
    /// The run is all that its process does, so all that the process holds counts against it.
    pub owns_process: bool,
    /// Set by a run that uses the GPU.
    pub used_gpu: Arc<AtomicBool>,
}

/// Where the data-parallel steps run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The GPU if there is one, and the job fits it and repays its start-up; else the CPU.
    #[default]
    Auto,
    /// The CPU's cores.
    Cpu,
    /// An NVIDIA GPU, or an error. Needs the `cuda` feature.
    Cuda,
}

/// A part of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Phase {
    Read,
    Determinise,
    Minimise,
    Compare,
    Explore,
    Write,
    /// An [operation](crate::operations) on automata.
    Combine,
}

/// Hears how a job is going. Calls may come from any thread.
#[allow(unused_variables)]
pub trait Observer: Send + Sync {
    /// A phase starts. Phases may nest: reading a model explores it.
    fn enter(&self, phase: Phase) {}
    /// The innermost phase ends.
    fn leave(&self, phase: Phase) {}
    /// The current phase has done so many `unit`s, such as "bytes", "states" or "rounds".
    fn progress(&self, done: u64, total: Option<u64>, unit: &'static str) {}
    /// Something is odd about the input, but the job goes on.
    fn warning(&self, message: &str) {}
    /// The job is about to look whether it is [cancelled](Cancellation). Each of its threads, the
    /// caller's included, calls this very often, so it must be cheap.
    fn heartbeat(&self) {}
}

/// Stops jobs from another thread, or from an [`Observer`]. Its clones stop the same jobs.
///
/// ```
/// use nerode::{Cancellation, Engine, ErrorKind, families::Family};
///
/// let stop = Cancellation::new();
/// let engine = Engine::builder().cancellation(stop.clone()).build()?;
/// stop.cancel();
/// assert_eq!(engine.generate(Family::Memory(20)).unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), nerode::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// One that is not cancelled yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes each of its jobs, now or later, fail soon with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled). A job that waits for the caller's
    /// reader or writer stops when that returns.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}
