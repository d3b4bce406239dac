//! The paper's tables of minimisation, and the sizes that it reports.

mod families;
mod runner;
mod systems;
mod vlts;

use anyhow::Result;
use nerode::families::Family;

use super::measure;
use crate::vlts::Source;
use families::FamilyArgs;
use runner::Settings;

#[derive(clap::Subcommand)]
pub enum Benchmark {
    /// The paper's table of VLTS systems
    Vlts {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        settings: Settings,
    },
    /// The paper's table of Fibonacci automata
    Fibonacci(FamilyArgs),
    /// The paper's table of bit-splitters
    BitSplitter(FamilyArgs),
    /// The paper's table of trans on small Fibonacci automata
    Trans(FamilyArgs),
    #[command(hide = true)]
    Launch(measure::Launch),
}

pub fn run(benchmark: Benchmark) -> Result<()> {
    match benchmark {
        Benchmark::Vlts { source, settings } => vlts::run(&source, settings),
        Benchmark::Fibonacci(args) => families::fibonacci(args),
        Benchmark::BitSplitter(args) => families::bit_splitter(args),
        Benchmark::Trans(args) => families::trans(args),
        Benchmark::Launch(launch) => measure::launch(launch),
    }
}

fn fib(n: u32) -> u64 {
    (0..n).fold((1, 1), |(this, next), _| (next, this + next)).0
}

/// The pairs of states in the paper's check of a family member.
pub fn product_size(family: Family) -> u64 {
    match family {
        Family::ExtendedBitSplitter(n) => 2 << n,
        Family::Cycle(n) => fib(n),
        Family::ForgetfulMemory(n) => (2 * u64::from(n) + 1) << (n - 2),
        _ => unreachable!("the paper does not check {family}"),
    }
}
