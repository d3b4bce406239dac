//! Collects an automaton from a file that calls its states by name, line by line.

use super::labels::means_empty_word;
use super::names::{Names, split_at_number};
use super::{Input, blocks};
use crate::automaton::{Letter, State, StateNames, Texts};
use crate::run::Share;
use crate::{Builder, Error, Result, Run};

/// What is wrong with a line. Whoever knows the line's number makes an [`Error`] of it.
pub(super) type Problem = String;
pub(super) type Parsed<T = ()> = std::result::Result<T, Problem>;

/// One line may list millions of states, and each word of it becomes a token and a name.
const LONG_LINE: usize = 1 << 16;
const BYTES_A_WORD: u128 = 128;

/// So many lines ahead, a target is prefetched.
const AHEAD: usize = 4;

/// Until [`Self::finish`], states are numbered in the order of their first mention.
#[derive(Default)]
pub(super) struct Named {
    pub builder: Builder,
    names: Names,
    share: Share,
    /// The number of the line that is being read.
    pub line: u64,
    /// What a reader holds besides.
    pub other_bytes: usize,
}

impl Named {
    pub fn state(&mut self, name: &str) -> u32 {
        self.names.intern(name)
    }

    /// The state called `name`, if it has been mentioned.
    pub fn find(&self, name: &str) -> Option<u32> {
        self.names.find(name)
    }

    pub fn state_count(&self) -> u32 {
        self.names.len() as u32
    }

    /// The letter of a label that stands without quotes.
    pub fn letter(&mut self, label: &str) -> Letter {
        if means_empty_word(label) { Letter::EMPTY } else { self.builder.letter(label) }
    }

    pub fn transition(&mut self, source: &str, letter: Letter, target: &str) {
        let (source, target) = (self.state(source), self.state(target));
        self.builder.edges.push(State(source), letter, State(target));
    }

    /// Fails if there are too many states, or no room for the arrays to grow once more.
    pub fn check_size(&mut self, run: &Run, name: &str) -> Result<()> {
        run.check_state_ids(self.names.len() as u64, name)?;
        let Builder { edges, labels, initial, accepting, .. } = &self.builder;
        let listed = initial.len() + accepting.len();
        let held = 12 * edges.len() + 64 * (self.names.len() + labels.len()) + 4 * listed;
        self.share.follow(run, held + self.other_bytes, || format!("reading more of {name}"))
    }

    /// Gives `parse` each line that is not blank, without the blanks around it.
    pub fn read_lines(
        &mut self,
        run: &Run,
        input: &mut Input,
        mut parse: impl FnMut(&mut Self, &str) -> Parsed,
    ) -> Result<()> {
        let (mut block, mut lines, mut done) = (Vec::new(), Vec::new(), 0);
        while input.next_block(&mut block)? {
            let text = std::str::from_utf8(&block).expect("a block is UTF-8");
            lines.clear();
            lines.extend(blocks::lines(&block));
            for (index, line) in lines.iter().enumerate() {
                if let Some(later) = lines.get(index + AHEAD) {
                    self.names.prefetch_last(&text[later.clone()]);
                }
                let line = text[line.clone()].trim();
                self.line += 1;
                if line.len() > LONG_LINE {
                    let words = memchr::memchr3_iter(b' ', b'\t', b',', line.as_bytes()).count();
                    run.check_memory(BYTES_A_WORD * words as u128, "the line")
                        .map_err(|error| error.in_line(input.name(), self.line))?;
                }
                if !line.is_empty() {
                    parse(self, line)
                        .map_err(|problem| Error::at_line(input.name(), self.line, problem))?;
                }
            }
            done += block.len() as u64;
            run.progress(done, input.size_hint(), "bytes");
            self.check_size(run, input.name())?;
        }
        Ok(())
    }

    /// Numbers the states by the numbers in their names, so that `q7` stays 7 where it can. With no
    /// initial state the language is empty, and a new state stands for that.
    pub fn finish(mut self, run: &Run, name: &str) -> Result<Builder> {
        if self.builder.initial.is_empty() {
            run.warn(format_args!("{name} has no initial state, so its language is empty"));
            let unused =
                (0..).map(|number| format!("start{number}")).find(|name| self.find(name).is_none());
            let start = self.state(&unused.unwrap_or_default());
            self.builder.initial(start);
        }
        let Self { mut builder, names, share: _share, .. } = self;
        let names = names.into_texts();
        let number = |name: &str| split_at_number(name).and_then(|parts| parts.1.parse().ok());
        let mut keys =
            run.tabulate(names.len(), |state| number(&names[state]).unwrap_or(u64::MAX))?;
        let mut order = run.tabulate(names.len(), |state| state as u32)?;
        run.sort_pairs(&mut keys, &mut order)?;

        let mut new_state = run.zeroed(names.len())?;
        order.iter().zip(0..).for_each(|(&old, new)| new_state[old as usize] = new);
        let [sources, targets] = builder.edges.states_mut();
        for states in [sources, targets, &mut builder.initial, &mut builder.accepting] {
            run.update(states, |_, state| new_state[state as usize])?;
        }
        builder.edges.set_largest_state(names.len() as u32 - 1);
        let mut sorted = Texts::default();
        for (step, &old) in order.iter().enumerate() {
            sorted.push(&names[old as usize]);
            run.check_cancelled_at(step)?;
        }
        Ok(Builder { names: StateNames::Texts(sorted), ..builder })
    }
}
