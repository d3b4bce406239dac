//! `devices`: the back ends at hand.

use super::{Context, Outcome};
use crate::Result;
use crate::text::counted;

pub(super) fn run(context: &mut Context) -> Result<Outcome> {
    context.print(format_args!("cpu: {}", counted(context.engine.threads(), "thread")))?;
    Ok(Outcome::Done)
}
