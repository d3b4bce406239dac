//! `reduce`: a smaller automaton of the same language, without determinising.

use super::context::sizes;
use super::convert::Args;
use super::{Context, Outcome};
use crate::Result;

pub(super) fn run(args: Args, context: &mut Context) -> Result<Outcome> {
    args.writing.check(args.output.as_deref())?;
    let (automaton, format) = args.reading.load(context, &args.input)?;
    let before = sizes(&automaton);
    let reduced = crate::reduce::reduced(&context.run, automaton.into())?;
    args.writing.store(context, &reduced, args.output.as_deref(), format)?;
    let after = context.report_output(&reduced);
    context.summary(format_args!("reduced {before} to {after}"));
    Ok(Outcome::Done)
}
