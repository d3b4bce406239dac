//! The flags that say how files are read and written.

mod terminal;

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, Command};

use super::Context;
use crate::formats::{self, Format, Output, ReadOptions, WriteOptions};
use crate::{Automaton, Error, Result};

#[derive(clap::Args)]
pub(super) struct InputFlags {
    /// The format to read [default: by extension, else by content]
    #[arg(long, help_heading = "Reading", value_name = "FORMAT", ignore_case = true)]
    #[arg(value_parser = format_parser(Format::is_readable))]
    from: Option<Format>,
    /// Read this label as the empty word; may be repeated
    #[arg(long, help_heading = "Reading", value_name = "LABEL")]
    hide: Vec<String>,
    /// Make each state with a transition of this label accept, and drop that transition
    #[arg(long, help_heading = "Reading", value_name = "LABEL")]
    accept_label: Vec<String>,
    /// Read an .aut file that has fewer transitions than its header says
    #[arg(long, help_heading = "Reading")]
    lenient: bool,
    /// The OpenFst symbol table of an AT&T input
    #[arg(long, help_heading = "Reading", value_name = "FILE")]
    symbols: Option<PathBuf>,
    /// In AT&T files with numeric labels, take 0 for a letter and not for the empty word
    #[arg(long, help_heading = "Reading")]
    zero_is_letter: bool,
}

impl InputFlags {
    /// Reads a file, or standard input for `-`.
    pub fn load(&self, context: &Context, path: &Path) -> Result<(Automaton, Format)> {
        let options = ReadOptions::new().lenient(self.lenient).zero_is_letter(self.zero_is_letter);
        let options = self.from.into_iter().fold(options, ReadOptions::format);
        let options = self.hide.iter().fold(options, ReadOptions::hide);
        let options = self.accept_label.iter().fold(options, ReadOptions::accept_label);
        let options = self.symbols.iter().fold(options, ReadOptions::symbols);
        formats::read_file(&context.engine, path, &options)
    }
}

#[derive(clap::Args)]
pub(super) struct OutputFlags {
    /// The format to write [default: by extension, else that of the input, else aut]
    #[arg(long, help_heading = "Writing", value_name = "FORMAT", ignore_case = true)]
    #[arg(value_parser = format_parser(|_| true))]
    to: Option<Format>,
    /// With AT&T output, also write the symbol table that fstcompile needs
    #[arg(long, help_heading = "Writing", value_name = "FILE")]
    write_symbols: Option<PathBuf>,
    /// In AT&T output, write each label once, for fstcompile --acceptor
    #[arg(long, help_heading = "Writing")]
    three_columns: bool,
    #[command(flatten)]
    input: SharedWithInput,
}

impl OutputFlags {
    /// The format that `--to` or the extension asks for.
    pub fn format(&self, path: Option<&Path>) -> Option<Format> {
        self.to.or_else(|| Format::from_path(path?))
    }

    /// Writes a file, or standard output for `-` or no path. `default` is the input's format.
    pub fn store(
        &self,
        context: &Context,
        automaton: &Automaton,
        path: Option<&Path>,
        default: Format,
    ) -> Result<()> {
        let default = if default.is_writable() { default } else { Format::Aut };
        let format = self.format(path).unwrap_or(default);
        if self.write_symbols.is_some() && format != Format::Att {
            return Err(Error::usage("--write-symbols is for AT&T output; add --to att"));
        }
        let options = WriteOptions::new()
            .format(format)
            .three_columns(self.three_columns)
            .zero_is_letter(self.input.zero_is_letter);
        let options = self.write_symbols.iter().fold(options, WriteOptions::symbols);
        let output = Output::create(path.unwrap_or(Path::new("-")))?;
        if output.is_terminal() {
            return terminal::show(&context.engine, automaton, output, &options);
        }
        formats::write_output(&context.engine, automaton, output, format, &options)
    }
}

/// The input flags that hold for the output too, if the command has them. It declares none itself.
struct SharedWithInput {
    zero_is_letter: bool,
}

impl clap::FromArgMatches for SharedWithInput {
    fn from_arg_matches(matches: &ArgMatches) -> clap::error::Result<Self> {
        Ok(Self { zero_is_letter: matches!(matches.try_get_one("zero_is_letter"), Ok(Some(true))) })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> clap::error::Result<()> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl clap::Args for SharedWithInput {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

fn format_parser(offered: fn(Format) -> bool) -> impl TypedValueParser<Value = Format> {
    let value =
        |format: Format| PossibleValue::new(format.names()[0]).aliases(&format.names()[1..]);
    let values = Format::ALL.into_iter().filter(|&format| offered(format)).map(value);
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Format>())
}
