//! The exact check: every state must lead to the same groups as its leader does.

use core::ops::Range;

use crate::rows::{Row, Rows};
use crate::{Kernel, Slice, SliceMut, NONE};

/// How many states ahead the CPU prefetches.
const AHEAD: usize = 8;

/// Thread `q` compares its row with its leader's. Where a letter leads them to different groups, it
/// sets both groups' cells of `disputed`, and the last cell. All threads write the same 1.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Check<'a> {
    pub rows: Rows<'a>,
    /// Each state's leader. The number of states stands for the sink, which has no transitions.
    pub leaders: Slice<'a, u32>,
    /// A cell for each state, and one for the sink.
    pub disputed: SliceMut<'a, u8>,
}

entry!(fingerprint_check, Check);

impl Check<'_> {
    #[inline(always)]
    fn sink(&self) -> u32 {
        self.leaders.len() as u32
    }

    #[inline(always)]
    fn group(&self, row: Row, position: usize) -> u32 {
        self.leaders.get(row.target(position) as usize)
    }

    #[inline(always)]
    fn expect_same(&self, mine: u32, theirs: u32) {
        if mine != theirs {
            self.dispute(mine);
            self.dispute(theirs);
            self.dispute(self.sink());
        }
    }

    /// Reads first, since a write takes the cache line away from every other core.
    #[inline(always)]
    fn dispute(&self, group: u32) {
        if self.disputed.get(group as usize) == 0 {
            self.disputed.set(group as usize, 1);
        }
    }

    /// Whether a dense row agrees with its leader's. With no branch on what it finds, the CPU has
    /// more cache misses under way.
    #[inline(always)]
    fn agrees_at_a_glance(&self, state: usize) -> bool {
        let (leaders, leader) = (self.leaders.on_cpu(), self.leaders.get(state) as usize);
        if !self.rows.is_dense() || leader == state || leader == leaders.len() {
            return false;
        }
        let width = self.rows.letters.len();
        let row = |state: usize| &self.rows.targets.on_cpu()[state * width..][..width];
        let mut differences = 0;
        for (&mine, &theirs) in row(state).iter().zip(row(leader)) {
            differences |= leaders[mine as usize] ^ leaders[theirs as usize];
        }
        differences == 0
    }

    #[inline(always)]
    fn compare_sparse(&self, mine: Row, theirs: Row) {
        let letter = |row: Row, at| if at < row.len() { row.letter(at) } else { NONE };
        let (mut my_at, mut their_at) = (0, 0);
        while my_at < mine.len() || their_at < theirs.len() {
            let (my_letter, their_letter) = (letter(mine, my_at), letter(theirs, their_at));
            let (mut my_group, mut their_group) = (self.sink(), self.sink());
            if my_letter <= their_letter {
                my_group = self.group(mine, my_at);
                my_at += 1;
            }
            if their_letter <= my_letter {
                their_group = self.group(theirs, their_at);
                their_at += 1;
            }
            self.expect_same(my_group, their_group);
        }
    }
}

impl Kernel for Check<'_> {
    #[inline(always)]
    fn run(&self, state: usize) {
        let leader = self.leaders.get(state);
        if leader as usize == state {
            return;
        }
        let mine = self.rows.row(state);
        if leader == self.sink() {
            (0..mine.len()).for_each(|at| self.expect_same(self.group(mine, at), leader));
        } else if self.rows.is_dense() {
            let theirs = self.rows.row(leader as usize);
            for at in 0..mine.len() {
                self.expect_same(self.group(mine, at), self.group(theirs, at));
            }
        } else {
            self.compare_sparse(mine, self.rows.row(leader as usize));
        }
    }

    #[inline(always)]
    fn run_range(&self, states: Range<usize>) {
        for state in states {
            if state + 2 * AHEAD < self.leaders.len() {
                let leader = |ahead| self.leaders.get(state + ahead) as usize;
                self.rows.prefetch(leader(2 * AHEAD), leader(AHEAD));
            }
            if !self.agrees_at_a_glance(state) {
                self.run(state);
            }
        }
    }

    fn cost(&self) -> usize {
        1 + self.rows.targets.len() / self.leaders.len()
    }
}
