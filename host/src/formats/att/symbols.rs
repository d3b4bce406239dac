//! OpenFst's symbol tables: a symbol and its number on each line.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use super::syntax;
use crate::formats::{Input, labels};
use crate::text::Quoted;
use crate::{Builder, Error, Result, Run};

const LONGEST_TABLE: usize = 1 << 30;

pub(super) struct Symbols {
    name: String,
    numbers: HashMap<String, u64>,
    /// The first symbol of each number.
    symbols: HashMap<u64, String>,
}

impl Symbols {
    pub fn read(run: &Run, path: &Path) -> Result<Self> {
        let mut input = Input::open(run, path)?;
        let text = input.read_to_string(LONGEST_TABLE)?;
        let name = input.name().to_owned();
        run.check_memory(2 * text.len() as u128 + 256 * text.lines().count() as u128, &name)?;
        let mut table = Self { name, numbers: HashMap::new(), symbols: HashMap::new() };
        for (line, place) in text.lines().zip(1..).filter(|(line, _)| !line.trim_ascii().is_empty())
        {
            let fail = |problem: String| Error::at_line(&table.name, place, problem);
            let (symbol, number) = entry(line).ok_or_else(|| {
                fail(format!("expected a symbol and its number, found {}", Quoted(line)))
            })?;
            if table.numbers.insert(symbol.to_owned(), number).is_some_and(|old| old != number) {
                return Err(fail(format!("{} already has another number", Quoted(symbol))));
            }
            table.symbols.entry(number).or_insert_with(|| symbol.to_owned());
        }
        Ok(table)
    }

    pub fn number(&self, symbol: &str) -> Option<u64> {
        self.numbers.get(symbol).copied()
    }

    pub fn symbol(&self, number: u64) -> Option<&str> {
        self.symbols.get(&number).map(String::as_str)
    }

    /// Reads the labels of the file `name` as symbols, as `fstcompile` would, or else as their numbers.
    pub fn apply(
        &self,
        run: &Run,
        name: &str,
        builder: &mut Builder,
        zero_is_letter: bool,
    ) -> Result<()> {
        let texts = builder.labels.texts();
        let are_numbers = texts.iter().all(syntax::is_whole_number)
            && texts.iter().any(|label| self.number(label).is_none());
        labels::rename(run, builder, |label| {
            let number = if are_numbers { label.parse().ok() } else { self.number(label) };
            let symbol = if are_numbers {
                number.and_then(|number| self.symbol(number))
            } else {
                number.and(Some(label))
            };
            // A table that numbers the Greek letter means the letter.
            let is_spelled_empty = |symbol: &&str| {
                labels::means_empty_word(symbol) && (symbol.is_ascii() || number.unwrap_or(0) == 0)
            };
            if number == Some(0) && !zero_is_letter || is_spelled_empty(&symbol.unwrap_or(label)) {
                return Ok(None);
            }
            let missing = || {
                Error::input(
                    name,
                    format_args!(
                        "the label {} is not in the symbol table {}",
                        Quoted(label),
                        self.name
                    ),
                )
            };
            Ok(Some(Cow::Owned(syntax::unescaped(symbol.ok_or_else(missing)?).into_owned())))
        })
    }
}

/// The number comes last, so that a symbol may hold blanks, or be one.
fn entry(line: &str) -> Option<(&str, u64)> {
    let (symbol, number) = line.trim_ascii_end().rsplit_once([' ', '\t'])?;
    let symbol = if symbol == " " { symbol } else { symbol.trim_matches([' ', '\t']) };
    Some((symbol, number.parse().ok()?)).filter(|_| !symbol.is_empty())
}
