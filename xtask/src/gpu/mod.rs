#[derive(clap::Args)]
pub struct SetupArgs {}

pub fn setup(_args: SetupArgs) -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}

#[derive(clap::Args)]
pub struct PtxArgs {}

pub fn ptx(_args: PtxArgs) -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}

#[derive(clap::Args)]
pub struct CostArgs {}

pub fn cost(_args: CostArgs) -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}

pub fn test() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}

pub fn lint() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}
