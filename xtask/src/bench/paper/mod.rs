use super::measure;

#[derive(clap::Subcommand)]
pub enum Benchmark {
    #[command(hide = true)]
    Launch(measure::Launch),
}

pub fn run(benchmark: Benchmark) -> anyhow::Result<()> {
    match benchmark {
        Benchmark::Launch(launch) => measure::launch(launch),
    }
}
