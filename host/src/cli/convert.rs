#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _context: &mut super::Context) -> crate::Result<super::Outcome> {
    Err(crate::Error::usage("this command is not built yet"))
}
