//! The build with the feature `mpi`, and how it is launched on this machine.

pub mod hosts;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::gpu::Simulator;
use crate::program::{self, cargo, run};

/// The inputs of these tests are small, and a second optimised build would take longer than they do.
const UNOPTIMISED: &str = "--config=profile.dev.package.host.opt-level=0";

pub fn test() -> Result<()> {
    let tests = ["test", UNOPTIMISED, "--workspace", "--features=host/mpi", "--test=ranks"];
    run(cargo().args(tests))?;
    run(Simulator::build()?.stand_in_for_driver(cargo().args(tests).args(["--", "--ignored"])))
}

/// The release build with the feature, unless `NERODE_PROGRAM` names another.
pub fn release_host() -> Result<PathBuf> {
    program::host(&["--release", "--features", "mpi"])
}

pub fn is_at_hand() -> bool {
    Command::new("mpicc").arg("--version").output().is_ok_and(|it| it.status.success())
}

/// `mpirun` of so many `ranks` on loopback, whatever the number of cores.
pub fn launcher(ranks: usize, program: &Path) -> Command {
    let mut mpirun = Command::new("mpirun");
    mpirun.args(["--oversubscribe", "--bind-to", "none", "--mca", "oob_tcp_if_include", "lo"]);
    // SAFETY: it only reads this process's user.
    mpirun.args((unsafe { libc::geteuid() } == 0).then_some("--allow-run-as-root"));
    mpirun.args(["--mca", "btl", "self,vader", "-n", &ranks.to_string()]).arg(program);
    mpirun
}
