//! The ways in which the program is run.

use std::fmt::{self, Display};
use std::process::Command;

/// A build of the program, with a back end and a number of threads.
pub struct Setup {
    program: Box<dyn Fn() -> Command + Sync>,
    backend: &'static str,
    threads: usize,
    /// It runs on the simulator, so give it few and small inputs.
    pub simulated: bool,
}

impl Setup {
    /// The program with its `--backend` and `--threads`, ready for a command's name.
    pub fn command(&self) -> Command {
        let mut command = (self.program)();
        command.args(["--backend", self.backend, "--threads", &self.threads.to_string()]);
        command
    }
}

impl Display for Setup {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "--backend {} --threads {}", self.backend, self.threads)
    }
}
