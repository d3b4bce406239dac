//! Compiles an action that several machines take together.
//!
//! Every guard sees the source state, and the effects follow in the order of the machines. The
//! program grows with the sum of the machines' moves, not their product: where a machine has a real
//! choice, a loop counts through the combinations that a state has.

use kernels_gpu::explore::Op;

use super::frame::Frame;
use super::listing::Value;
use super::statements::Path;
use super::{Check, Compiler, Failure, MOST_COMBINATIONS};
use crate::slco::system::Joint;

impl Compiler<'_> {
    pub(super) fn add_joint(&mut self, joint: &Joint) {
        let mut live = self.listing.constant(1);
        for choices in &joint.choices {
            let count = self.count(choices, true);
            let any = self.listing.with_number(Op::Unequal, count, 0);
            live = self.listing.and(live, any);
        }
        let may_choose: Vec<_> = joint.choices.iter().map(|moves| !self.exclusive(moves)).collect();
        let mut path = Path { frame: Frame::default(), live, failed: None };
        let region = self.listing.only_if(live);
        if may_choose.contains(&true) {
            let turn = self.listing.start_loop(MOST_COMBINATIONS);
            self.keep_states_with_turn(&mut path, joint, &may_choose, turn);
            let body = self.listing.only_if(path.live);
            self.take_together(path, joint, &may_choose, turn);
            self.listing.repeat(turn);
            self.listing.end(body);
        } else {
            let turn = self.listing.constant(0);
            self.take_together(path, joint, &may_choose, turn);
        }
        self.listing.end(region);
    }

    /// How many of one machine's moves a state allows.
    fn count(&mut self, choices: &[usize], reports: bool) -> Value {
        let zero = self.listing.constant(0);
        choices.iter().fold(zero, |count, &index| {
            let allowed = self.allowed(&self.system.moves[index], reports).live;
            self.listing.binary(Op::Add, count, allowed)
        })
    }

    /// Whether it is plain that no state allows two of one machine's moves.
    fn exclusive(&mut self, choices: &[usize]) -> bool {
        const MOST_COMPARED: usize = 8;
        let mut moves: Vec<_> = choices.iter().map(|&index| &self.system.moves[index]).collect();
        moves.sort_by_key(|step| step.parts[0].from);
        let rivals = moves.chunk_by(|one, other| one.parts[0].from == other.parts[0].from);
        rivals.filter(|rivals| rivals.len() > 1).all(|rivals| {
            rivals.len() <= MOST_COMPARED && {
                let always = self.listing.constant(1);
                let guards: Vec<_> =
                    rivals.iter().map(|step| self.tested(step, always, false).live).collect();
                let mut pairs =
                    (0..guards.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
                pairs.all(|(one, other)| self.listing.exclude(guards[one], guards[other]))
            }
        })
    }

    /// A turn is a number with a digit for each machine that may choose, whose base is the count of
    /// its choices. A state has run out of turns when those digits do not suffice.
    fn keep_states_with_turn(
        &mut self,
        path: &mut Path,
        joint: &Joint,
        may_choose: &[bool],
        turn: Value,
    ) {
        let mut rest = turn;
        for (choices, _) in joint.choices.iter().zip(may_choose).filter(|&(_, &may)| may) {
            let count = self.count(choices, false);
            rest = self.listing.binary(Op::Divide, rest, count);
        }
        let fits = self.listing.with_number(Op::Equal, rest, 0);
        path.live = self.listing.and(path.live, fits);
        let too_many = self.listing.with_number(Op::Equal, turn, MOST_COMBINATIONS);
        let at = self.system.moves[joint.choices[0][0]].parts[0].at;
        self.check(path, too_many, turn, Check { failure: Failure::Combinations, at });
        path.live = self.listing.and_not(path.live, too_many);
    }

    fn take_together(&mut self, mut path: Path, joint: &Joint, may_choose: &[bool], turn: Value) {
        let mut rest = turn;
        for (choices, &may_choose) in joint.choices.iter().zip(may_choose) {
            let digit = may_choose.then(|| {
                let count = self.count(choices, false);
                let digit = self.listing.binary(Op::Remainder, rest, count);
                rest = self.listing.binary(Op::Divide, rest, count);
                digit
            });
            match choices[..] {
                [only] => self.take(&mut path, only),
                _ => self.take_one(&mut path, choices, digit),
            }
        }
        self.emit(path, joint.label, false);
    }

    /// Takes the allowed move that has `skip` others before it, or the only allowed one.
    fn take_one(&mut self, path: &mut Path, choices: &[usize], mut skip: Option<Value>) {
        path.frame.settle(&mut self.listing);
        let before = path.frame.clone();
        for (position, &index) in choices.iter().enumerate() {
            if self.listing.is_full() {
                return;
            }
            let mut chosen = self.allowed(&self.system.moves[index], false).live;
            if let Some(skip) = &mut skip {
                let is_next = self.listing.with_number(Op::Equal, *skip, 0);
                *skip = self.listing.binary(Op::Subtract, *skip, chosen);
                chosen = self.listing.and(chosen, is_next);
            }
            let live = self.listing.and(path.live, chosen);
            let mut branch = Path { frame: before.clone(), live, failed: None };
            self.take(&mut branch, index);
            branch.frame.settle(&mut self.listing);
            match position {
                0 => path.frame = branch.frame,
                _ => path.frame.merge(&mut self.listing, chosen, branch.frame),
            }
        }
    }
}
