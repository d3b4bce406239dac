//! Drives the breadth-first search of a model's states, on either device.

mod relay;
mod store;

use kernels_gpu::explore::search::counter::{
    COUNT, DEADLOCKS, END, FLAGS, HEAD, LEVEL_END, LEVELS, NEW_DEADLOCKS, NEW_TRANSITIONS, TAIL,
    TRANSITIONS,
};
use kernels_gpu::explore::search::{CPU_CELLS, flag};
use kernels_gpu::explore::{Explore, ExploreWide, Program, record_cells};
pub(super) use store::Store;

use super::compile::Compiled;
use crate::device::{Buffer, Cpu, Device, Job, View};
use crate::text::counted;
use crate::{Array, Backend, Result, Run};

/// `auto` moves a search to the GPU once it has this many states, and a level of `WIDE_LEVEL`.
pub(super) const LARGE_SEARCH: u64 = 1 << 22;
pub(super) const WIDE_LEVEL: u64 = 1 << 14;

/// From so many states on, a level that the lead takes is worth a [`relay`].
const RELAYED_LEVEL: u64 = 1 << 8;

/// About the most of a model's instructions that a GPU's lead runs in one launch.
const GPU_LEAD_INSTRUCTIONS: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub run: &'a Run,
    pub compiled: &'a Compiled,
    pub stops_at_forbidden: bool,
    /// Whether to give back the states, and not only count them.
    pub keeps_states: bool,
    /// For how many levels to note where they end.
    pub noted_levels: usize,
}

/// A search ends with a level, so all of this but the order inside a level is the same on every run.
pub(super) struct Found {
    pub states: u64,
    pub transitions: u64,
    pub deadlocks: u64,
    /// The levels that were expanded. The first is the initial state.
    pub levels: usize,
    /// Whether a state of the last level fails a check.
    pub fault: bool,
    /// Whether a step led to a forbidden state.
    pub forbidden: bool,
    pub level_ends: Array<u64>,
    /// The words of each state, in the order of the search.
    pub kept: Array<u32>,
}

/// How a device shares out the work.
struct Pace {
    /// The most states that are expanded between two looks at the counters by the lead.
    slice: u64,
    lead_slice: u64,
    lead_budget: u64,
    /// The states that threads may add to the queue after it counts as full.
    slack: u64,
}

impl Pace {
    fn of<D: Device>(threads: u64, words: usize, instructions: usize, waiting: u64) -> Self {
        if D::IS_GPU {
            // A launch has a thread for each state that its slice might have.
            let slice = (4 * waiting).next_power_of_two().clamp(1 << 8, 1 << 20);
            let lead_budget = (GPU_LEAD_INSTRUCTIONS / instructions.max(1)).clamp(1, 64) as u64;
            return Self { slice, lead_slice: 1, lead_budget, slack: slice };
        }
        let slack = threads * (CPU_CELLS / record_cells(words as u32)) as u64;
        // So few states would be one thread's chunk anyway.
        let lead_slice = (1 << 18) / instructions.clamp(64, 512) as u64;
        Self { slice: threads << 15, lead_slice, lead_budget: 1 << 16, slack }
    }
}

impl Search<'_> {
    /// A model does not tell its size, so `auto` starts on the CPU and sees.
    pub fn found(&self) -> Result<Found> {
        let run = self.run;
        if cfg!(cuda)
            && run.backend() == Backend::Auto
            && let Some(found) = self.attempt(&Cpu::new(run), true)?
        {
            return Ok(found);
        }
        run.on_device(self)
    }

    /// `None` if it is a `trial`, and turns out to suit a GPU.
    fn attempt<D: Device>(&self, device: &D, mut trial: bool) -> Result<Option<Found>> {
        let mut frontier = Frontier::new(self, device)?;
        loop {
            let advanced = frontier.advance();
            let (head, states) = (frontier.counters[HEAD], frontier.counters[TAIL]);
            let so_far = || format!("found {} so far", counted(states, "state"));
            advanced.map_err(|error| error.advise(so_far()))?;
            self.run.check_states(states, "the model").map_err(|error| error.advise(so_far()))?;
            self.run.progress(states, None, "states");
            if frontier.counters[FLAGS] & flag::DONE != 0 {
                return frontier.finish().map(Some).map_err(|error| error.advise(so_far()));
            }
            if trial && states > LARGE_SEARCH && frontier.counters[LEVEL_END] - head > WIDE_LEVEL {
                if self.run.has_card() {
                    return Ok(None);
                }
                trial = false;
            }
        }
    }
}

impl Job for Search<'_> {
    type Output = Found;

    fn work(&self) -> u64 {
        u64::MAX
    }

    fn run<D: Device>(&self, device: &D) -> Result<Found> {
        Ok(self.attempt(device, false)?.expect("only a trial gives up"))
    }
}

struct Frontier<'a, D: Device> {
    search: &'a Search<'a>,
    device: &'a D,
    code: D::Shared<'a, u64>,
    tables: D::Shared<'a, u32>,
    store: Store<'a, D>,
    level_ends: D::Buffer<u64>,
    device_counters: D::Buffer<u64>,
    /// As they were last read.
    counters: Vec<u64>,
}

impl<'a, D: Device> Frontier<'a, D> {
    fn new(search: &'a Search, device: &'a D) -> Result<Self> {
        let Compiled { layout, code, .. } = search.compiled;
        let mut counters = vec![0; COUNT];
        counters[TAIL] = 1;
        Ok(Self {
            search,
            device,
            code: device.share(&code.encoded)?,
            tables: device.share(&layout.tables)?,
            store: Store::new(device, &layout.initial)?,
            level_ends: device.zeroed(search.noted_levels)?,
            device_counters: device.upload(counters.clone().into())?,
            counters,
        })
    }

    fn words(&self) -> usize {
        self.search.compiled.layout.initial.len()
    }

    /// The position of the first state that the queue still holds.
    fn oldest(&self) -> u64 {
        if self.search.keeps_states { 0 } else { self.counters[HEAD] }
    }

    /// Makes room if the last slice ran out of it, and expands some more.
    fn advance(&mut self) -> Result<()> {
        /// A GPU takes this many slices for each look by the host.
        const GPU_ROUNDS: usize = 8;
        if self.counters[FLAGS] & flag::FULL != 0 {
            self.store.grow(&self.counters, self.oldest())?;
            self.counters[FLAGS] &= !flag::FULL;
            self.counters[END] = self.counters[HEAD];
            (self.counters[NEW_TRANSITIONS], self.counters[NEW_DEADLOCKS]) = (0, 0);
            self.device.write(&mut self.device_counters, 0, &self.counters)?;
        }
        let (threads, tail) = (self.search.run.threads() as u64, self.counters[TAIL]);
        let instructions = self.code.slice().len() / 2;
        let pace = Pace::of::<D>(threads, self.words(), instructions, tail - self.counters[HEAD]);
        let held = self.oldest()..tail;
        self.store.queue.reserve(self.device, held, 2 * pace.slack)?;
        for _ in 0..if D::IS_GPU { GPU_ROUNDS } else { 1 } {
            self.launch(&pace, None)?;
            if D::IS_GPU {
                self.launch(&pace, Some(pace.slice))?;
            } else {
                self.read_counters()?;
                self.launch(&pace, Some(self.counters[END] - self.counters[HEAD]))?;
            }
        }
        self.read_counters()
    }

    fn read_counters(&mut self) -> Result<()> {
        self.counters = self.store.read_counters(&self.device_counters)?;
        Ok(())
    }

    /// Launches so many `workers`, or else the lead.
    fn launch(&mut self, pace: &Pace, workers: Option<u64>) -> Result<()> {
        let (words, search) = (self.words() as u32, self.search);
        let (code, tables) = (self.code.slice(), self.tables.slice());
        let program = Program { code, tables, words, registers: search.compiled.code.registers };
        let kernel = Explore {
            level_ends: self.level_ends.slice_mut(),
            keeps_all: search.keeps_states.into(),
            stop_flags: flag::FAULT | if search.stops_at_forbidden { flag::FORBIDDEN } else { 0 },
            slice: pace.slice,
            lead_slice: pace.lead_slice,
            lead_budget: if workers.is_some() { 0 } else { pace.lead_budget },
            degree: 1 + self.counters[TRANSITIONS] / self.counters[HEAD].max(1),
            ..self.store.kernel(program, &mut self.device_counters, pace.slack)
        };
        let is_middling =
            (RELAYED_LEVEL..=pace.lead_slice).contains(&(self.counters[TAIL] - self.counters[END]));
        if !D::IS_GPU && workers.is_none() && is_middling && search.run.threads() > 1 {
            return relay::lead(search.run, kernel);
        }
        launch(self.device, workers.unwrap_or(1) as usize, kernel)
    }

    fn finish(self) -> Result<Found> {
        let words = self.words();
        let Self { search, device, counters, store, level_ends, .. } = self;
        let mut kept = Array::default();
        if search.keeps_states {
            let (states, cells_each) = (counters[TAIL] as usize, record_cells(words as u32));
            kept = device.download({ store }.queue.cells)?;
            kept.truncate(states * cells_each);
            keep_words(&mut kept, words);
            kept.shrink_to_fit();
            kept.recount(search.run);
        }
        Ok(Found {
            states: counters[TAIL],
            transitions: counters[TRANSITIONS],
            deadlocks: counters[DEADLOCKS],
            levels: counters[LEVELS] as usize,
            fault: counters[FLAGS] & flag::FAULT != 0,
            forbidden: counters[FLAGS] & flag::FORBIDDEN != 0,
            level_ends: device.download(level_ends)?,
            kept,
        })
    }
}

pub(super) fn launch<D: Device>(device: &D, threads: usize, kernel: Explore) -> Result<()> {
    if D::IS_GPU && !kernel.is_narrow() {
        return device.launch(threads, ExploreWide(kernel));
    }
    device.launch(threads, kernel)
}

/// Drops the ids behind each state's `words`, which mean nothing without the dictionary.
pub(super) fn keep_words(records: &mut Vec<u32>, words: usize) {
    let cells_each = record_cells(words as u32);
    let states = records.len() / cells_each;
    for state in (1..states).take_while(|_| cells_each > words) {
        records.copy_within(state * cells_each..state * cells_each + words, state * words);
    }
    records.truncate(states * words);
}
