//! Parses a block of lines whose state numbers may have more than 32 bits.

use super::block::parse_block;
use super::lines::{MARK, letter};
use super::{ACCEPT, syntax};
use crate::formats::blocks::{self, Block};

/// The sum of two state numbers still has 64 bits.
pub(super) const LARGEST_STATE: u64 = 1 << 62;

/// State numbers. Without `high` halves, those are 0.
#[derive(Clone, Copy)]
pub(crate) struct Halves<'a> {
    pub low: &'a [u32],
    pub high: &'a [u32],
}

/// What some lines say.
pub(crate) struct Lines<'a> {
    /// The source of each run of transitions, and where that starts in `letters` and `targets`.
    pub sources: Halves<'a>,
    pub starts: &'a [u64],
    /// Their places among the labels, of which there are so many by now.
    pub letters: &'a [u32],
    pub labels: usize,
    pub targets: Halves<'a>,
    /// The states that are marked as accepting.
    pub marks: Halves<'a>,
    /// No state of a transition is above this.
    pub largest: u64,
}

#[derive(Default)]
pub(super) struct Parsed {
    pub block: Block<()>,
    pub problem: Option<String>,
    /// If the parser of a single process refused the block: all but its letters.
    wide: Option<WideLines>,
}

/// States as their low and their high halves.
#[derive(Default)]
struct WideLines {
    sources: [Vec<u32>; 2],
    starts: Vec<u64>,
    targets: [Vec<u32>; 2],
    marks: [Vec<u32>; 2],
    largest: u64,
}

impl Parsed {
    pub fn parse(&mut self) {
        let restart = |block: &mut Block<()>| {
            block.edges.clear();
            block.accepting.clear();
            block.lines = 0;
        };
        (self.problem, self.wide) = (None, None);
        restart(&mut self.block);
        if parse_block(&mut self.block).is_err() {
            restart(&mut self.block);
            self.problem = self.wide.insert(WideLines::default()).parse(&mut self.block).err();
        }
    }

    pub fn lines(&self, labels: usize) -> Lines<'_> {
        let Block { edges, accepting, .. } = &self.block;
        let letters = &edges.letters;
        if let Some(WideLines { sources, starts, targets, marks, largest }) = &self.wide {
            let [sources, targets, marks] =
                [sources, targets, marks].map(|[low, high]| Halves { low, high });
            return Lines { sources, starts, letters, labels, targets, marks, largest: *largest };
        }
        let (sources, starts, targets) = edges.as_slices();
        let [sources, targets, marks] =
            [sources, targets, accepting].map(|low| Halves { low, high: &[] });
        let largest = edges.largest_state().into();
        Lines { sources, starts, letters, labels, targets, marks, largest }
    }
}

impl WideLines {
    fn parse(&mut self, block: &mut Block<()>) -> Result<(), String> {
        let Block { text, edges, labels, lines, .. } = block;
        let push = |[low, high]: &mut [Vec<u32>; 2], state: u64| {
            low.push(state as u32);
            high.push((state >> 32) as u32);
        };
        let mut last_source = None;
        for line in blocks::lines(text).map(|line| String::from_utf8_lossy(&text[line])) {
            if !line.trim().is_empty() {
                let (source, spelling, target) = syntax::transition(&line, LARGEST_STATE)?;
                let letter = letter(labels, spelling.as_bytes())?;
                if letter == MARK && source == target {
                    push(&mut self.marks, source);
                } else {
                    if last_source.replace(source) != Some(source) {
                        push(&mut self.sources, source);
                        self.starts.push(edges.letters.len() as u64);
                    }
                    let letter =
                        if letter == MARK { labels.letter(ACCEPT.as_bytes()) } else { letter };
                    edges.letters.push(letter.0);
                    push(&mut self.targets, target);
                    self.largest = self.largest.max(source).max(target);
                }
            }
            *lines += 1;
        }
        Ok(())
    }
}
