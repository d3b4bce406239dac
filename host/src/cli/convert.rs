//! `convert`: the same automaton in another format.

use std::path::PathBuf;

use super::context::sizes;
use super::files::{InputFlags, OutputFlags};
use super::{Context, Outcome};
use crate::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The automaton
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Where to write the result; the extension chooses the format and the compression
    #[arg(value_name = "OUT")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub reading: InputFlags,
    #[command(flatten)]
    pub writing: OutputFlags,
}

pub(super) fn run(args: Args, context: &mut Context) -> Result<Outcome> {
    args.writing.check(args.output.as_deref())?;
    let (automaton, format) = args.reading.load(context, &args.input)?;
    args.writing.store(context, &automaton, args.output.as_deref(), format)?;
    context.report_output(&automaton);
    context.summary(format_args!("converted {}", sizes(&automaton)));
    Ok(Outcome::Done)
}
