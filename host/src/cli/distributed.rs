//! `--distributed`: one job on the ranks of `mpirun`. Only rank 0 prints and writes.

use super::{Command, Context, Outcome, Settings};
use crate::Result;

/// The launchers' counts of their ranks: those of Open MPI, of MPICH and Intel's, and of Slurm.
const SIZE_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
const RANK_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID"];

pub(super) fn warn_if_launched(context: &Context) {
    let read =
        |names: [&str; 3]| names.iter().find_map(|it| std::env::var(it).ok()?.parse::<u64>().ok());
    if let (Some(ranks @ 2..), Some(0)) = (read(SIZE_VARIABLES), read(RANK_VARIABLES)) {
        context.run.warn(format_args!(
            "each of the {ranks} ranks does the whole job; `minimise` and `explore` share it \
             under --distributed"
        ));
    }
}

#[cfg(not(feature = "mpi"))]
pub(super) fn run(_: Settings, _: Command) -> Result<Outcome> {
    Err(crate::Error::usage(
        "--distributed needs a build with MPI: install openmpi-bin, libopenmpi-dev and \
         libclang-dev, and then run: cargo install --locked --path host --features mpi",
    ))
}

#[cfg(feature = "mpi")]
pub(super) fn run(mut settings: Settings, command: Command) -> Result<Outcome> {
    let ranks = crate::ranks::Ranks::start()?;
    settings.share_machine(ranks.neighbours, ranks.turn);
    if !ranks.is_root() {
        (settings.quiet, settings.report) = (true, None);
    }
    let outcome = ranks.settle(Context::run(settings, |context| {
        context.is_relayed = true;
        let outcome = match command {
            Command::Minimise(args) => super::minimise::on_ranks(args, context, &ranks)?,
            Command::Explore(args) => super::explore::on_ranks(args, context, &ranks)?,
            _ => unreachable!("no other command has the flag"),
        };
        context.report("ranks", ranks.count);
        context.report("bytes_sent", ranks.sum(ranks.bytes_sent())?);
        context.report("peak_bytes", ranks.each(crate::run::peak_memory())?);
        let card = context.run.used_gpu().then(|| context.run.card()).flatten();
        let cards = ranks.each(card.map_or(0, |number| number as u64 + 1))?;
        context.report("cards", Vec::from_iter(cards.iter().map(|it| it.checked_sub(1))));
        Ok(outcome)
    }));
    // The launcher ends all ranks when one fails, which must not be before rank 0 has said why.
    if ranks.is_root() { outcome } else { Ok(Outcome::Done) }
}
