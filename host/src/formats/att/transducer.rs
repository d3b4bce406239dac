//! Transducers, of which those with one output for each state and input are Mealy machines.
//!
//! A fourth column that differs from the third may be an output or a weight, and only the whole
//! file tells which. Until then, such a label is both columns with [`BETWEEN`] between them.

use std::borrow::Cow;

use super::syntax::{self, BETWEEN, FirstLines, Shape};
use crate::automaton::{EPSILON, Letter, State, pairs};
use crate::formats::labels::{self, Spellings};
use crate::formats::{Format, kinds};
use crate::text::Quoted;
use crate::{Automaton, Builder, Error, Kind, Result, Run, setting};

/// Whether the file is to be a Mealy machine. If so its states no longer accept, and if not its
/// labels lose their fourth columns. Fails for any other transducer.
pub(super) fn settle(
    run: &Run,
    name: &str,
    builder: &mut Builder,
    shapes: &FirstLines,
    asked: Option<Kind>,
) -> Result<bool> {
    let doubled = shapes.of(Shape::Twice).or(shapes.of(Shape::NumberTwice));
    let surely = shapes.of(Shape::Pair).or(doubled.and(shapes.of(Shape::Trailing)));
    if let (Some(line), Some(_)) = (shapes.of(Shape::Shifted), surely.or(doubled)) {
        let problem = "its input is empty, so this is a transducer and no Mealy machine";
        return Err(Error::at_line(name, line, problem));
    }
    let once = shapes.of(Shape::Once).or(shapes.of(Shape::Aligned)).or(shapes.of(Shape::Shifted));
    let is_asked = asked == Some(Kind::Mealy);
    let Some(line) = surely.or(shapes.of(Shape::Number)).or(is_asked.then_some(1)) else {
        return drop_fourth_columns(run, builder);
    };
    let refuse = |problem: String| Err(Error::at_line(name, line, problem));
    let may_be_weight = surely.is_none() && !is_asked;
    match once {
        Some(_) if may_be_weight => {
            return refuse(format!("the fourth column is a weight, {}", syntax::WEIGHTED));
        }
        // Its labels may be spelt in/out.
        Some(_) if surely.or(doubled).or(shapes.of(Shape::Number)).is_none() => {
            return drop_fourth_columns(run, builder);
        }
        Some(other) => {
            return refuse(format!("this is a transducer's line, and line {other} has no output"));
        }
        None if asked.is_some() && !is_asked => {
            return refuse("this is a transducer; keep one side with fstproject".into());
        }
        None => {}
    }
    let weights = "the fourth column is read as an output, as by fstcompile, and not as the weight of \
                   a weighted automaton";
    match kinds::drop_final_states(run, builder, is_asked)? {
        Some(problem) if may_be_weight => refuse(format!("{weights}; {problem}")),
        Some(problem) => refuse(problem),
        None if may_be_weight => {
            let flag = setting::KIND.with(Kind::Mealy);
            run.warn(format_args!("{name}:{line}: {weights}; {flag} confirms that"));
            Ok(true)
        }
        None => Ok(true),
    }
}

fn drop_fourth_columns(run: &Run, builder: &mut Builder) -> Result<bool> {
    if builder.labels.texts().iter().any(|label| label.as_bytes().contains(&BETWEEN)) {
        labels::rename(run, builder, |label| Ok(Some(sides(label)[0].into())))?;
    }
    Ok(false)
}

fn sides(label: &str) -> [&str; 2] {
    label.split_once(char::from(BETWEEN)).map_or([label; 2], <[_; 2]>::from)
}

/// Makes each label a pair. `interpret` gives the labels of an acceptor their meaning.
pub(super) fn interpret_pairs(
    run: &Run,
    name: &str,
    builder: &mut Builder,
    interpret: impl FnOnce(&mut Builder) -> Result<()>,
) -> Result<()> {
    let mut probe = Builder::new();
    for side in builder.labels.texts().iter().flat_map(sides) {
        if let Some(meaning) = syntax::special_meaning(side.as_bytes()) {
            return Err(Error::input(name, format_args!("{} {meaning}", Quoted(side))));
        }
        probe.transition(0, side, 0);
    }
    interpret(&mut probe)?;
    let mut meanings = probe.edges.letters.as_chunks::<2>().0.iter();
    labels::rename(run, builder, |_| {
        let letters = meanings.next().copied().unwrap_or([EPSILON; 2]);
        let [input, output] = letters.map(|letter| probe.labels.texts().get(letter as usize));
        Ok(input.map(|input| Cow::Owned(pairs::join(input, output.map_or("", |text| text)))))
    })
}

/// An acceptor whose labels are the inputs and outputs of `mealy`. An empty output is an empty move.
pub(super) fn all_sides(run: &Run, mealy: &Automaton) -> Result<Automaton> {
    let mut builder = Builder { initial: vec![0], ..Builder::default() };
    for (input, output) in mealy.labels().map(pairs::split) {
        let output = if output.is_empty() { Letter::EMPTY } else { builder.letter(output) };
        builder.transition(0, &input, 0).edges.push(State(0), output, State(0));
    }
    builder.finish(run)
}

/// What follows the two states of each arc, given the `spellings` of [`all_sides`].
pub(super) fn endings(
    run: &Run,
    mealy: &Automaton,
    sides: &Automaton,
    spellings: &Spellings,
) -> Result<Spellings> {
    if mealy.labels().map(pairs::split).all(|(input, output)| input == output) {
        run.warn(format_args!(
            "each output is its input, so the file is an acceptor unless it is read with {}",
            setting::KIND.with(Kind::Mealy)
        ));
    }
    let spell = |side: &str| spellings.of(sides.alphabet.letter(side).unwrap_or(Letter::EMPTY));
    Spellings::new(mealy, Format::Att, "", |label| {
        let (input, output) = pairs::split(label);
        let (input, output) = (spell(&input), spell(output));
        // With a weight after it, a number cannot be taken for one.
        let weight = if syntax::number(output.as_bytes()).is_some() { "\t0" } else { "" };
        Ok(format!("\t{input}\t{output}{weight}\n"))
    })
}
