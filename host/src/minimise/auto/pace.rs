//! Decides, from how the number of classes grows, whether more rounds will pay.
//!
//! Nothing here can change the result, only the time that it takes.

use super::probe;
use crate::Automaton;
use crate::automaton::Transitions;
use crate::partition::FULL_SAMPLE;

/// Doubling keeps two columns a letter, and makes a round about three times as dear.
const MAX_DOUBLED_LETTERS: usize = 4;

/// This many rounds cost a fraction of what the worklist would, so they are worth a try.
const MAX_SLOW_ROUNDS: usize = 48;

/// After so many rounds, growth has been slow and may have a long tail.
const TAIL_ROUNDS: std::ops::Range<usize> = 6..MAX_SLOW_ROUNDS;

/// Among so many hashes, hardly two collide and so seem to split.
const FEW_CLASSES: usize = 1 << 16;

/// Growth below this may be the noise of the estimates.
const NOISE: f64 = 1.05;

/// Growth by this much a round reaches any size in O(log n) rounds.
const FAST: f64 = 1.4;

/// Growth that changes by less than this factor from one round to the next is taken to go on.
const STEADY: f64 = 1.2;

/// A sample of so many classes tells steady growth from none.
const SMALL_SAMPLE: usize = 256;

/// An automaton with more breadth-first levels than this is unlikely to yield to slow rounds.
pub const DEEP: usize = 1 << 10;

/// On a GPU, one round's launch and wait outlast the whole worklist of so few states.
const TINY: usize = 256;

/// Distances to rare states are tried so often, and only among so many states.
const RARE_TRIES: usize = 3;
const RARE_STATES: usize = 1 << 12;

/// A probe pays only in a table of so many rows.
const PROBED_STATES: usize = 1 << 15;

pub(super) enum Step {
    Rounds(usize),
    /// One round, on the letters that a sample needs.
    Probe,
    Distances,
    StartDoubling,
    Check,
}

pub(super) struct Pace<'a> {
    dfa: &'a Automaton,
    /// Then several rounds are queued before their estimates are read.
    on_gpu: bool,
    /// The estimated number of classes after each round.
    estimates: Vec<f64>,
    /// Rounds go on at least until there have been so many.
    committed: usize,
    doubling: bool,
    failed_checks: usize,
    /// Whether the rounds so far have gained much each, so that a sample shows what the next needs.
    may_probe: bool,
    /// The tries that are left for distances to rare states, and whether the next may be made.
    rare_tries: usize,
    rare: Rare,
    pub is_deep: bool,
}

#[derive(PartialEq, Eq)]
enum Rare {
    /// The last try found nothing, or there are no more.
    Spent,
    Possible,
    Due,
}

enum Trend {
    Growing,
    /// It grows, but too slowly to wait for.
    Creeping,
    Settled,
}

impl<'a> Pace<'a> {
    pub fn new(dfa: &'a Automaton, on_gpu: bool) -> Self {
        let (estimates, is_deep) = (Vec::new(), is_deep(&dfa.transitions));
        let is_wide = dfa.transitions.is_dense() && dfa.alphabet.len() >= 2 * probe::SHARE;
        Self {
            dfa,
            on_gpu,
            estimates,
            committed: 2,
            doubling: false,
            failed_checks: 0,
            may_probe: !on_gpu && is_wide && dfa.state_count() >= PROBED_STATES && !is_deep,
            rare_tries: RARE_TRIES,
            // A GPU's rounds are cheap beside the host's sweeps.
            rare: if on_gpu || dfa.state_count() < RARE_STATES {
                Rare::Spent
            } else {
                Rare::Possible
            },
            is_deep,
        }
    }

    pub fn rounds(&self) -> usize {
        self.estimates.len()
    }

    pub fn classes(&self) -> usize {
        self.estimates.last().map_or(1, |&estimate| estimate as usize)
    }

    /// The classes so far, and how many of them the next estimates should sample. A GPU pays a
    /// sector for each hash in those.
    pub fn sampling(&self) -> [usize; 2] {
        let sample = match self.rounds_left() {
            Some(_) => SMALL_SAMPLE,
            // A look for splits makes up for a rough estimate.
            None if self.may_have_tail() => FULL_SAMPLE / 16,
            None => FULL_SAMPLE,
        };
        [self.classes(), sample]
    }

    pub fn note(&mut self, estimates: Vec<f64>) {
        let before = self.classes() as f64;
        self.estimates.extend(estimates);
        self.may_probe &= self.classes() as f64 >= before * NOISE;
    }

    /// After a round on few letters, whose lack of gain would prove nothing.
    pub fn note_cheap(&mut self, estimates: Vec<f64>) {
        self.note(estimates);
        if !self.may_probe {
            self.committed = self.rounds() + 1;
        }
    }

    pub fn next_step(&mut self) -> Step {
        let letters = self.dfa.alphabet.len();
        if self.skips_rounds() {
            return Step::Check;
        }
        if self.rare == Rare::Due {
            return self.try_rare();
        }
        if letters == 1 && !self.doubling {
            return self.start_doubling();
        }
        if self.rounds() < self.committed {
            return self.more_rounds(if self.on_gpu { self.committed - self.rounds() } else { 1 });
        }
        let batch = if self.on_gpu { 2 + self.rounds() / 8 } else { 1 };
        match self.trend() {
            Trend::Creeping if self.rare == Rare::Possible => self.try_rare(),
            Trend::Growing => self.more_rounds(batch.min(self.rounds_left().unwrap_or(batch))),
            Trend::Creeping if letters <= MAX_DOUBLED_LETTERS && !self.doubling => {
                self.start_doubling()
            }
            Trend::Creeping | Trend::Settled => Step::Check,
        }
    }

    /// After a failed check: whether a few more rounds are likely to be cheaper than the worklist.
    pub fn tries_again(&mut self) -> bool {
        if self.skips_rounds() {
            return false;
        }
        if self.is_deep && self.rare == Rare::Possible {
            self.rare = Rare::Due;
            self.committed = self.rounds() + 1;
            return true;
        }
        (self.failed_checks, self.may_probe) = (self.failed_checks + 1, false);
        self.committed = self.rounds() + 2 + self.rounds() / 4;
        let is_shallow = !self.is_deep && self.committed <= MAX_SLOW_ROUNDS;
        let most_failures = if is_shallow { 3 } else { 1 };
        self.failed_checks <= most_failures && matches!(self.trend(), Trend::Settled)
    }

    /// Whether classes too few for the estimates may still be splitting off, and it is cheaper to
    /// look for that than to fail a check.
    pub fn may_have_tail(&self) -> bool {
        let are_few = self.classes() <= FEW_CLASSES.min(self.dfa.state_count() / 4);
        !self.on_gpu && !self.is_deep && are_few && TAIL_ROUNDS.contains(&self.rounds())
    }

    pub fn note_splits(&mut self) {
        (self.committed, self.may_probe) = (self.rounds() + 2, false);
    }

    /// Distances to rare states have told more states apart, so another try may too.
    pub fn note_distances(&mut self) {
        self.rare = if self.rare_tries > 0 { Rare::Possible } else { Rare::Spent };
        self.committed = self.rounds() + 2;
    }

    fn more_rounds(&self, count: usize) -> Step {
        if self.may_probe { Step::Probe } else { Step::Rounds(count) }
    }

    fn try_rare(&mut self) -> Step {
        (self.rare_tries, self.rare) = (self.rare_tries - 1, Rare::Spent);
        Step::Distances
    }

    /// On a GPU and at steady growth: after how many more rounds each state is a class of its own.
    fn rounds_left(&self) -> Option<usize> {
        let &[first, second, third] = self.estimates.last_chunk()?;
        let (before, growth) = (second / first, third / second);
        let is_steady = growth >= FAST && (1.0 / STEADY..STEADY).contains(&(growth / before));
        let left = (self.dfa.state_count() as f64 / third).log((third / first).sqrt());
        (self.on_gpu && is_steady).then_some(left.round() as usize)
    }

    fn skips_rounds(&self) -> bool {
        self.on_gpu && self.dfa.state_count() <= TINY
    }

    fn start_doubling(&mut self) -> Step {
        self.doubling = true;
        self.committed = self.rounds() + 2;
        Step::StartDoubling
    }

    fn trend(&self) -> Trend {
        let (rounds, states) = (self.rounds(), self.dfa.state_count() as f64);
        let growth = |span: usize| self.estimates[rounds - 1] / self.estimates[rounds - 1 - span];
        let is_fast = growth(1) >= FAST && rounds < 4 * MAX_SLOW_ROUNDS;
        let is_noise = growth(if self.doubling { 1 } else { rounds.div_ceil(6) }) < NOISE;
        let is_full = self.estimates[rounds - 1] * NOISE >= states || self.rounds_left() == Some(0);
        if is_noise || is_full {
            Trend::Settled
        } else if is_fast || (rounds < MAX_SLOW_ROUNDS && !self.is_deep) {
            Trend::Growing
        } else {
            Trend::Creeping
        }
    }
}

/// In breadth-first order, a level ends with the largest target of the level before it. In any other
/// order this finds too few levels.
fn is_deep(transitions: &Transitions) -> bool {
    let next_level = |level: &std::ops::Range<usize>| {
        let edges = transitions.start(level.start)..transitions.start(level.end);
        let last = transitions.targets()[edges].iter().copied().max()? as usize;
        // A shallow automaton soon has a level too wide for the rest to be many.
        let is_narrow = (last + 1).saturating_sub(level.end) <= transitions.states() / 16;
        (last >= level.end && is_narrow).then_some(level.end..last + 1)
    };
    std::iter::successors(Some(0..1), next_level).nth(DEEP).is_some()
}
