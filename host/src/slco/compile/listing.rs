//! A program under construction, in which every value has an instruction of its own.

use std::collections::HashMap;

use kernels_gpu::explore::Op;

use super::interval::Interval;

/// An instruction is shared only with uses this near, which keeps the registers few.
const REACH: usize = 128;
/// The most instructions that may be asked for, shared or not.
const MOST_WORK: usize = 1 << 23;

/// The result of the line with this index. The first lines stand for the words of the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value(pub u32);

/// An instruction whose operands are values. A jump's `x` is a line.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Line {
    pub op: Op,
    pub operands: [Option<Value>; 3],
    pub x: u32,
    pub y: u32,
}

impl Line {
    pub fn new(op: Op, values: &[Value], x: u32, y: u32) -> Self {
        Self { op, operands: std::array::from_fn(|index| values.get(index).copied()), x, y }
    }
}

/// Lines that a batch may skip, from this one on.
#[must_use]
pub(super) struct Region(Option<usize>);

pub(super) struct Listing {
    pub words: usize,
    pub lines: Vec<Line>,
    /// What each line can give, in any state and whatever the guards before it say.
    intervals: Vec<Interval>,
    /// The lines that may be shared, each with its value and the line of its last use.
    recent: HashMap<Line, (Value, usize), foldhash::fast::RandomState>,
    work: usize,
}

impl Listing {
    pub fn new(words: usize) -> Self {
        let lines = vec![Line::new(Op::Constant, &[], 0, 0); words];
        Self {
            words,
            lines,
            intervals: vec![Interval::ANY; words],
            recent: HashMap::default(),
            work: 0,
        }
    }

    /// Whether the program is too long. Its lines then mean nothing.
    pub fn is_full(&self) -> bool {
        self.work > MOST_WORK
    }

    pub fn line(&self, value: Value) -> Line {
        self.lines[value.0 as usize]
    }

    pub fn interval(&self, value: Value) -> Interval {
        self.intervals[value.0 as usize]
    }

    /// The number that `value` is in every state.
    pub fn known(&self, value: Value) -> Option<i32> {
        self.interval(value).single()
    }

    pub fn constant(&mut self, number: i32) -> Value {
        self.compute(Line::new(Op::Constant, &[], number as u32, 0), Interval::only(number))
    }

    /// The value of a line that has no other effect, and whose results lie in `results`.
    pub fn compute(&mut self, mut line: Line, results: Interval) -> Value {
        if let Some(number) = results.single() {
            line = Line::new(Op::Constant, &[], number as u32, 0);
        }
        let now = self.lines.len();
        if self.recent.len() > 16 * REACH {
            self.recent.retain(|_, (_, used)| now - *used <= REACH);
        }
        let value = match self.recent.get(&line) {
            Some(&(value, used)) if now - used <= REACH => value,
            _ => self.push(line, results),
        };
        self.work += 1;
        self.recent.insert(line, (value, now));
        value
    }

    /// Adds a line that has an effect and no value.
    pub fn act(&mut self, line: Line) {
        self.work += 1;
        self.push(line, Interval::ANY);
    }

    /// [`Self::act`], for a line that does nothing unless its first operand holds.
    pub fn report(&mut self, op: Op, operands: &[Value], x: u32) {
        if self.known(operands[0]) != Some(0) {
            self.act(Line::new(op, operands, x, 0));
        }
    }

    fn push(&mut self, line: Line, results: Interval) -> Value {
        self.lines.push(line);
        self.intervals.push(results);
        Value(self.lines.len() as u32 - 1)
    }

    /// Starts lines that are skipped unless some state has `condition`.
    pub fn only_if(&mut self, condition: Value) -> Region {
        if self.known(condition) == Some(1) {
            return Region(None);
        }
        self.act(Line::new(Op::JumpUnless, &[condition], 0, 0));
        Region(Some(self.lines.len()))
    }

    /// The values of the region may not be used after this.
    pub fn end(&mut self, region: Region) {
        let Region(Some(start)) = region else { return };
        self.lines[start - 1].x = self.lines.len() as u32;
        self.recent.retain(|_, (value, _)| (value.0 as usize) < start);
    }

    /// Starts a loop, and gives the number of its turn, which the caller keeps from passing `last`.
    pub fn start_loop(&mut self, last: i32) -> Value {
        self.push(Line::new(Op::Constant, &[], 0, 0), Interval::new(0, last.into()))
    }

    /// Goes on to the next turn. The loop ends by skipping this.
    pub fn repeat(&mut self, turn: Value) {
        self.act(Line::new(Op::Repeat, &[turn], turn.0 + 1, 0));
    }
}
