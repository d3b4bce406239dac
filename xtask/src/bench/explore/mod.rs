#[derive(clap::Subcommand)]
pub enum Benchmark {}

pub fn run(benchmark: Benchmark) -> anyhow::Result<()> {
    match benchmark {}
}
