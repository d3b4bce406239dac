//! Reads AT&T text: a fast path for lines as tools print them, and [`syntax`] for the rest.

use std::collections::HashMap;
use std::ops::Range;

use super::symbols::Symbols;
use super::syntax::{self, Columns, FirstLines, Line, Shape};
use super::{other, start, transducer};
use crate::automaton::{EPSILON, Letter, State};
use crate::formats::blocks::{self, Block, BlockLabels};
use crate::formats::named::Parsed;
use crate::formats::{Input, ReadOptions, kinds, labels};
use crate::{Automaton, Builder, Result, Run, setting};

/// The letter of an arc whose weight is infinite.
const NO_ARC: Letter = Letter(EPSILON - 1);

pub(in crate::formats) fn read(
    run: &Run,
    input: &mut Input,
    options: &ReadOptions,
) -> Result<Automaton> {
    let name = &input.name().to_owned();
    let symbols = options.symbols.as_deref().map(|path| Symbols::read(run, path)).transpose()?;
    let has_weights = start::has_decimal_weight(input.peek(|head| !head.is_empty())?);
    let (mut builder, mut file) = (Builder::new(), FileNotes::default());
    let gather = |notes: &mut Notes, line| file.add(run, name, std::mem::take(notes), line);
    blocks::read_blocks(run, input, (Vec::new(), 1), &mut builder, parse_block, gather)?;

    if file.initial.is_none() {
        run.warn(format_args!("{name} is empty, and so is its language"));
    }
    builder.initial(file.initial.filter(|_| options.start_at_zero != Some(true)).unwrap_or(0));
    file.withdraw_acceptance(&mut builder);
    if builder.has_scattered_numbers() {
        builder.close_gaps(run, u64::from)?;
    }
    if builder.labels.find(syntax::LONE_ZERO.as_bytes()).is_some() {
        let is_label = options.zero_is_letter || file.shapes.of(Shape::Aligned).is_some();
        labels::rename(run, &mut builder, |label| {
            Ok(if label == syntax::LONE_ZERO {
                is_label.then_some("0".into())
            } else {
                Some(label.into())
            })
        })?;
    }
    let interpret = |builder: &mut Builder| match &symbols {
        Some(symbols) => symbols.apply(run, name, builder, options.zero_is_letter),
        None => interpret_labels(run, name, builder, options.zero_is_letter),
    };
    if transducer::settle(run, name, &mut builder, &file.shapes, options.kind)? {
        transducer::interpret_pairs(run, name, &mut builder, interpret)?;
    } else {
        interpret(&mut builder)?;
        other::define(&mut builder);
    }
    let automaton = kinds::finish(run, name, builder)?;
    if options.start_at_zero.is_none() {
        start::warn_if_zero_may_be_meant(run, name, &automaton, has_weights)?;
    }
    Ok(automaton)
}

fn interpret_labels(
    run: &Run,
    name: &str,
    builder: &mut Builder,
    zero_is_letter: bool,
) -> Result<()> {
    let has = |label: &str| builder.labels.find(label.as_bytes()).is_some();
    let texts = builder.labels.texts();
    let zero_is_empty = !zero_is_letter && has("0") && texts.iter().all(syntax::is_whole_number);
    if zero_is_empty {
        run.warn(format_args!(
            "{name}: its labels are numbers, so 0 is the empty word, as in OpenFst; \
             {} makes it a letter",
            setting::ZERO_IS_LETTER
        ));
    }
    let is_greek =
        |label: &str| label != "ε" && label.starts_with(|first| ('α'..='ω').contains(&first));
    if has("ε") && texts.iter().any(is_greek) {
        run.warn(format_args!(
            "{name}: ε is read as the empty word, unless {} numbers it above 0",
            setting::SYMBOLS
        ));
    }
    labels::warn_of_likely_empty_word(run, name, builder);
    labels::rename(run, builder, |label| {
        let is_empty = labels::means_empty_word(label) || zero_is_empty && label == "0";
        Ok((!is_empty).then(|| syntax::unescaped(label)))
    })
}

/// What a block has besides its arcs and accepting states.
#[derive(Default)]
struct Notes {
    first_state: Option<u32>,
    shapes: FirstLines,
    /// Each state with an infinite weight, and how many accepting lines came before.
    rejecting: Vec<(u32, usize)>,
    accepting_lines: usize,
}

/// The [`Notes`] of all blocks so far.
#[derive(Default)]
struct FileNotes {
    initial: Option<u32>,
    shapes: FirstLines,
    rejecting: HashMap<u32, usize>,
    accepting_lines: usize,
}

impl FileNotes {
    fn add(&mut self, run: &Run, name: &str, notes: Notes, first_line: u64) -> Result<()> {
        self.initial = self.initial.or(notes.first_state);
        for (known, line) in self.shapes.0.iter_mut().zip(notes.shapes.0) {
            *known = known.or(line.map(|line| first_line + line));
        }
        let rejecting = self.rejecting.len() + notes.rejecting.len();
        if rejecting > self.rejecting.capacity() {
            run.check_memory(48 * rejecting as u128, &format!("reading more of {name}"))?;
        }
        let placed = |(state, before)| (state, self.accepting_lines + before);
        self.rejecting.extend(notes.rejecting.into_iter().map(placed));
        self.accepting_lines += notes.accepting_lines;
        self.shapes.check(name)
    }

    /// As in OpenFst, the last line about a state holds.
    fn withdraw_acceptance(&self, builder: &mut Builder) {
        if !self.rejecting.is_empty() {
            let mut lines = 0;
            builder.accepting.retain(|state| {
                lines += 1;
                self.rejecting.get(state).is_none_or(|&before| before < lines)
            });
        }
    }
}

fn parse_block(block: &mut Block<Notes>) -> Parsed {
    let Block { text, edges, labels, accepting, lines, extra: notes, .. } = block;
    for line in blocks::lines(text) {
        let mut letter_of = |labels: &mut BlockLabels, columns: Columns| {
            notes.shapes.0[columns.shape as usize].get_or_insert(*lines);
            match (columns.label, columns.fourth) {
                (None, _) => NO_ARC,
                (Some(label), None) => labels.letter(label),
                (Some(label), Some(fourth)) => {
                    labels.letter(&[label, fourth].join(&syntax::BETWEEN))
                }
            }
        };
        let state = match usual_line(text, line.clone(), labels, &mut letter_of) {
            Some(Usual::Accepting(state)) => {
                accepting.push(state);
                Some(state)
            }
            Some(Usual::Arc(source, letter, target)) => {
                edges.push(State(source), letter, State(target));
                Some(source)
            }
            None => match syntax::line(&text[line])? {
                Line::Blank => None,
                Line::State { state, accepts: true } => {
                    accepting.push(state);
                    Some(state)
                }
                Line::State { state, accepts: false } => {
                    notes.rejecting.push((state, accepting.len()));
                    Some(state)
                }
                Line::Arc { source, target, columns } => {
                    match letter_of(labels, columns) {
                        NO_ARC => {}
                        letter => edges.push(State(source), letter, State(target)),
                    }
                    Some(source)
                }
            },
        };
        if notes.first_state.is_none() {
            notes.first_state = state;
        }
        *lines += 1;
    }
    notes.accepting_lines = accepting.len();
    Ok(())
}

enum Usual {
    Accepting(u32),
    Arc(u32, Letter, u32),
}

/// A state alone, or an arc with one blank or tab after each state. All that follows the target is
/// looked up as one spelling, so its columns are split only the first time.
#[inline(always)]
fn usual_line(
    text: &[u8],
    line: Range<usize>,
    labels: &mut BlockLabels,
    letter_of: impl FnOnce(&mut BlockLabels, Columns) -> Letter,
) -> Option<Usual> {
    let (source, gap) = blocks::number_after(text, line.start)?;
    if gap == line.end {
        return Some(Usual::Accepting(source));
    }
    let (target, second_gap) = blocks::number_after(text, gap + 1)?;
    if !(syntax::is_blank(text[gap]) & syntax::is_blank(text[second_gap])) {
        return None;
    }
    let decode = |labels: &mut BlockLabels, spelling: &[u8]| {
        let columns = syntax::columns(spelling).ok().filter(|columns| columns.label.is_some())?;
        Some(letter_of(labels, columns))
    };
    Some(Usual::Arc(source, labels.meaning(text, second_gap + 1..line.end, decode)?, target))
}
