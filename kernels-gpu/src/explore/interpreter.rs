//! Runs a program over a batch of states.

use core::ops::Range;

use super::{Instruction, Lanes, Op, Program, Registers, IMMEDIATE};
use crate::ring::Ring;

/// Takes what a program finds.
#[allow(unused_variables)]
pub trait Sink {
    /// The states `firing` take a step, which leaves all but `moving` as they are. Returns whether
    /// to go on.
    fn emit<const WIDTH: usize, const BLOCKS: usize>(
        &mut self,
        step: &Step<WIDTH, BLOCKS>,
        firing: Lanes,
        moving: Lanes,
    ) -> bool;

    /// The model's check `check` fails in the states `failing`, in the first of them on `value`.
    fn fault(&mut self, failing: Lanes, check: u32, value: i32) {}

    /// A loop of so many `instructions` takes another turn. Returns whether to go on.
    #[inline(always)]
    fn repeat(&mut self, instructions: usize) -> bool {
        true
    }

    /// Some state has a forbidden successor.
    fn forbidden(&mut self) {}

    /// Some state takes `part` of the model in its next step.
    fn note(&mut self, part: u32) {}

    /// Whether [`Self::note`] is worth its time.
    const TAKES_NOTES: bool = false;
}

/// Consecutive states of a queue, and the program to run on them.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub program: Program<'a>,
    pub queue: Ring<'a, u32>,
    /// The position of the first state in the queue.
    pub first: usize,
    /// From 1 to the registers' capacity.
    pub states: usize,
}

/// One `Emit` of a program, as it runs.
pub struct Step<'a, const WIDTH: usize, const BLOCKS: usize> {
    pub label: u32,
    pub(super) batch: &'a Batch<'a>,
    pub(super) registers: &'a Registers<WIDTH, BLOCKS>,
    /// Where its `Change` instructions are.
    pub(super) changes: Range<usize>,
}

impl<const WIDTH: usize, const BLOCKS: usize> Step<'_, WIDTH, BLOCKS> {
    /// Writes the words of the state that this step leads to from the one at `lane`.
    #[inline(always)]
    pub fn successor(&self, lane: usize, words: &mut [u32]) {
        for (index, word) in words.iter_mut().enumerate() {
            *word = self.registers.get(index as u16, lane);
        }
        for change in self.changes.clone() {
            let change = self.batch.program.instruction(change);
            words[change.x as usize] = self.registers.get(change.a, lane);
        }
    }
}

impl Batch<'_> {
    /// Tells `sink` of every step, and returns the number of states that have none.
    #[inline(always)]
    pub fn run<S: Sink, const WIDTH: usize, const BLOCKS: usize>(
        &self,
        registers: &mut Registers<WIDTH, BLOCKS>,
        sink: &mut S,
    ) -> u32 {
        registers.start(self.states);
        self.load(registers);
        let (mut stuck, mut next) = (registers.all(), 0);
        while next < self.program.instructions() {
            let instruction = self.program.instruction(next);
            let Instruction { op, a, b, x, y, .. } = instruction;
            next += 1;
            match op {
                Op::JumpUnless => {
                    if !registers.any(a) {
                        next = x as usize;
                    }
                }
                Op::Repeat => {
                    registers.map(a, [a; 3], |a, _, _| a.wrapping_add(1));
                    if !sink.repeat(next - x as usize) {
                        break;
                    }
                    next = x as usize;
                }
                Op::Fault | Op::Forbidden | Op::Note => {
                    if (op != Op::Note || S::TAKES_NOTES) && registers.any(a) {
                        report(instruction, registers, sink);
                    }
                }
                Op::Emit => {
                    let firing = registers.having(a);
                    let moving = if a == b { firing.0 } else { firing.0 & registers.having(b).0 };
                    let changes = next..next + y as usize;
                    stuck.0 &= !firing.0;
                    next = changes.end;
                    let step = Step { label: x, batch: self, registers, changes };
                    if !sink.emit(&step, firing, Lanes(moving)) {
                        break;
                    }
                }
                _ => self.compute(instruction, registers),
            }
        }
        stuck.count()
    }

    #[inline(always)]
    fn load<const WIDTH: usize, const BLOCKS: usize>(
        &self,
        registers: &mut Registers<WIDTH, BLOCKS>,
    ) {
        let Self { queue, first, states, .. } = *self;
        let start = first & queue.mask;
        if WIDTH > 1 && queue.cells_each == 2 && start + (states - 1) <= queue.mask {
            let cells = queue.cells.part(2 * start..2 * (start + states));
            registers.fill(0, |_, lane| cells.get(2 * lane));
            return registers.fill(1, |_, lane| cells.get(2 * lane + 1));
        }
        for word in 0..self.program.words as usize {
            registers.fill(word as u16, |_, lane| queue.get(first + lane, word));
        }
    }

    #[inline(always)]
    fn compute<const WIDTH: usize, const BLOCKS: usize>(
        &self,
        Instruction { op, target, a, b, x, y }: Instruction,
        registers: &mut Registers<WIDTH, BLOCKS>,
    ) {
        // Each operation gets loops of its own, which the compiler turns into vector instructions.
        macro_rules! dispatch {
            ($($vector:ident),*; $($other:pat => $work:expr),* $(,)?) => {
                match op {
                    $(Op::$vector if b == IMMEDIATE => {
                        registers.map(target, [a; 3], |a, _, _| Op::$vector.apply(a, x))
                    }
                    Op::$vector => registers.map(target, [a, b, b], |a, b, _| Op::$vector.apply(a, b)),)*
                    $($other => $work),*
                }
            };
        }
        let right = |registers: &Registers<WIDTH, BLOCKS>, lane| match b {
            IMMEDIATE => x,
            _ => registers.get(b, lane),
        };
        dispatch!(
            Add, Subtract, Multiply, And, Or, Xor, ShiftLeft, ShiftRight,
            Equal, Unequal, Less, AtMost, Greater, AtLeast;
            Op::Constant => registers.map(target, [0; 3], |_, _, _| x),
            Op::Field => registers.map(target, [a; 3], |a, _, _| a >> (x % 32) & y),
            Op::Mask => registers.map(target, [a; 3], |a, _, _| a & x ^ y),
            Op::Matches => registers.map(target, [a; 3], |a, _, _| (a & x == y) as u32),
            Op::Deposit => registers.map(target, [a, b, b], |a, b, _| a & !y | b.rotate_left(x) & y),
            Op::Select => registers.map(target, [a, b, x as u16], |a, b, c| if a != 0 { b } else { c }),
            Op::Wrap => registers.map(target, [a; 3], |a, _, _| {
                a.wrapping_add(x).min(a.wrapping_add(x.wrapping_sub(y)))
            }),
            Op::Lookup => registers.fill(target, |registers, lane| {
                self.program.tables.get(x as usize + registers.get(a, lane).min(y) as usize)
            }),
            Op::Divide => registers.fill(target, |registers, lane| {
                Op::Divide.apply(registers.get(a, lane), right(registers, lane))
            }),
            Op::Remainder => registers.fill(target, |registers, lane| {
                Op::Remainder.apply(registers.get(a, lane), right(registers, lane))
            }),
            _ => registers.fill(target, |registers, lane| {
                Op::Power.apply(registers.get(a, lane), right(registers, lane))
            }),
        )
    }
}

#[inline(always)]
fn report<const WIDTH: usize, const BLOCKS: usize>(
    Instruction { op, a, b, x, .. }: Instruction,
    registers: &Registers<WIDTH, BLOCKS>,
    sink: &mut impl Sink,
) {
    match op {
        Op::Fault => {
            let failing = registers.having(a);
            sink.fault(failing, x, registers.get(b, failing.first()) as i32);
        }
        Op::Forbidden => sink.forbidden(),
        _ => sink.note(x),
    }
}
