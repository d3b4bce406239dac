#[derive(clap::Args)]
pub(super) struct EquivArgs {}

pub(super) fn equiv(
    _args: EquivArgs,
    _context: &mut super::Context,
) -> crate::Result<super::Outcome> {
    Err(crate::Error::usage("this command is not built yet"))
}

#[derive(clap::Args)]
pub(super) struct IncludeArgs {}

pub(super) fn include(
    _args: IncludeArgs,
    _context: &mut super::Context,
) -> crate::Result<super::Outcome> {
    Err(crate::Error::usage("this command is not built yet"))
}
