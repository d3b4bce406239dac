//! Collects an automaton from a file that calls its states by name, line by line.

use rayon::prelude::*;

use super::Input;
use super::labels::means_empty_word;
use crate::automaton::{EPSILON, Interner, StateNames};
use crate::{Builder, Engine, Error, Result};

/// What is wrong with a line. Whoever knows the line's number makes an [`Error`] of it.
pub(super) type Problem = String;
pub(super) type Parsed<T = ()> = std::result::Result<T, Problem>;

const UNSEEN: u32 = u32::MAX;

/// Until [`Self::finish`], states are numbered in the order of their first mention.
#[derive(Default)]
pub(super) struct Named {
    pub builder: Builder,
    names: Interner,
    /// What stands around the number in the first name that has one, such as "q" and "".
    pattern: Option<(Box<str>, Box<str>)>,
    /// The state of each name with that pattern, which spares hashing most names.
    by_number: Vec<u32>,
    /// The bytes held at the last check of memory.
    checked: usize,
}

impl Named {
    pub fn state(&mut self, name: &str) -> u32 {
        let Some(number) = self.number_in_pattern(name) else { return self.names.intern(name) };
        if number >= self.by_number.len() {
            if number > 4 * self.names.len() + (1 << 16) {
                return self.names.intern(name);
            }
            self.by_number.resize(number + 1, UNSEEN);
        }
        if self.by_number[number] == UNSEEN {
            self.by_number[number] = self.names.intern(name);
        }
        self.by_number[number]
    }

    fn number_in_pattern(&mut self, name: &str) -> Option<usize> {
        let (before, digits, after) = split_at_number(name)?;
        let pattern = self.pattern.get_or_insert_with(|| (before.into(), after.into()));
        let is_padded = digits.len() > 1 && digits.starts_with('0');
        if is_padded || (before, after) != (&pattern.0, &pattern.1) {
            return None;
        }
        digits.parse().ok()
    }

    /// The state called `name`, if it has been mentioned.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.names.find(name.as_bytes())
    }

    pub fn state_count(&self) -> u32 {
        self.names.len() as u32
    }

    /// The letter of a label that stands without quotes.
    pub fn letter(&mut self, label: &str) -> u32 {
        if means_empty_word(label) { EPSILON } else { self.builder.labels.intern(label) }
    }

    pub fn transition(&mut self, source: &str, letter: u32, target: &str) {
        let (source, target) = (self.state(source), self.state(target));
        self.builder.edges.push(source, letter, target);
    }

    /// Fails if there are too many states, or no room for the arrays to grow once more.
    pub fn check_size(&mut self, engine: &Engine, name: &str) -> Result<()> {
        engine.check_state_ids(self.names.len() as u64, name)?;
        let Builder { edges, labels, initial, accepting, .. } = &self.builder;
        let listed = initial.len() + accepting.len();
        let held = 12 * edges.len() + 64 * (self.names.len() + labels.len()) + 4 * listed;
        if held > self.checked + self.checked / 8 {
            self.checked = held;
            engine.check_memory(held as u128, &format!("reading more of {name}"))?;
        }
        Ok(())
    }

    /// Gives `parse` each line that is not blank, without the blanks around it.
    pub fn read_lines(
        &mut self,
        engine: &Engine,
        input: &mut Input,
        mut parse: impl FnMut(&mut Self, &str) -> Parsed,
    ) -> Result<()> {
        let (mut block, mut number, mut done) = (Vec::new(), 0, 0);
        while input.next_block(&mut block)? {
            let text = std::str::from_utf8(&block).expect("a block is UTF-8");
            for line in text.split_terminator('\n').map(str::trim) {
                number += 1;
                if !line.is_empty() {
                    parse(self, line)
                        .map_err(|problem| Error::at_line(input.name(), number, problem))?;
                }
            }
            done += block.len() as u64;
            engine.progress(done, input.size_hint(), "bytes");
            self.check_size(engine, input.name())?;
        }
        Ok(())
    }

    /// Numbers the states by the numbers in their names, so that `q7` stays 7 where it can. With no
    /// initial state the language is empty, and a new state stands for that.
    pub fn finish(mut self, engine: &Engine, name: &str) -> Builder {
        if self.builder.initial.is_empty() {
            engine.warn(format_args!("{name} has no initial state, so its language is empty"));
            let unused =
                (0..).map(|number| format!("start{number}")).find(|name| self.find(name).is_none());
            let start = self.state(&unused.unwrap_or_default());
            self.builder.initial(start);
        }
        let Self { mut builder, names, .. } = self;
        let mut names = names.into_texts();
        let number = |name: &str| split_at_number(name).and_then(|parts| parts.1.parse().ok());
        let key = |state: usize| (number(&names[state]).unwrap_or(u64::MAX), state as u32);
        let mut order: Vec<(u64, u32)> = (0..names.len()).into_par_iter().map(key).collect();
        order.par_sort_unstable();

        let mut new_state = vec![0; names.len()];
        order.iter().zip(0..).for_each(|(&(_, old), new)| new_state[old as usize] = new);
        let [sources, targets] = builder.edges.states_mut();
        for states in [sources, targets, &mut builder.initial, &mut builder.accepting] {
            states.par_iter_mut().for_each(|state| *state = new_state[*state as usize]);
        }
        builder.edges.set_largest_state(names.len() as u32 - 1);
        let sorted = order.iter().map(|&(_, old)| std::mem::take(&mut names[old as usize]));
        Builder { names: StateNames::Texts(sorted.collect()), ..builder }
    }
}

/// A name's first run of digits, and what stands before and after it.
fn split_at_number(name: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = name.split_at(name.bytes().position(|byte| byte.is_ascii_digit())?);
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    Some((before, digits, after))
}
