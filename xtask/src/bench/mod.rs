//! The benchmarks. Each prints a Markdown table and saves it, with a CSV twin.

mod card;
mod compare;
mod embedding;
mod explore;
mod gpu_compilers;
mod gpu_cost;
pub mod measure;
mod nfa;
mod operations;
mod overview;
mod paper;
mod patterns;
mod peers;
mod python;
mod ranks;
mod subject;
pub mod table;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Benchmark {
    #[command(flatten)]
    Peers(peers::Benchmark),
    #[command(flatten)]
    Paper(paper::Benchmark),
    #[command(flatten)]
    Compare(compare::Benchmark),
    #[command(flatten)]
    Explore(explore::Benchmark),
    /// One table and one picture of what the benchmarks against peers have saved
    Overview,
    /// From pattern to minimal DFA, against regex-automata and interegular
    RegexPeers(patterns::Args),
    /// A list of words against foma, and an intersection against OpenFst
    OperationPeers(subject::Settings),
    /// The Python package against automata-lib, and against the same job in Rust
    PythonPeers,
    /// The memory, time and traffic of MPI ranks on this machine, against one process
    Ranks,
    /// The cost of a small call of the library, and how soon each job stops when it is cancelled
    Embedding,
    /// Nondeterministic automata: the whole process against the best of Mata's routes
    NfaPeers(nfa::Args),
    /// The simulator's counts of launches, atomics and memory sectors for each algorithm
    GpuCost(gpu_cost::CostArgs),
    /// The PTX of rustc against that of cuda_builder, by registers, instructions and sectors
    GpuCompilers,
    /// One page to send us: your card, its driver, and the paper's rows beside the paper's times
    Card(card::Args),
}

pub fn run(benchmark: Benchmark) -> Result<()> {
    match benchmark {
        Benchmark::Peers(benchmark) => peers::run(benchmark),
        Benchmark::Paper(benchmark) => paper::run(benchmark),
        Benchmark::Compare(benchmark) => compare::run(benchmark),
        Benchmark::Explore(benchmark) => explore::run(benchmark),
        Benchmark::Overview => overview::run(),
        Benchmark::RegexPeers(args) => patterns::run(args),
        Benchmark::OperationPeers(settings) => operations::run(settings),
        Benchmark::PythonPeers => python::run(),
        Benchmark::Ranks => ranks::run(),
        Benchmark::Embedding => embedding::run(),
        Benchmark::NfaPeers(args) => nfa::run(args),
        Benchmark::GpuCost(args) => gpu_cost::cost(args),
        Benchmark::GpuCompilers => gpu_compilers::run(),
        Benchmark::Card(args) => card::run(args),
    }
}
