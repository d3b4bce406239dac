//! Reading and writing automata.
//!
//! Input may be compressed with gzip, bzip2, xz or zstd, be in UTF-8, UTF-16 or Windows-1252, and
//! have any line ends. A file that is written is replaced by a complete result, or not at all.
//!
//! ```
//! use nerode::Engine;
//! use nerode::formats::{Format, ReadOptions, WriteOptions};
//!
//! let engine = Engine::new()?;
//! let text = "des (0, 2, 2)\n(0, coin, 1)\n(1, tea, 0)\n";
//! let automaton = engine.read_from(text.as_bytes(), &ReadOptions::new().hide("coin"))?;
//! assert!(automaton.accepts(["tea", "tea"]));
//!
//! let mut dot = Vec::new();
//! engine.write_to(&automaton, &mut dot, &WriteOptions::new().format(Format::Dot))?;
//! assert!(dot.starts_with(b"digraph"));
//! # Ok::<(), nerode::Error>(())
//! ```

mod att;
mod aut;
mod ba;
mod blocks;
mod compression;
mod detect;
mod dot;
mod fit;
mod format;
mod input;
mod labels;
mod listing;
mod mata;
mod named;
mod options;
mod output;
mod relabel;
mod svg;
mod timbuk;

use std::io::{Read, Write};
use std::path::Path;

pub(crate) use detect::output_format;
pub use format::Format;
pub(crate) use input::Input;
pub use options::{ReadOptions, WriteOptions};
pub(crate) use output::Output;
#[cfg(all(unix, feature = "cli"))]
pub(crate) use output::discard_drafts;

use crate::{Automaton, Builder, Engine, Error, Phase, Result, slco};

const PICTURE: &str = "this is a picture; give the automaton that it was drawn from";

/// Reads a file in the format that its extension, or else its content, shows.
pub fn read(path: impl AsRef<Path>) -> Result<Automaton> {
    Engine::new()?.read(path, &ReadOptions::new())
}

/// Writes a file in the format and compression that its extension names, or else as .aut.
pub fn write(automaton: &Automaton, path: impl AsRef<Path>) -> Result<()> {
    Engine::new()?.write(automaton, path, &WriteOptions::new())
}

impl Engine {
    /// Reads a file, or standard input for `-`.
    pub fn read(&self, path: impl AsRef<Path>, options: &ReadOptions) -> Result<Automaton> {
        Ok(read_file(self, path.as_ref(), options)?.0)
    }

    /// Reads a stream to its end. Unless `options` name the format, the content shows it.
    pub fn read_from(&self, reader: impl Read + Send, options: &ReadOptions) -> Result<Automaton> {
        self.run(Phase::Read, || {
            Ok(read_input(self, Input::from_reader(self, "input", reader)?, None, options)?.0)
        })
    }

    /// Writes a file, or standard output for `-`. Fails, naming the cause, if the format cannot
    /// hold this automaton.
    pub fn write(
        &self,
        automaton: &Automaton,
        path: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<()> {
        let path = path.as_ref();
        let format = match options.format {
            Some(format) => format,
            None => output_format(path)?.unwrap_or(Format::Aut),
        };
        write_output(self, automaton, Output::create(path)?, format, options)
    }

    /// Writes to a stream, uncompressed.
    pub fn write_to(
        &self,
        automaton: &Automaton,
        writer: impl Write + Send,
        options: &WriteOptions,
    ) -> Result<()> {
        let format = options.format.unwrap_or(Format::Aut);
        write_output(self, automaton, Output::from_writer("output", writer), format, options)
    }
}

/// [`Engine::read`], which also tells the format.
pub(crate) fn read_file(
    engine: &Engine,
    path: &Path,
    options: &ReadOptions,
) -> Result<(Automaton, Format)> {
    engine.run(Phase::Read, || {
        read_input(engine, Input::open(engine, path)?, Format::from_path(path), options)
    })
}

fn read_input(
    engine: &Engine,
    mut input: Input,
    by_extension: Option<Format>,
    options: &ReadOptions,
) -> Result<(Automaton, Format)> {
    let input = &mut input;
    let format = options.format.map_or_else(|| detect::input_format(input, by_extension), Ok)?;
    let finish = |builder: Builder| {
        let unmarked = builder.all_accept;
        builder.finish(engine).map(|automaton| (automaton, unmarked))
    };
    let (automaton, unmarked) = match format {
        Format::Aut => finish(aut::read(engine, input, options.lenient)?)?,
        Format::Att => finish(att::read(engine, input, options)?)?,
        Format::Mata | Format::Vtf => finish(mata::read(engine, input)?)?,
        Format::Timbuk => finish(timbuk::read(engine, input)?)?,
        Format::Ba => finish(ba::read(engine, input)?)?,
        Format::Dot => finish(dot::read(engine, input)?)?,
        Format::Slco => (slco::state_space(engine, input)?, true),
        Format::Svg => return Err(Error::input(input.name(), PICTURE)),
    };
    Ok((relabel::apply(engine, input.name(), automaton, unmarked, options)?, format))
}

/// Writes `automaton` and finishes `output`.
pub(crate) fn write_output(
    engine: &Engine,
    automaton: &Automaton,
    mut output: Output,
    format: Format,
    options: &WriteOptions,
) -> Result<()> {
    engine.run(Phase::Write, || {
        let automaton = &*fit::to(engine, automaton, format)?;
        let (out, mut symbol_table) = (&mut output, None);
        match format {
            Format::Aut => aut::write(engine, automaton, out)?,
            Format::Att => symbol_table = att::write(engine, automaton, out, options)?,
            Format::Mata | Format::Vtf => mata::write(engine, automaton, out, format)?,
            Format::Timbuk => timbuk::write(engine, automaton, out)?,
            Format::Ba => ba::write(engine, automaton, out)?,
            Format::Dot => dot::write(engine, automaton, out)?,
            Format::Svg => svg::write(automaton, out)?,
            Format::Slco => {
                return Err(Error::usage("an automaton cannot be written as an SLCO model"));
            }
        }
        output.finish()?;
        symbol_table.map_or(Ok(()), Output::finish)
    })
}
