//! Picks the device for a job.

use super::{Cpu, Job, cuda};
use crate::{Backend, Result, Run};

/// The memory accesses that one CPU thread makes in the few tenths of a second that a GPU takes
/// to start. It is an estimate: no card has been timed.
const START_UP_WORK: u64 = 1 << 26;

/// Beyond this many threads it is memory that sets the CPU's pace.
const USEFUL_THREADS: usize = 8;

impl Run {
    /// Runs `job` on the device that the back end asks for.
    pub(crate) fn on_device<J: Job>(&self, job: &J) -> Result<J::Output> {
        let tries_gpu = match self.backend() {
            Backend::Auto => self.repays_start_up(job) && cuda::has_driver(),
            Backend::Cpu => false,
            Backend::Cuda => true,
        };
        if tries_gpu && let Some(output) = cuda::run(self, job)? {
            self.note_gpu_use();
            return Ok(output);
        }
        job.run(&Cpu::new(self))
    }

    /// Whether a job could move to a GPU. It starts the card to find out.
    pub(crate) fn has_card(&self) -> bool {
        self.card().is_some()
    }

    /// The number of the card that a job would move to. It starts the card to find out.
    pub(crate) fn card(&self) -> Option<usize> {
        cuda::card(self)
    }

    fn repays_start_up(&self, job: &impl Job) -> bool {
        job.work() >= START_UP_WORK * self.threads().min(USEFUL_THREADS) as u64
    }
}
