//! Parallel work between an ordered source and an ordered sink, such as a file being parsed.
//!
//! Each thread takes a piece, works on it while it is still in its cache, and hands it in. Whoever
//! hands in the piece that is due commits it and any that waited for it, so no thread waits its turn.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex};
use std::time::{Duration, Instant};

use super::Run;
use super::threads::lock;
use crate::{Error, Result};

impl Run {
    /// Runs `fill`, `work` and `commit` on reused slots until `fill` returns false or a step fails.
    ///
    /// `fill` and `commit` run one at a time and in the same order.
    pub fn pipeline<S: Default + Send>(
        &self,
        mut fill: impl FnMut(&mut S) -> Result<bool> + Send,
        work: impl Fn(&mut S) + Sync,
        mut commit: impl FnMut(&mut S) -> Result<()> + Send,
    ) -> Result<()> {
        let mut fill = |slot: &mut S| self.check_cancelled().and_then(|()| fill(slot));
        // Only a second piece is worth other threads.
        let mut slot = S::default();
        if !fill(&mut slot)? {
            return Ok(());
        }
        work(&mut slot);
        commit(&mut slot)?;
        if !fill(&mut slot)? {
            return Ok(());
        }
        let (mut filling, mut committing) = (Duration::ZERO, Duration::ZERO);
        let fill = |slot: &mut S| timed(&mut filling, || fill(slot));
        let commit = |slot: &mut S| timed(&mut committing, || commit(slot));
        let pipeline = Pipeline {
            source: Mutex::new(Source { fill, filled: 1, end: None }),
            commit: Mutex::new(commit),
            slots: Mutex::new(Slots {
                free: (1..3 * self.threads()).map(|_| S::default()).collect(),
                finished: BTreeMap::new(),
                committed: 0,
                stopped: false,
                failure: None,
            }),
            slot_freed: Condvar::new(),
        };
        let second = Mutex::new(Some((0, slot)));
        self.threads.together(usize::MAX, &|| {
            let filled = lock(&second).take();
            pipeline.serve(filled, &work);
        })?;
        // A piece that failed came before whatever failed in the source.
        let failure = lock(&pipeline.slots).failure.take();
        let end = lock(&pipeline.source).end.take();
        drop(pipeline);
        self.threads.clock.deduct(filling.max(committing));
        failure.map(Err).or(end).unwrap_or(Ok(()))
    }
}

fn timed<T>(total: &mut Duration, step: impl FnOnce() -> T) -> T {
    let (started, outcome) = (Instant::now(), step());
    *total += started.elapsed();
    outcome
}

struct Pipeline<S, F, C> {
    source: Mutex<Source<F>>,
    commit: Mutex<C>,
    slots: Mutex<Slots<S>>,
    slot_freed: Condvar,
}

struct Source<F> {
    fill: F,
    filled: u64,
    end: Option<Result<()>>,
}

struct Slots<S> {
    free: Vec<S>,
    /// Pieces that wait for an earlier one, by their numbers.
    finished: BTreeMap<u64, S>,
    committed: u64,
    /// No more pieces are to be started.
    stopped: bool,
    failure: Option<Error>,
}

impl<S, F: FnMut(&mut S) -> Result<bool>, C: FnMut(&mut S) -> Result<()>> Pipeline<S, F, C> {
    fn serve(&self, mut filled: Option<(u64, S)>, work: &impl Fn(&mut S)) {
        let _stop_on_leaving = Stop(&self.slots, &self.slot_freed);
        while let Some((number, mut slot)) = filled.take().or_else(|| self.next_piece()) {
            work(&mut slot);
            self.hand_in(number, slot);
        }
    }

    fn next_piece(&self) -> Option<(u64, S)> {
        let must_wait = |slots: &mut Slots<S>| slots.free.is_empty() && !slots.stopped;
        let mut slots = self.slot_freed.wait_while(lock(&self.slots), must_wait).ok()?;
        let mut slot = slots.free.pop().filter(|_| !slots.stopped)?;
        drop(slots);
        let mut source = lock(&self.source);
        if source.end.is_none() {
            match (source.fill)(&mut slot) {
                Ok(true) => source.filled += 1,
                end => source.end = Some(end.map(drop)),
            }
        }
        source.end.is_none().then(|| (source.filled - 1, slot))
    }

    fn hand_in(&self, number: u64, slot: S) {
        let mut slots = lock(&self.slots);
        slots.finished.insert(number, slot);
        // While a piece is being committed it is in neither list, so nobody else finds one due.
        while let Some(mut slot) = {
            let due = slots.committed;
            slots.finished.remove(&due)
        } {
            drop(slots);
            let outcome = (lock(&self.commit))(&mut slot);
            slots = lock(&self.slots);
            if let Err(failure) = outcome {
                (slots.failure, slots.stopped) = (Some(failure), true);
                return;
            }
            slots.committed += 1;
            slots.free.push(slot);
            self.slot_freed.notify_one();
        }
    }
}

/// A thread leaves at the end of the source, after a failure, or by a panic. Then all should.
struct Stop<'a, S>(&'a Mutex<Slots<S>>, &'a Condvar);

impl<S> Drop for Stop<'_, S> {
    fn drop(&mut self) {
        lock(self.0).stopped = true;
        self.1.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Squares 1, 2, … on eight threads, until the source ends or either end fails.
    fn squares(source_fails_at: u64, sink_fails_at: u64) -> (Vec<u64>, Result<()>) {
        let (mut next, mut committed) = (0, Vec::new());
        let fill = |slot: &mut u64| {
            next += 1;
            *slot = next;
            if next == source_fails_at { Err(Error::usage("source")) } else { Ok(next <= 5000) }
        };
        let commit = |slot: &mut u64| {
            committed.push(*slot);
            if committed.len() as u64 == sink_fails_at { Err(Error::usage("sink")) } else { Ok(()) }
        };
        let outcome = Run::on_cpu(8).pipeline(fill, |slot| *slot *= *slot, commit);
        (committed, outcome)
    }

    #[test]
    fn pieces_are_committed_in_order_up_to_the_first_failure() {
        for (source_fails_at, sink_fails_at, count, error) in
            [(0, 0, 5000, None), (700, 0, 699, Some("source")), (701, 700, 700, Some("sink"))]
        {
            let (committed, outcome) = squares(source_fails_at, sink_fails_at);
            assert_eq!(committed, (1..=count).map(|number| number * number).collect::<Vec<_>>());
            assert_eq!(outcome.err().map(|error| error.to_string()).as_deref(), error);
        }
    }
}
