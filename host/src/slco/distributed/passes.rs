//! One rank's device: it expands states, and stores those that the rank owns.
//!
//! Each pass is one slice for the kernel of the search on one machine. To store or look up states, it
//! runs a program whose one step changes nothing. The ids that a state is folded into mean nothing to
//! another rank, so states come and go as their words.

use kernels_gpu::explore::search::counter::{
    COUNT, END, FLAGS, NEW_DEADLOCKS, NEW_TRANSITIONS, TAIL,
};
use kernels_gpu::explore::search::{CPU_CELLS, flag, task};
use kernels_gpu::explore::{Explore, Instruction, Op, Program, STALE, record_cells};

use super::Totals;
use crate::device::{Device, View};
use crate::slco::compile::Compiled;
use crate::slco::search::{Store, launch};
use crate::{Array, Result, Run};

pub(super) struct Passes<'a, D: Device> {
    run: &'a Run,
    device: &'a D,
    words: usize,
    registers: u32,
    code: D::Shared<'a, u64>,
    tables: D::Shared<'a, u32>,
    idle_code: D::Buffer<u64>,
    store: Store<'a, D>,
    stored: u64,
    counters: D::Buffer<u64>,
    /// The successors of a typical state.
    pub degree: u64,
}

impl<'a, D: Device> Passes<'a, D> {
    /// It has the initial state, whoever owns that.
    pub fn new(run: &'a Run, device: &'a D, compiled: &'a Compiled) -> Result<Self> {
        let Compiled { layout, code, .. } = compiled;
        Ok(Self {
            run,
            device,
            words: layout.initial.len(),
            registers: code.registers,
            code: device.share(&code.encoded)?,
            tables: device.share(&layout.tables)?,
            idle_code: device.upload(idle_code(layout.initial.len() as u16))?,
            store: Store::new(device, &layout.initial)?,
            stored: 1,
            counters: device.zeroed(COUNT)?,
            degree: 1,
        })
    }

    /// The successors of `states`, but for loops, and what their steps add to the totals.
    pub fn expand(&mut self, states: &[u32]) -> Result<(Vec<u32>, Totals)> {
        let (successors, counters) = self.pass(task::LIST, states)?;
        let totals = Totals {
            states: 0,
            transitions: counters[NEW_TRANSITIONS],
            deadlocks: counters[NEW_DEADLOCKS],
            faults: counters[FLAGS] & flag::FAULT,
            forbidden: counters[FLAGS] & flag::FORBIDDEN,
        };
        Ok((successors, totals))
    }

    /// Stores `states`, and adds those that are new to `fresh`.
    pub fn admit(&mut self, states: &[u32], fresh: &mut Array<u32>) -> Result<()> {
        let (new, _) = self.pass(task::STORE, states)?;
        self.stored += (new.len() / self.words) as u64;
        fresh.make_room(self.run, new.len())?;
        fresh.extend(new);
        Ok(())
    }

    /// Those of `states` that are not stored, in any order.
    pub fn unknown(&mut self, states: &[u32]) -> Result<Vec<u32>> {
        Ok(self.pass(task::LOOK_UP, states)?.0)
    }

    /// Puts `states` at the start of the queue. Gives those that `task` adds, and the counters.
    fn pass(&mut self, task: u64, states: &[u32]) -> Result<(Vec<u32>, Vec<u64>)> {
        let (device, words, cells) = (self.device, self.words, record_cells(self.words as u32));
        let count = (states.len() / words) as u64;
        let mut counters = vec![0; COUNT];
        if count == 0 {
            return Ok((Vec::new(), counters));
        }
        let slack = if D::IS_GPU { count } else { (self.run.threads() * CPU_CELLS / cells) as u64 };
        let degree = if task == task::LIST { self.degree } else { 1 };
        self.store.queue.reserve(device, 0..0, (1 + degree) * count + 2 * slack)?;
        if cells == words {
            device.write(&mut self.store.queue.cells, 0, states)?;
        } else {
            let mut records = self.run.filled(count as usize * cells, STALE)?;
            for (record, state) in records.chunks_mut(cells).zip(states.chunks(words)) {
                record[..words].copy_from_slice(state);
            }
            device.write(&mut self.store.queue.cells, 0, &records)?;
        }
        (counters[END], counters[TAIL]) = (count, count);
        loop {
            device.write(&mut self.counters, 0, &counters)?;
            let (code, registers) = match task {
                task::LIST => (self.code.slice(), self.registers),
                _ => (self.idle_code.slice(), words as u32 + 1),
            };
            let program =
                Program { code, tables: self.tables.slice(), words: words as u32, registers };
            let kernel = self.store.kernel(program, &mut self.counters, slack);
            let state_limit = match task {
                task::STORE => (count + kernel.state_limit).saturating_sub(self.stored),
                _ => u64::MAX,
            };
            launch(device, count as usize, Explore { task, state_limit, degree, ..kernel })?;
            let outcome = self.store.read_counters(&self.counters)?;
            if outcome[FLAGS] & flag::FULL == 0 {
                counters = outcome;
                break;
            }
            self.store.grow(&outcome, 0)?;
            // What it has stored will not be new again, so that must stay in the queue.
            counters[TAIL] = if task == task::STORE { outcome[TAIL] } else { count };
        }
        let mut added = self.store.queue.read(device, count..counters[TAIL])?;
        crate::slco::search::keep_words(&mut added, words);
        Ok((added, counters))
    }
}

/// One step from each state of so many `words` to itself, which does not count as a loop.
fn idle_code(words: u16) -> Array<u64> {
    let blank = Instruction { op: Op::Change, target: words, a: words, b: words, x: 0, y: 0 };
    let always = Instruction { op: Op::Constant, x: 1, ..blank };
    let step = Instruction { op: Op::Emit, y: words.into(), ..blank };
    let changes = (0..words).map(|word| Instruction { a: word, x: word.into(), ..blank });
    [always, step].into_iter().chain(changes).flat_map(Instruction::encode).collect()
}
