//! Nerode's automation. Run it as `cargo xtask`.

mod bench;
mod checks;
mod design;
mod fuzz;
mod gpu;
mod program;
mod python;
mod ranks;
mod verify;
mod vlts;

use clap::Parser;

/// Nerode's automation: set-up, tests, verification and benchmarks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test, those of the GPU path on the simulator included
    Test,
    /// Check formatting, lints, every feature, the docs and the PTX
    Lint,
    /// Check only module cycles, the released API's test, licences and the Rust version
    LintDesign,
    /// Check every algorithm, back end and thread count against a naive oracle
    Verify(verify::Args),
    /// Run a benchmark and print its table
    #[command(subcommand)]
    Bench(bench::Benchmark),
    /// Report what GPU tools are present, and install the PTX compiler and ptxas
    Setup(gpu::SetupArgs),
    /// Compile the kernels to PTX
    Ptx(gpu::PtxArgs),
    /// Run only the GPU path's tests, on the simulator
    TestGpu,
    /// Check only the PTX and the GPU's features
    LintGpu,
    /// Type-check the kernels with the Rust releases around rust-cuda's nightly; needs micromamba
    LintOldRust,
    /// Run the program once on the simulator
    Simulate(gpu::SimulateArgs),
    /// Check only the Python package
    #[command(subcommand)]
    Python(python::Task),
    /// Test the feature `mpi` on loopback; needs Open MPI
    TestRanks,
    /// Run two ranks in two network namespaces, over TCP; needs Open MPI, iproute2 and root
    TestHosts,
    /// Fuzz the readers, guided by coverage
    Fuzz(fuzz::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Test => checks::test(),
        Task::Lint => checks::lint(),
        Task::LintDesign => design::lint(),
        Task::Verify(args) => verify::run(args),
        Task::Bench(benchmark) => bench::run(benchmark),
        Task::Setup(args) => gpu::setup(args),
        Task::Ptx(args) => gpu::ptx(args),
        Task::TestGpu => checks::test_gpu(),
        Task::LintGpu => gpu::lint(),
        Task::LintOldRust => gpu::lint_old_rust(),
        Task::Simulate(args) => gpu::simulate(args),
        Task::Python(task) => python::run_task(task),
        Task::TestRanks => ranks::test(),
        Task::TestHosts => ranks::hosts::test(),
        Task::Fuzz(args) => fuzz::run(args),
    }
}
