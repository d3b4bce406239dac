//! Labels that mean the empty word, and labels that a format cannot hold.

use std::borrow::Cow;

use super::Format;
use crate::automaton::{EPSILON, Letter};
use crate::text::Quoted;
use crate::{Automaton, Builder, Error, Result, Run, setting};

/// Whether OpenFst's users, foma, HFST, lttoolbox or a textbook write the empty word this way.
pub(super) fn means_empty_word(label: &str) -> bool {
    matches!(label, "@0@" | "@_EPSILON_SYMBOL_@" | "ε" | "ϵ")
        || label.eq_ignore_ascii_case("<eps>")
        || label.eq_ignore_ascii_case("<epsilon>")
}

/// Points out a letter that its author may have meant as the empty word.
pub(super) fn warn_of_likely_empty_word(run: &Run, name: &str, builder: &Builder) {
    let spellings = ["eps", "EPS", "epsilon", "lambda", "λ", "ɛ", "@epsilon"];
    let found = spellings.into_iter().find(|label| builder.labels.find(label.as_bytes()).is_some());
    if let Some(label) = found {
        run.warn(format_args!(
            "{name}: {label} is read as a letter; {} makes it the empty word",
            setting::HIDE.with(label)
        ));
    }
}

/// Gives every label a new text, or for `None` makes it the empty word.
pub(super) fn rename(
    run: &Run,
    builder: &mut Builder,
    mut new_label: impl FnMut(&str) -> Result<Option<Cow<'_, str>>>,
) -> Result<()> {
    let mut letters = Vec::new();
    for label in std::mem::take(&mut builder.labels).into_texts().iter() {
        letters.push(new_label(label)?.map_or(EPSILON, |label| builder.labels.intern(&label)));
    }
    if !letters.iter().copied().eq(0..letters.len() as u32) {
        let renamed = |_, letter: u32| *letters.get(letter as usize).unwrap_or(&EPSILON);
        run.update(&mut builder.edges.letters, renamed)?;
    }
    Ok(())
}

/// Each letter as a format writes it.
pub(super) struct Spellings<T = String> {
    /// The empty word comes last.
    texts: Vec<T>,
}

/// A label as a format writes it, or what keeps it out.
pub(super) type Spelling = std::result::Result<String, &'static str>;

impl Spellings {
    /// Fails, naming the label, if `spell` refuses one.
    pub fn new(
        automaton: &Automaton,
        format: Format,
        empty_word: &str,
        spell: impl Fn(&str) -> Spelling,
    ) -> Result<Self> {
        let checked = |label: &str| {
            let spelling = if label.contains('\0') { Err("it holds a NUL") } else { spell(label) };
            spelling.map_err(|reason| refusal(format, label, reason))
        };
        let texts = automaton.labels().map(checked).chain([Ok(empty_word.to_owned())]);
        Ok(Self { texts: texts.collect::<Result<_>>()? })
    }

    /// Puts each in its place in a line, so that writing a transition copies one text.
    pub fn map<T>(&self, embed: impl Fn(&str) -> T) -> Spellings<T> {
        Spellings { texts: self.texts.iter().map(|text| embed(text)).collect() }
    }
}

impl<T> Spellings<T> {
    #[inline(always)]
    pub fn of(&self, letter: Letter) -> &T {
        &self.texts[letter.index().min(self.texts.len() - 1)]
    }

    /// The real letters, in order.
    pub fn letters(&self) -> &[T] {
        &self.texts[..self.texts.len() - 1]
    }
}

/// A name that starts with `stem` and is no label of `automaton`.
pub(super) fn unused(automaton: &Automaton, stem: &str) -> String {
    let mut names =
        std::iter::once(stem.to_owned()).chain((0u64..).map(|number| format!("{stem}{number}")));
    names.find(|name| automaton.alphabet.letter(name).is_none()).expect("labels are finitely many")
}

pub(super) fn refusal(format: Format, label: &str, reason: &str) -> Error {
    Error::usage(format_args!(
        "the {format} format cannot hold the label {}: {reason}",
        Quoted(label)
    ))
}

/// `label` as it is, for a format that has no quoting.
pub(super) fn unquoted(label: &str) -> Spelling {
    if label.is_empty() {
        Err("it is empty")
    } else if means_empty_word(label) {
        Err("it would be read as the empty word")
    } else {
        on_one_line(label).map(str::to_owned)
    }
}

pub(super) fn on_one_line(label: &str) -> std::result::Result<&str, &'static str> {
    if label.contains(['\n', '\r']) { Err("it holds a line break") } else { Ok(label) }
}
