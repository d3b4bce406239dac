//! Decides, from how the number of classes grows, whether more rounds will pay.
//!
//! Nothing here can change the result, only the time that it takes.

/// Growth below this may be the noise of the estimates.
const NOISE: f64 = 1.04;

/// A system that gains no more classes than this in a round is deep, and better left to the worklist.
const TRICKLE: f64 = 8.0;

/// Up to so many classes, a table of them stays in the cache and few of their hashes collide.
const FEW: usize = 1 << 18;

/// No more rounds are spent on the last few splits, which are the worklist's strength.
const TAIL_ROUNDS: usize = 8;

/// The round after which distances are worth a try, if there is still far to go.
const DISTANCES_AFTER: usize = 3;

pub(super) struct Pace {
    states: usize,
    /// Then several rounds are queued before their estimates are read.
    on_gpu: bool,
    /// The estimated number of classes after each round.
    estimates: Vec<f64>,
    /// Rounds go on at least until there have been so many.
    committed: usize,
    failed_checks: usize,
    /// The rounds that ran only because single groups were seen to split.
    tail_rounds: usize,
}

impl Pace {
    pub fn new(states: usize, on_gpu: bool) -> Self {
        Self {
            states,
            on_gpu,
            estimates: Vec::new(),
            committed: 2,
            failed_checks: 0,
            tail_rounds: 0,
        }
    }

    pub fn rounds(&self) -> usize {
        self.estimates.len()
    }

    pub fn classes(&self) -> usize {
        self.estimates.last().map_or(1, |&estimate| estimate as usize)
    }

    pub fn note(&mut self, estimates: Vec<f64>) {
        self.estimates.extend(estimates);
    }

    /// None if it is time to check.
    pub fn rounds_to_run(&self) -> usize {
        if self.rounds() < self.committed {
            self.committed - self.rounds()
        } else if self.has_settled() || self.is_hopeless() {
            0
        } else if self.on_gpu {
            2 + self.rounds() / 8
        } else {
            1
        }
    }

    /// Whether the classes are few and grow slowly, so that many more rounds are likely.
    pub fn wants_distances(&self) -> bool {
        let is_slow = || self.earlier(0) < 2.5 * self.earlier(1) && !self.has_settled();
        self.rounds() == DISTANCES_AFTER && self.classes() < self.states / 16 && is_slow()
    }

    /// If it pays to look for splits too few for the estimates to show: how many may seem to happen
    /// by chance, where two hashes collided.
    pub fn splits_by_chance(&self) -> Option<usize> {
        let collisions = self.earlier(0).powi(2) / 2f64.powi(33);
        let pays = self.classes() <= FEW.min(self.states * 3 / 4) && !self.gives_up();
        pays.then(|| (collisions + 2.0 * collisions.sqrt()) as usize)
    }

    pub fn note_splits(&mut self) {
        let more = if self.on_gpu { 3 } else { 1 };
        self.tail_rounds += more;
        self.committed = self.rounds() + more;
    }

    /// After a failed check: whether a few more rounds are likely to be cheaper than the worklist.
    pub fn tries_again(&mut self) -> bool {
        self.failed_checks += 1;
        self.committed = self.rounds() + 2 + self.rounds() / 4;
        self.failed_checks == 1 && !self.gives_up()
    }

    fn gives_up(&self) -> bool {
        self.is_hopeless() || self.tail_rounds >= TAIL_ROUNDS
    }

    /// The estimate so many rounds ago.
    fn earlier(&self, span: usize) -> f64 {
        self.estimates[self.rounds() - 1 - span]
    }

    fn has_settled(&self) -> bool {
        let now = self.earlier(0);
        now < NOISE * self.earlier(self.rounds().div_ceil(8)) || now * NOISE >= self.states as f64
    }

    /// It ends the rounds after O(log n) of them.
    fn is_hopeless(&self) -> bool {
        let trickles = || self.earlier(0) < TRICKLE * self.rounds() as f64 && !self.has_settled();
        self.rounds() >= 4 * self.states.ilog2() as usize || (self.rounds() >= 16 && trickles())
    }
}
