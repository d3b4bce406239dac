//! The threads, back end and limits that jobs run under, and the one way they report progress.

use std::fmt::{self, Display};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::memory::Allowance;
use crate::text::{Bytes, Count};
use crate::{Error, Result};

/// The most states that an automaton can have. Ids are 32-bit, with a few values set aside.
pub(crate) const MAX_STATES: u64 = u32::MAX as u64 - 15;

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
}

/// The settings of an [`Engine`]. Start from [`Engine::builder`].
#[derive(Clone, Default)]
#[must_use]
pub struct EngineBuilder {
    threads: usize,
    backend: Backend,
    max_states: Option<u64>,
    max_memory: Option<u64>,
    observer: Option<Arc<dyn Observer>>,
    /// The calling thread is one of the engine's, for good. That spares a small job its hand-overs.
    pub(crate) adopts_caller: bool,
}

impl EngineBuilder {
    /// The number of CPU threads. The default, 0, means every core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Where the data-parallel steps run.
    pub fn backend(mut self, backend: Backend) -> Self {
        self.backend = backend;
        self
    }

    /// Stops a job that would hold more states, or pairs of states, than this.
    pub fn max_states(mut self, states: u64) -> Self {
        self.max_states = Some(states);
        self
    }

    /// Stops a job that would grow the process by more bytes than this. The default is what the
    /// machine, its control group and `ulimit` allow.
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = Some(bytes);
        self
    }

    /// Who hears of progress and warnings. By default nobody does.
    pub fn observer(mut self, observer: Arc<dyn Observer>) -> Self {
        self.observer = Some(observer);
        self
    }

    /// Starts the threads.
    pub fn build(self) -> Result<Engine> {
        let threads = match self.threads {
            0 => std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
            threads => threads,
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
        let pool = if self.adopts_caller { pool.use_current_thread() } else { pool }.build();
        Ok(Engine {
            pool: pool.map_err(|cause| {
                Error::limit(format_args!(
                    "cannot start {threads} threads: {cause}; lower --threads"
                ))
            })?,
            backend: self.backend,
            max_states: self.max_states,
            max_memory: self.max_memory,
            memory: OnceLock::new(),
            observer: self.observer,
            used_gpu: AtomicBool::new(false),
        })
    }
}

/// Runs jobs with a chosen back end, threads and limits. The crate's plain functions each use a
/// default one.
pub struct Engine {
    pool: rayon::ThreadPool,
    pub(crate) backend: Backend,
    max_states: Option<u64>,
    max_memory: Option<u64>,
    /// Asked of the system when a job first needs to know.
    memory: OnceLock<Allowance>,
    observer: Option<Arc<dyn Observer>>,
    used_gpu: AtomicBool,
}

impl fmt::Debug for Engine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Engine")
            .field("threads", &self.threads())
            .field("backend", &self.backend)
            .finish_non_exhaustive()
    }
}

impl Engine {
    /// An engine with every core and the machine's own limits.
    pub fn new() -> Result<Self> {
        Self::builder().build()
    }

    /// The default settings, to be changed.
    pub fn builder() -> EngineBuilder {
        EngineBuilder::default()
    }

    /// The number of CPU threads.
    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    /// Runs `work` as a phase. Inside it, rayon uses this engine's threads.
    pub(crate) fn run<T: Send>(&self, phase: Phase, work: impl FnOnce() -> T + Send) -> T {
        self.observe(|observer| observer.enter(phase));
        let outcome = self.pool.install(work);
        self.observe(|observer| observer.leave(phase));
        outcome
    }

    pub(crate) fn progress(&self, done: u64, total: Option<u64>, unit: &'static str) {
        self.observe(|observer| observer.progress(done, total, unit));
    }

    pub(crate) fn warn(&self, message: impl Display) {
        self.observe(|observer| observer.warning(&message.to_string()));
    }

    fn observe(&self, tell: impl FnOnce(&dyn Observer)) {
        self.observer.as_deref().map(tell);
    }

    /// Fails if `what` has more states than `--max-states` allows.
    pub(crate) fn check_states(&self, states: u64, what: &str) -> Result<()> {
        match self.max_states {
            Some(limit) if states > limit => Err(Error::limit(format_args!(
                "{what} has more than {} states, the limit set by --max-states",
                Count(limit)
            ))),
            _ => Ok(()),
        }
    }

    /// [`Self::check_states`], for states that each need an id.
    pub(crate) fn check_state_ids(&self, states: u64, what: &str) -> Result<()> {
        if states > MAX_STATES {
            let most = Count(MAX_STATES);
            return Err(Error::limit(format_args!(
                "{what} has more than {most} states, the most that Nerode can number"
            )));
        }
        self.check_states(states, what)
    }

    /// Fails unless `bytes` more fit in memory. It asks the system, so call it once per large array.
    pub(crate) fn check_memory(&self, bytes: u128, what: &str) -> Result<()> {
        const NEGLIGIBLE: u128 = 1 << 16;
        if bytes < NEGLIGIBLE {
            return Ok(());
        }
        let free = u128::from(self.free_memory());
        if bytes > free {
            return Err(Error::limit(format_args!(
                "{what} needs {} of memory and {} is free",
                Bytes(bytes),
                Bytes(free)
            )));
        }
        Ok(())
    }

    pub(crate) fn free_memory(&self) -> u64 {
        self.memory.get_or_init(|| Allowance::new(self.max_memory)).free()
    }

    /// Notes that a job ran on the GPU.
    pub(crate) fn note_gpu_use(&self) {
        self.used_gpu.store(true, Relaxed);
    }

    /// Whether any job so far ran on the GPU.
    pub fn used_gpu(&self) -> bool {
        self.used_gpu.load(Relaxed)
    }
}
