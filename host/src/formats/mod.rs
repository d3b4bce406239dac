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

mod actions;
mod att;
mod aut;
mod ba;
mod blocks;
mod compression;
mod detect;
mod dot;
mod fit;
mod format;
mod fsm;
mod input;
mod jflap;
mod kinds;
mod labels;
mod listing;
mod mata;
mod named;
mod names;
mod options;
mod output;
mod regex;
mod relabel;
mod source;
mod svg;
mod timbuk;
mod walnut;
mod words;

use std::io::{Read, Write};
use std::path::Path;

#[cfg(feature = "mpi")]
pub(crate) use aut::{
    share::{AutShare, Ending},
    wide::{Halves, Lines},
};
pub(crate) use detect::output_format;
pub use format::Format;
pub(crate) use input::Input;
pub(crate) use kinds::check_format;
pub use options::{ReadOptions, WriteOptions};
pub(crate) use output::Output;
#[cfg(feature = "cli")]
pub(crate) use output::discard_drafts;

use crate::{Automaton, Builder, Error, Phase, Result, Run, slco};

const PICTURE: &str = "this is a picture; give the automaton that it was drawn from";

/// Reads a file in the format that its extension, or else its content, shows.
pub fn read(path: impl AsRef<Path>) -> Result<Automaton> {
    Ok(read_file(&Run::plain(), path.as_ref(), &ReadOptions::new())?.0)
}

/// Writes a file in the format and compression that its extension names, or else as .aut.
pub fn write(automaton: &Automaton, path: impl AsRef<Path>) -> Result<()> {
    write_file(&Run::plain(), automaton, path.as_ref(), &WriteOptions::new())
}

/// The automaton of the words that a regular expression matches as a whole. The syntax is that of
/// the `regex` crate.
///
/// ```
/// use nerode::formats::pattern;
///
/// let verdict = nerode::equivalent(&pattern(r"\d+")?, &pattern("[0-9]+")?)?;
/// assert_eq!(verdict.witness().and_then(|word| word.text()).as_deref(), Some("٠"));
/// assert!(pattern(r"\w+ au lait")?.accepts_text("café au lait"));
/// # Ok::<(), nerode::Error>(())
/// ```
pub fn pattern(pattern: &str) -> Result<Automaton> {
    read_pattern(&Run::plain(), pattern, &ReadOptions::new())
}

pub(crate) fn read_pattern(run: &Run, pattern: &str, options: &ReadOptions) -> Result<Automaton> {
    run.phase(Phase::Read, || {
        let name = &regex::name_of(pattern);
        let automaton = regex::build(run, name, [(pattern, 1)], options)?.finish(run)?;
        relabel::apply(run, name, automaton, false, options)
    })
}

/// The tree of the prefixes of exactly these words, with a letter for each character.
pub fn word_list(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Automaton> {
    read_words(&Run::plain(), words)
}

pub(crate) fn read_words(
    run: &Run,
    list: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<Automaton> {
    run.phase(Phase::Read, || words::build(run, list))
}

/// Reads a file, or standard input for `-`, and tells its format.
pub(crate) fn read_file(
    run: &Run,
    path: &Path,
    options: &ReadOptions,
) -> Result<(Automaton, Format)> {
    run.phase(Phase::Read, || {
        read_input(run, Input::open(run, path)?, Format::from_path(path), options)
    })
}

pub(crate) fn read_stream(
    run: &Run,
    reader: impl Read + Send,
    options: &ReadOptions,
) -> Result<(Automaton, Format)> {
    run.phase(Phase::Read, || {
        read_input(run, Input::from_reader(run, "input", reader)?, None, options)
    })
}

/// The automaton as if it had been read with the hidden labels of `options`.
pub(crate) fn relabelled(
    run: &Run,
    automaton: Automaton,
    options: &ReadOptions,
) -> Result<Automaton> {
    run.phase(Phase::Read, || relabel::apply(run, "the automaton", automaton, false, options))
}

/// Opens an .aut file for one rank. With `is_aut`, neither its extension nor its content is asked.
#[cfg(feature = "mpi")]
pub(crate) fn open_share<'a>(
    run: &'a Run,
    path: &'a Path,
    is_aut: bool,
    share: (usize, usize),
) -> Result<AutShare<'a>> {
    let mut input = Input::open(run, path)?;
    let format = match is_aut {
        true => Format::Aut,
        false => detect::input_format(&mut input, Format::from_path(path))?,
    };
    if format != Format::Aut {
        let problem = format!("--distributed takes .aut, and this is {format}; `convert` it first");
        return Err(Error::input(input.name(), problem));
    }
    AutShare::new(run, path, input, share)
}

pub(crate) fn read_model(run: &Run, path: &Path) -> Result<slco::Model> {
    run.phase(Phase::Read, || model(run, &mut Input::open(run, path)?))
}

pub(crate) fn parse_model(run: &Run, text: &str) -> Result<slco::Model> {
    run.phase(Phase::Read, || model(run, &mut Input::from_reader(run, "model", text.as_bytes())?))
}

fn model(run: &Run, input: &mut Input) -> Result<slco::Model> {
    let text = input.read_to_string(slco::LONGEST_TEXT)?;
    slco::Model::parse(run, input.name(), text)
}

fn read_input(
    run: &Run,
    mut input: Input,
    by_extension: Option<Format>,
    options: &ReadOptions,
) -> Result<(Automaton, Format)> {
    let input = &mut input;
    let format = options.format.map_or_else(|| detect::input_format(input, by_extension), Ok)?;
    let name = &input.name().to_owned();
    let finish = |builder: Builder| {
        let unmarked = builder.all_accept;
        kinds::finish(run, name, builder).map(|automaton| (automaton, unmarked))
    };
    let (automaton, unmarked) = match format {
        Format::Aut => finish(aut::read(run, input, options.lenient)?)?,
        Format::Att => (att::read(run, input, options)?, false),
        Format::Mata | Format::Vtf => finish(mata::read(run, input)?)?,
        Format::Timbuk => finish(timbuk::read(run, input)?)?,
        Format::Ba => finish(ba::read(run, input)?)?,
        Format::Dot => (dot::read(run, input, options)?, false),
        Format::Jflap => finish(jflap::read(run, input)?)?,
        Format::Walnut => (walnut::read(run, input, options.kind)?, false),
        Format::Fsm => finish(fsm::read(run, input)?)?,
        Format::Slco => (slco::state_space(run, &model(run, input)?)?, true),
        Format::Regex => finish(regex::read(run, input, options)?)?,
        Format::Words => (words::read(run, input)?, false),
        Format::Svg => return Err(Error::input(input.name(), PICTURE)),
    };
    let kind = options.kind.unwrap_or(automaton.kind());
    let automaton = kinds::read_as(run, name, automaton, kind)?;
    let automaton = relabel::apply(run, name, automaton, unmarked, options)?;
    if options.bytes {
        automaton.refuse_outputs("reading characters as bytes").map_err(|it| it.in_file(name))?;
    }
    Ok((if options.bytes { regex::in_bytes(run, name, automaton)? } else { automaton }, format))
}

pub(crate) fn write_file(
    run: &Run,
    automaton: &Automaton,
    path: &Path,
    options: &WriteOptions,
) -> Result<()> {
    let format = match options.format {
        Some(format) => format,
        None => output_format(path)?.unwrap_or(Format::Aut),
    };
    write_output(run, automaton, Output::create(path)?, format, options)
}

pub(crate) fn write_stream(
    run: &Run,
    automaton: &Automaton,
    writer: impl Write + Send,
    options: &WriteOptions,
) -> Result<()> {
    let format = options.format.unwrap_or(Format::Aut);
    write_output(run, automaton, Output::from_writer("output", writer), format, options)
}

/// Writes `automaton` and finishes `output`.
pub(crate) fn write_output(
    run: &Run,
    automaton: &Automaton,
    mut output: Output,
    format: Format,
    options: &WriteOptions,
) -> Result<()> {
    run.phase(Phase::Write, || {
        check_format(automaton.kind(), format)?;
        let tracks = options.tracks.as_deref().or(automaton.tracks.as_deref());
        let letters = fit::letters_to(run, automaton, format)?;
        let automaton = &*fit::to(run, &letters, format)?;
        let (out, mut symbol_table) = (&mut output, None);
        match format {
            Format::Aut => aut::write(run, automaton, out)?,
            Format::Att => symbol_table = att::write(run, automaton, out, options)?,
            Format::Mata | Format::Vtf => mata::write(run, automaton, out, format)?,
            Format::Timbuk => timbuk::write(run, automaton, out)?,
            Format::Ba => ba::write(run, automaton, out)?,
            Format::Dot => dot::write(run, automaton, out)?,
            Format::Svg => svg::write(run, automaton, out)?,
            Format::Regex => {
                return Err(Error::usage("an automaton cannot be written as a pattern"));
            }
            Format::Jflap => jflap::write(run, automaton, out)?,
            Format::Walnut => walnut::write(run, automaton, out, tracks)?,
            Format::Fsm => fsm::write(run, automaton, out)?,
            Format::Words => {
                return Err(Error::usage("an automaton cannot be written as a list; see `words`"));
            }
            Format::Slco => {
                return Err(Error::usage("an automaton cannot be written as an SLCO model"));
            }
        }
        output.finish()?;
        symbol_table.map_or(Ok(()), Output::finish)
    })
}
