//! The large automata that the benchmarks run on, as .aut files and as OpenFst text.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use nerode::families::Family;
use nerode::{Automaton, Builder, formats};
use tempfile::TempPath;

use crate::bench::measure::RESULT;
use crate::{program, vlts};

/// From Debian's wamerican-insane.
pub const WORD_LIST: &str = "/usr/share/dict/american-english-insane";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Fibonacci(u32),
    BitSplitter(u32),
    /// So many states, on two letters.
    Random(u32),
    /// So many states: a random DFA on 16 letters, with each state in 8 copies.
    Redundant(u32),
    /// A random word of this length on two letters, in which a wrong letter resets.
    Lock(u32),
    /// The trie of the word list, with each word under so many prefixes.
    Trie(u32),
    /// A VLTS system, determinised.
    Vlts(&'static str),
    /// So many states in a row. Eight letters lead one to eight states on, and every third accepts.
    Band(u32),
    /// A ring of so many states, with letters for one and two steps. Every seventh accepts.
    Ring(u32),
    /// So many states, each with 8 of 200,000 letters.
    ManyLetters(u32),
    /// So many states, each with 4 of 480 labels of about 45 bytes, as a model's actions are.
    LongLabels(u32),
    /// [`Self::Random`], with its lines in random order.
    Shuffled(u32),
}

/// The inputs behind the headline figures.
pub const HEADLINE: [Shape; 6] = [
    Shape::Fibonacci(31),
    Shape::Random(4_000_000),
    Shape::Redundant(1_000_000),
    Shape::Lock(2_000_000),
    Shape::Trie(1),
    Shape::Vlts("vasy_18_73"),
];

/// Deep automata, in which only the far end tells the states apart.
pub const DEEP: [Shape; 2] = [Shape::Band(1_000_000), Shape::Ring(3_000_000)];

/// Files that are hard to read.
pub const UNTIDY: [Shape; 3] =
    [Shape::LongLabels(1_000_000), Shape::ManyLetters(1_000_000), Shape::Shuffled(4_000_000)];

impl Shape {
    pub fn name(self) -> String {
        match self {
            Self::Fibonacci(number) => format!("Fibonacci {number}"),
            Self::BitSplitter(bits) => format!("Bit-splitter {bits}"),
            Self::Random(_) => "Random".into(),
            Self::Redundant(_) => "Redundant".into(),
            Self::Lock(_) => "Lock".into(),
            Self::Trie(_) => "Trie".into(),
            Self::Vlts(system) => system.into(),
            Self::Band(_) => "Band".into(),
            Self::Ring(_) => "Ring".into(),
            Self::ManyLetters(_) => "Many letters".into(),
            Self::LongLabels(_) => "Long labels".into(),
            Self::Shuffled(_) => "Shuffled".into(),
        }
    }

    /// Its .aut file, made on first use. `None`, with a remark, if what it is made from is missing.
    pub fn aut(self) -> Result<Option<PathBuf>> {
        let stem = match self {
            Self::Fibonacci(_) | Self::BitSplitter(_) | Self::Vlts(_) => self.name(),
            Self::Random(size)
            | Self::Redundant(size)
            | Self::Lock(size)
            | Self::Trie(size)
            | Self::Band(size)
            | Self::Ring(size)
            | Self::ManyLetters(size)
            | Self::LongLabels(size)
            | Self::Shuffled(size) => format!("{}-{size}", self.name()),
        };
        let path = folder()?.join(stem.to_lowercase().replace(' ', "-") + ".aut");
        if !path.exists() {
            let Some(automaton) = self.build()? else { return Ok(None) };
            let draft = scratch_file("aut")?;
            formats::write(&automaton, &draft)?;
            if matches!(self, Self::Shuffled(_)) {
                shuffle_lines(&draft)?;
            }
            draft.persist(&path)?;
        }
        Ok(Some(path))
    }

    fn build(self) -> Result<Option<Automaton>> {
        Ok(match self {
            Self::Fibonacci(number) => Some(Family::Fibonacci(number).generate()?),
            Self::BitSplitter(bits) => Some(Family::BitSplitter(bits).generate()?),
            Self::Band(states) => {
                Some(steps_on(states, 8, 3, |target| target.min(states - 1)).build()?)
            }
            Self::Ring(states) => Some(steps_on(states, 2, 7, |target| target % states).build()?),
            Self::ManyLetters(states) => {
                Some(some_of(states, 8, 200_000, |letter| format!("w{letter}")).build()?)
            }
            Self::LongLabels(states) => {
                let action = |it| {
                    format!("send(data({}, [true, false]), node_{}, request)", it / 16, it % 16)
                };
                Some(some_of(states, 4, 480, action).build()?)
            }
            Self::Random(states) | Self::Shuffled(states) => {
                Some(Family::Random { states, letters: 2, seed: 1 }.generate()?)
            }
            Self::Redundant(states) => Some(redundant(states).build()?),
            Self::Lock(length) => Some(lock(length).build()?),
            Self::Trie(copies) => match fs::read_to_string(WORD_LIST) {
                Ok(words) => Some(trie(&words, copies).build()?),
                Err(cause) => {
                    eprintln!("skipping the trie: {WORD_LIST}: {cause}; install wamerican-insane");
                    None
                }
            },
            Self::Vlts(system) => match vlts_file(system) {
                Some(path) => Some(nerode::determinise(&formats::read(path)?)?),
                None => None,
            },
        })
    }
}

/// Where the inputs are kept, and the results go.
pub fn folder() -> Result<PathBuf> {
    let folder = program::target_dir().join("bench/inputs");
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    Ok(folder)
}

/// Where a program writes its result. [`Timing`](crate::bench::measure::Timing) removes such a
/// file before each run, since replacing one would time the disk.
pub fn result(extension: &str) -> Result<PathBuf> {
    Ok(folder()?.join(RESULT).with_extension(extension))
}

/// The temporary folder may lie in memory, and these files can take gigabytes.
pub fn scratch_file(extension: &str) -> Result<TempPath> {
    let suffix = format!(".{extension}");
    Ok(tempfile::Builder::new().suffix(&suffix).tempfile_in(folder()?)?.into_temp_path())
}

/// `None`, with a remark, if it is not at hand.
pub fn vlts_file(system: &str) -> Option<PathBuf> {
    let path = vlts::Source::default().file(system);
    if path.is_none() {
        eprintln!("skipping {system}: set VLTS_DIR to a folder that has it");
    }
    path
}

/// The text that `fstcompile --acceptor` takes for the automaton in `aut`, made on first use.
/// Letters are numbered from 1 in byte order.
pub fn openfst_text(aut: &Path) -> Result<PathBuf> {
    let stem = aut.file_stem().context("an input has a name")?.display();
    // A VLTS system and its determinised form have one name, in two folders.
    let place = BuildHasherDefault::<DefaultHasher>::new().hash_one(aut.canonicalize()?);
    let path = folder()?.join(format!("{stem}-{place:x}.fst.txt"));
    if !path.exists() {
        let automaton = formats::read(aut)?;
        let numbers: HashMap<&str, u32> = automaton.labels().zip(1..).collect();
        let draft = tempfile::NamedTempFile::new_in(folder()?)?;
        let mut text = BufWriter::new(File::create(draft.path())?);
        // The source of the first line is the initial state.
        let initial = automaton.initial_states()[0];
        let others = (0..automaton.state_count() as u32).filter(|&state| state != initial);
        for state in std::iter::once(initial).chain(others) {
            for (label, target) in automaton.transitions_from(state) {
                writeln!(text, "{state}\t{target}\t{}", label.map_or(0, |label| numbers[label]))?;
            }
            if automaton.is_accepting(state) {
                writeln!(text, "{state}")?;
            }
        }
        text.flush()?;
        draft.persist(&path)?;
    }
    Ok(path)
}

fn redundant(states: u32) -> Builder {
    const COPIES: u32 = 8;
    let (classes, mut random) = (states / COPIES, fastrand::Rng::with_seed(2));
    let labels: Vec<String> = ('a'..='p').map(String::from).collect();
    let mut row = || (random.bool(), [(); 16].map(|()| random.u32(..classes)));
    let original: Vec<_> = (0..classes).map(|_| row()).collect();
    let mut builder = Builder::new();
    builder.initial(0);
    for (state, (accepts, targets)) in (0..classes * COPIES).zip(original.iter().cycle()) {
        for (label, target) in labels.iter().zip(targets) {
            builder.transition(state, label, target + classes * random.u32(..COPIES));
        }
        if *accepts {
            builder.accept(state);
        }
    }
    builder
}

/// The n-th of the `letters` leads n states on, and `at_end` says where that is.
fn steps_on(states: u32, letters: usize, period: u32, at_end: impl Fn(u32) -> u32) -> Builder {
    let labels: Vec<String> = ('a'..).take(letters).map(String::from).collect();
    let mut builder = Builder::new();
    builder.initial(0);
    for state in 0..states {
        for (label, target) in labels.iter().zip(state + 1..) {
            builder.transition(state, label, at_end(target));
        }
        if state % period == 0 {
            builder.accept(state);
        }
    }
    builder
}

/// A random DFA whose states `each` have some of so many `letters`.
fn some_of(states: u32, each: u32, letters: u32, label: impl Fn(u32) -> String) -> Builder {
    let (mut builder, mut random) = (Builder::new(), fastrand::Rng::with_seed(4));
    builder.initial(0);
    for state in 0..states {
        for group in 0..each {
            let letter = group + each * random.u32(..letters / each);
            builder.transition(state, &label(letter), random.u32(..states));
        }
        if random.bool() {
            builder.accept(state);
        }
    }
    builder
}

/// All but the header.
fn shuffle_lines(aut: &Path) -> Result<()> {
    let text = fs::read_to_string(aut)?;
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    fastrand::Rng::with_seed(5).shuffle(&mut lines[1..]);
    Ok(fs::write(aut, lines.concat())?)
}

fn lock(length: u32) -> Builder {
    let (mut builder, mut random) = (Builder::new(), fastrand::Rng::with_seed(3));
    for state in 0..length {
        let (right, wrong) = if random.bool() { ("a", "b") } else { ("b", "a") };
        builder.transition(state, right, state + 1).transition(state, wrong, 0);
    }
    builder.initial(0).accept(length).transition(length, "a", 0).transition(length, "b", 0);
    builder
}

fn trie(words: &str, copies: u32) -> Builder {
    let (mut builder, mut children) = (Builder::new(), HashMap::new());
    builder.initial(0);
    for copy in 0..copies {
        let prefix = if copies > 1 { copy.to_string() } else { String::new() };
        for word in words.lines() {
            let end = prefix.chars().chain(word.chars()).fold(0, |state, letter| {
                let fresh = children.len() as u32 + 1;
                *children.entry((state, letter)).or_insert_with(|| {
                    builder.transition(state, letter.encode_utf8(&mut [0; 4]), fresh);
                    fresh
                })
            });
            builder.accept(end);
        }
    }
    builder
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_of_one_name_each_get_their_own_text() {
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let texts = [0, 1].map(|target| {
            let aut = folders[target].path().join("twin.aut");
            fs::write(&aut, format!("des (0,1,2)\n(0,a,{target})\n")).unwrap();
            openfst_text(&aut).unwrap()
        });
        let found = texts.each_ref().map(|path| fs::read_to_string(path).unwrap());
        texts.iter().for_each(|path| _ = fs::remove_file(path));
        assert_eq!(found, ["0\t0\t1\n0\n1\n", "0\t1\t1\n0\n1\n"]);
    }
}
