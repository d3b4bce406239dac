//! Explores a model on several ranks. A state's hash names its owner, which alone stores it.
//!
//! Each rank expands its part of a wide level and sends the successors to their owners, in bounded
//! batches. A [`narrow`] level would not repay that, so all ranks run on from it by themselves.

mod narrow;
mod passes;

use std::cell::RefCell;

use kernels_gpu::mix;
use passes::Passes;

use super::retrace::Levels;
use super::search::{LARGE_SEARCH, WIDE_LEVEL};
use super::{Exploration, Model};
use crate::device::{Cpu, Device, Job};
use crate::ranks::{self, Mail, Ranks};
use crate::text::counted;
use crate::{Array, Backend, Phase, Result, Run};

/// The most states in a narrow level.
const NARROW: u64 = 64;

/// About the words that a thread, or a card, sends in one batch.
const BATCH_WORDS: usize = 1 << 17;
const GPU_BATCH_WORDS: usize = 1 << 23;

/// All ranks get the same exploration.
pub(crate) fn explore(run: &Run, ranks: &Ranks, model: &Model) -> Result<Exploration> {
    if model.forbidden_in(&model.0.compiled.layout.initial).is_some() {
        return Ok(super::explore(run, model, false)?.0);
    }
    run.phase(Phase::Explore, || {
        let (totals, _) = Request { run, ranks, model, keeps: false }.search()?;
        let Totals { states, transitions, deadlocks, faults, forbidden } = totals;
        let mut trace = None;
        if faults + forbidden > 0 {
            let (_, history) = Request { run, ranks, model, keeps: true }
                .search()
                .map_err(|error| error.advise("this was the search for a trace"))?;
            let least_of_all = |depth: usize, own: Option<Vec<u32>>| {
                if history.is_shared[depth] {
                    return Ok(own);
                }
                let all = ranks.share(run, &own.unwrap_or_default())?;
                Ok(all.parts().filter(|state| !state.is_empty()).min().map(Vec::from))
            };
            let levels = Levels::of_rank(model, run, history.states, history.ends, &least_of_all);
            if faults > 0 {
                return Err(levels.fault());
            }
            trace = Some(levels.trace()?);
        }
        Ok(Exploration { states, transitions, deadlocks, trace })
    })
}

#[derive(Clone, Copy, Default)]
struct Totals {
    states: u64,
    transitions: u64,
    deadlocks: u64,
    faults: u64,
    forbidden: u64,
}

impl Totals {
    fn cells(self) -> [u64; 5] {
        [self.states, self.transitions, self.deadlocks, self.faults, self.forbidden]
    }

    fn add(&mut self, [states, transitions, deadlocks, faults, forbidden]: [u64; 5]) {
        self.states += states;
        self.transitions += transitions;
        self.deadlocks += deadlocks;
        self.faults += faults;
        self.forbidden += forbidden;
    }

    fn ends_search(self) -> bool {
        self.faults + self.forbidden > 0
    }
}

/// The levels, as this rank has them: its own states of a wide one, and all of a narrow one.
#[derive(Default)]
struct History {
    states: Array<u32>,
    /// Where each level but the last ends.
    ends: Array<u64>,
    is_shared: Vec<bool>,
}

struct Search<'a, D: Device> {
    run: &'a Run,
    ranks: &'a Ranks,
    model: &'a Model,
    passes: Passes<'a, D>,
    /// This rank's states of the level that is next, and how many all ranks have.
    level: Array<u32>,
    width: u64,
    totals: Totals,
    history: Option<History>,
    /// How many states the next run from a narrow level may try.
    reach: usize,
}

struct Request<'a> {
    run: &'a Run,
    ranks: &'a Ranks,
    model: &'a Model,
    /// Whether the history is wanted.
    keeps: bool,
}

impl Request<'_> {
    /// A model does not tell its size, so `auto` starts on the CPUs and sees.
    fn search(&self) -> Result<(Totals, History)> {
        if self.ranks.all(self.run.backend() == Backend::Auto)?
            && let Some(found) = self.attempt(&Cpu::new(self.run), true)?
        {
            return Ok(found);
        }
        self.ranks.on_devices(self.run, self)
    }

    /// `None` if it is a `trial`, and turns out to suit the ranks' cards.
    fn attempt<D: Device>(&self, device: &D, mut trial: bool) -> Result<Option<(Totals, History)>> {
        let Self { run, ranks, model, keeps } = *self;
        let initial = &model.0.compiled.layout.initial;
        let owns_initial = owner(ranks.count, initial) == ranks.own;
        let mut search = Search {
            run,
            ranks,
            model,
            passes: Passes::new(run, device, &model.0.compiled)?,
            level: initial.iter().copied().filter(|_| owns_initial).collect(),
            width: 1,
            totals: Totals { states: 1, ..Totals::default() },
            history: keeps.then(History::default),
            reach: 0,
        };
        while search.width > 0 && !search.totals.ends_search() {
            let advanced =
                if search.width > NARROW { search.expand_wide() } else { search.run_on() };
            let states = search.totals.states;
            (advanced.and_then(|()| run.check_states(states, "the model"))).map_err(|error| {
                error.advise(format!("found {} so far", counted(states, "state")))
            })?;
            run.progress(states, None, "states");
            if trial && states > LARGE_SEARCH && search.width > WIDE_LEVEL * ranks.count as u64 {
                if ranks.all(run.has_card())? {
                    return Ok(None);
                }
                trial = false;
            }
        }
        let last = std::mem::take(&mut search.level);
        search.remember(&last, false)?;
        let mut history = search.history.unwrap_or_default();
        history.ends.pop();
        Ok(Some((search.totals, history)))
    }
}

impl Job for Request<'_> {
    type Output = (Totals, History);

    fn work(&self) -> u64 {
        u64::MAX
    }

    fn run<D: Device>(&self, device: &D) -> Result<Self::Output> {
        Ok(self.attempt(device, false)?.expect("only a trial gives up"))
    }
}

#[inline(always)]
fn owner(count: usize, state: &[u32]) -> usize {
    let step = |hash: u64, &word: &u32| {
        (hash ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
    };
    ranks::owner(mix(state.iter().fold(1, step)), count)
}

/// Adds each of `states` to the part of its owner.
fn deal(states: &[u32], words: usize, parts: &mut [Vec<u32>]) {
    let count = parts.len();
    if words == 2 {
        states.as_chunks::<2>().0.iter().for_each(|it| parts[owner(count, it)].extend(*it));
    } else {
        states.chunks(words).for_each(|it| parts[owner(count, it)].extend_from_slice(it));
    }
}

impl<D: Device> Search<'_, D> {
    fn remember(&mut self, level: &[u32], is_shared: bool) -> Result<()> {
        let Some(history) = &mut self.history else { return Ok(()) };
        history.states.make_room(self.run, level.len())?;
        history.states.extend_from_slice(level);
        history.ends.make_room(self.run, 1)?;
        history.ends.push((history.states.len() / self.model.words()) as u64);
        history.is_shared.push(is_shared);
        Ok(())
    }

    fn expand_wide(&mut self) -> Result<()> {
        let level = std::mem::take(&mut self.level);
        self.remember(&level, false)?;
        let (run, ranks, words) = (self.run, self.ranks, self.model.words());
        let degree = 1 + self.totals.transitions / (self.totals.states - self.width).max(1);
        let most_words = if D::IS_GPU { GPU_BATCH_WORDS } else { BATCH_WORDS * run.threads() };
        let batch = (most_words / words / degree as usize).max(1) * words;
        self.passes.degree = degree;
        let (passes, mut own) = (RefCell::new(&mut self.passes), Totals::default());
        let write = |states: &[u32], parts: &mut [Vec<u32>]| {
            let (successors, totals) = passes.borrow_mut().expand(states)?;
            own.add(totals.cells());
            if run.threads() == 1 {
                deal(&successors, words, parts);
                return Ok(());
            }
            let dealt = run.map(successors.chunks(BATCH_WORDS / 4 / words * words), |states| {
                let mut parts = vec![Vec::new(); parts.len()];
                deal(states, words, &mut parts);
                parts
            })?;
            run.for_each(parts.iter_mut().enumerate(), |(rank, part)| {
                dealt.iter().for_each(|more| part.extend_from_slice(&more[rank]));
            })
        };
        let next = &mut self.level;
        let read = |mail: &Mail<u32>| passes.borrow_mut().admit(&mail.cells, next).map(|()| true);
        ranks.in_batches(run, level.chunks(batch), write, read)?;

        own.states = (self.level.len() / words) as u64;
        let before = self.totals.states;
        ranks
            .share(run, &own.cells())?
            .cells
            .as_chunks()
            .0
            .iter()
            .for_each(|&it| self.totals.add(it));
        (self.width, self.reach) = (self.totals.states - before, 0);
        Ok(())
    }
}
