//! The paper's tables of minimisation, with its sizes checked.

mod families;
mod runner;
mod systems;
mod vlts;

use anyhow::Result;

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
