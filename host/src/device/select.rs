//! Picks the device for a job.

use super::{Cpu, Job};
use crate::{Backend, Engine, Error, Result};

impl Engine {
    /// Runs `job` on the device that the back end asks for. Call it inside [`Engine::run`].
    pub(crate) fn on_device<J: Job>(&self, job: &J) -> Result<J::Output> {
        match self.backend {
            Backend::Cuda => {
                Err(Error::device("this build has no CUDA back end; build with --features cuda"))
            }
            Backend::Auto | Backend::Cpu => job.run(&Cpu::new(self)),
        }
    }
}
