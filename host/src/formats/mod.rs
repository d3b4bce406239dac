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

mod aut;
mod blocks;
mod compression;
mod format;
mod input;
mod options;
mod output;
mod relabel;

use std::io::{Read, Write};
use std::path::Path;

pub use format::Format;
pub(crate) use input::Input;
pub use options::{ReadOptions, WriteOptions};
pub(crate) use output::Output;

use crate::{Automaton, Builder, Engine, Error, Phase, Result};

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
        let format = options.format.or(Format::from_path(path)).unwrap_or(Format::Aut);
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
    let format = options.format.or(by_extension).unwrap_or(Format::Aut);
    let finish = |builder: Builder| {
        let unmarked = builder.all_accept;
        builder.finish(engine).map(|automaton| (automaton, unmarked))
    };
    let (automaton, unmarked) = match format {
        Format::Aut => finish(aut::read(engine, input, options.lenient)?)?,
        _ => finish(Err(Error::usage("this format is not built yet"))?)?,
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
        match format {
            Format::Aut => aut::write(engine, automaton, &mut output)?,
            _ => Err(Error::usage("this format is not built yet"))?,
        }
        output.finish()
    })
}
