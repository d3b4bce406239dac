//! Runs several routes to one answer in turns, since each is exponentially the best somewhere.
//!
//! A runner is an `async` block that pays its [`Clock`] as it goes, and so can pause anywhere. The
//! threads always take the runner that is furthest behind. The winner is the one that finishes at
//! the earliest time on its clock, whichever finished first on the wall, so neither the route nor
//! its counts depend on the threads.

mod clock;
mod route;
#[cfg(test)]
mod tests;

use std::pin::Pin;
use std::sync::Mutex;
use std::task::{Context, Poll, Waker};

pub(crate) use clock::Clock;
pub use route::Route;

use crate::{Error, ErrorKind, Result, Run};

/// A turn is this share of a runner's work so far, within these bounds.
const TURN_SHARE: u64 = 32;
const SHORTEST_TURN: u64 = 1 << 15;
const LONGEST_TURN: u64 = 1 << 22;

/// A shorter race is over before another thread has woken.
const WORTH_THREADS: u64 = 1 << 17;

/// The lead that any runner may have, so that the threads seldom wait for each other.
const SHORTEST_LEAD: u64 = 1 << 22;

pub(crate) struct Race<'a, T> {
    run: &'a Run,
    /// What the runners [show](Clock::show).
    unit: &'static str,
    runners: Vec<Runner<'a, T>>,
    /// When the last result came, which is when new runners start.
    now: u64,
    entered: usize,
    /// The limit that stopped a runner most recently.
    failure: Option<Error>,
    failed_alone: Option<Route>,
}

struct Runner<'a, T> {
    route: Route,
    /// The order of entry, which breaks ties.
    number: usize,
    start: u64,
    handicap: u64,
    clock: Clock,
    state: State<'a, T>,
}

enum State<'a, T> {
    Running(Pin<Box<dyn Future<Output = Result<T>> + Send + 'a>>),
    Ended(Result<T>),
}

/// What the threads share while they give turns.
struct Track<'r, 'a, T> {
    waiting: Vec<&'r mut Runner<'a, T>>,
    /// A runner ended or passed the deadline, so the field must be looked at anew.
    has_changed: bool,
    found: u64,
}

/// The result of one piece of `work`, unless that would take more than the `budget`.
pub(crate) fn within<T, F: Future<Output = Result<T>>>(
    run: &Run,
    budget: u64,
    work: impl FnOnce(Clock) -> F,
) -> Result<Option<T>> {
    let clock = Clock::default();
    let mut work = std::pin::pin!(work(clock.clone()));
    clock.grant(budget);
    run.check_cancelled()?;
    match work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result.map(Some),
        Poll::Pending => Ok(None),
    }
}

/// `None` in place of a limit, for a route that has another to fall back on.
pub(crate) fn unless_limited<T>(result: Result<Option<T>>) -> Result<Option<T>> {
    result.or_else(|error| if error.kind() == ErrorKind::Limit { Ok(None) } else { Err(error) })
}

impl<'a, T: Send> Race<'a, T> {
    pub fn new(run: &'a Run, unit: &'static str) -> Self {
        Self {
            run,
            unit,
            runners: Vec::new(),
            now: 0,
            entered: 0,
            failure: None,
            failed_alone: None,
        }
    }

    /// Adds a runner. With a `handicap` of 2 it gets half the turns of one with 1.
    pub fn enter<F: Future<Output = Result<T>> + Send + 'a>(
        &mut self,
        route: Route,
        handicap: u64,
        work: impl FnOnce(Clock) -> F,
    ) {
        let (clock, number) = (Clock::default(), self.entered);
        let state = State::Running(Box::pin(work(clock.clone())));
        self.runners.push(Runner { route, number, start: self.now, handicap, clock, state });
        self.entered += 1;
    }

    /// Drops the runners of a route, with all that they hold.
    pub fn retire(&mut self, route: Route) {
        self.runners.retain(|runner| runner.route != route);
    }

    /// The next runner to finish, and its result. One that meets a limit leaves its memory to the
    /// others, and the race fails when none is left.
    pub fn next(&mut self) -> Result<(Route, T)> {
        loop {
            self.drop_failures()?;
            self.runners.sort_by_key(Runner::place);
            let Some(first) = self.runners.first() else {
                return Err(self.failure.take().expect("a race has a runner that cannot give up"));
            };
            if !first.is_running() {
                let winner = self.runners.remove(0);
                self.now = winner.time();
                let State::Ended(result) = winner.state else { unreachable!("it is not running") };
                return Ok((winner.route, result?));
            }
            let is_young = first.time() < self.now + WORTH_THREADS;
            let to_beat = self.runners.iter().find(|runner| !runner.is_running());
            let deadline = to_beat.map_or(u64::MAX, Runner::time);
            // A powerset can use all threads itself, so the others may not get far ahead of it.
            let has_powerset = self.runners.iter().any(|runner| runner.route == Route::Powerset);
            let lead = if has_powerset { SHORTEST_LEAD.max(first.time() / 8) } else { u64::MAX };
            match is_young {
                true => self.give_turns(1, deadline.min(self.now + WORTH_THREADS))?,
                false => {
                    let deadline = deadline.min(first.time().saturating_add(lead));
                    self.give_turns(self.run.threads(), deadline)?;
                }
            }
        }
    }

    /// The route that met a limit when it had all the memory to itself.
    pub fn failed_alone(&self) -> Option<Route> {
        self.failed_alone
    }

    fn drop_failures(&mut self) -> Result<()> {
        let is_alone = self.runners.len() == 1;
        let has_failed = |runner: &mut Runner<T>| matches!(runner.state, State::Ended(Err(_)));
        for runner in self.runners.extract_if(.., has_failed) {
            match runner.state {
                State::Ended(Err(error)) if error.kind() != ErrorKind::Limit => return Err(error),
                State::Ended(Err(limit)) => {
                    (self.failure, self.failed_alone) =
                        (Some(limit), is_alone.then_some(runner.route));
                }
                _ => unreachable!("it has failed"),
            }
        }
        Ok(())
    }

    /// Goes on until a runner ends, or passes the `deadline`.
    fn give_turns(&mut self, threads: usize, deadline: u64) -> Result<()> {
        let (run, unit) = (self.run, self.unit);
        let found = self.runners.iter().map(|runner| runner.clock.found()).sum();
        let may_go_on = |runner: &Runner<T>| runner.is_running() && runner.time() <= deadline;
        let waiting: Vec<_> = self.runners.iter_mut().filter(|runner| may_go_on(runner)).collect();
        let threads = threads.min(waiting.len());
        let track = Mutex::new(Track { waiting, has_changed: false, found });
        let track = || crate::run::lock(&track);
        run.for_each(0..threads, |_| {
            let mut held = track();
            while !held.has_changed {
                held.waiting.sort_by_key(|runner| std::cmp::Reverse(runner.place()));
                let runner = held.waiting.pop().expect("there are no more threads than runners");
                drop(held);
                let before = runner.clock.found();
                runner.take_turn(run);
                held = track();
                held.has_changed |= !may_go_on(runner);
                held.found = held.found + runner.clock.found() - before;
                held.waiting.push(runner);
                run.progress(held.found, None, unit);
            }
        })
    }
}

impl<T> Runner<'_, T> {
    fn time(&self) -> u64 {
        self.start + self.handicap * self.clock.spent()
    }

    fn place(&self) -> (u64, usize) {
        (self.time(), self.number)
    }

    fn is_running(&self) -> bool {
        matches!(self.state, State::Running(_))
    }

    fn take_turn(&mut self, run: &Run) {
        let State::Running(work) = &mut self.state else { return };
        self.clock.grant((self.clock.spent() / TURN_SHARE).clamp(SHORTEST_TURN, LONGEST_TURN));
        if let Err(error) = run.check_cancelled() {
            self.state = State::Ended(Err(error));
        } else if let Poll::Ready(end) = work.as_mut().poll(&mut Context::from_waker(Waker::noop()))
        {
            self.state = State::Ended(end);
        }
    }
}
