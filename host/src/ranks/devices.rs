//! Runs a job in which the ranks talk, each rank on its own device.

use super::Ranks;
use crate::device::{Cpu, Device, Job};
use crate::{Backend, ErrorKind, Result, Run, setting};

/// Hides a job's failure from [`Run::on_device`], since one rank cannot start again alone.
struct Once<'a, J> {
    job: &'a J,
    may_leave_cards: bool,
}

impl<J: Job> Job for Once<'_, J> {
    type Output = Result<J::Output>;

    fn work(&self) -> u64 {
        self.job.work()
    }

    fn run<D: Device>(&self, device: &D) -> Result<Self::Output> {
        Ok(self.job.run(device).map_err(|error| match error.kind() {
            ErrorKind::Device if !self.may_leave_cards => {
                error.advise(format_args!("{} runs without the GPU", setting::BACKEND_CPU))
            }
            _ => error,
        }))
    }
}

impl Ranks {
    /// If a card that nobody insisted on fails any rank, all start again on their CPUs.
    pub fn on_devices<J: Job>(&self, run: &Run, job: &J) -> Result<J::Output> {
        let may_leave_cards = self.all(run.backend() != Backend::Cuda)?;
        match self.settle(run.on_device(&Once { job, may_leave_cards }).and_then(|outcome| outcome))
        {
            Err(error) if error.kind() == ErrorKind::Device && may_leave_cards => {
                run.warn(format_args!("all ranks start again on their CPUs, since {error}"));
                self.has_failed.set(false);
                job.run(&Cpu::new(run))
            }
            outcome => outcome,
        }
    }
}
