//! Compiles moves: when each may be taken, and the state that it leads to.

use std::ops::Range;

use kernels_gpu::explore::Op;

use super::Compiler;
use super::frame::Frame;
use super::listing::{Line, Value};
use super::statements::Path;
use crate::slco::system::{Move, Part};

impl Compiler<'_> {
    /// The moves that a machine takes alone, or as a sender, from some of its locations. Halving
    /// them lets a batch skip the locations that none of its states is at.
    pub(super) fn add_moves(&mut self, machine: usize, locations: Range<usize>) {
        const FEW: usize = 8;
        if locations.len() <= FEW {
            return locations.for_each(|location| self.add_moves_from(machine, location));
        }
        let middle = locations.start + locations.len() / 2;
        for half in [locations.start..middle, middle..locations.end] {
            let location = self.location(machine);
            let from = self.listing.with_number(Op::AtLeast, location, half.start as i32);
            let below = self.listing.with_number(Op::Less, location, half.end as i32);
            let inside = self.listing.and(from, below);
            let region = self.listing.only_if(inside);
            self.add_moves(machine, half);
            self.listing.end(region);
        }
    }

    fn add_moves_from(&mut self, machine: usize, location: usize) {
        let leaving = self.leaving[machine][location].iter().map(|&(_, index)| index);
        let is_own = |step: &Move| step.joint.is_none() && step.parts[0].machine == machine;
        let own: Vec<_> = leaving.filter(|&index| is_own(&self.system.moves[index])).collect();
        // A lone move has a jump of its own.
        let is_here = match own.len() {
            0 | 1 => self.listing.constant(1),
            _ => self.is_at(machine, location),
        };
        let region = self.listing.only_if(is_here);
        for index in own {
            if !self.listing.is_full() {
                self.add_move(index);
            }
        }
        self.listing.end(region);
    }

    fn add_move(&mut self, index: usize) {
        let step = &self.system.moves[index];
        let mut path = self.allowed(step, true);
        if self.listing.known(path.live) == Some(0) {
            return;
        }
        let region = self.listing.only_if(path.live);
        self.take(&mut path, index);
        self.emit(path, step.label, step.parts.iter().any(|part| part.from != part.to));
        self.listing.end(region);
    }

    fn location(&mut self, machine: usize) -> Value {
        let index = self.listing.constant(0);
        self.read(&mut Frame::default(), self.system.machines[machine].variable, index)
    }

    fn is_at(&mut self, machine: usize, location: usize) -> Value {
        let held = self.location(machine);
        self.listing.with_number(Op::Equal, held, location as i32)
    }

    /// The path past a move's test, among the states `live`. Unless it `reports` the checks that
    /// fail, they only block the move.
    pub(super) fn tested(&mut self, step: &Move, live: Value, reports: bool) -> Path {
        let failed = (!reports).then(|| self.listing.constant(0));
        let mut path = Path { frame: Frame::default(), live, failed };
        self.run(&mut path, &step.test);
        if let Some(failed) = path.failed.take() {
            path.live = self.listing.and_not(path.live, failed);
        }
        path
    }

    fn at_source(&mut self, step: &Move) -> Value {
        step.parts.iter().fold(self.listing.constant(1), |all, part| {
            let is_here = self.is_at(part.machine, part.from);
            self.listing.and(all, is_here)
        })
    }

    /// The states in which a move's own machines could take it, were there no priorities.
    fn ready(&mut self, step: &Move) -> Value {
        let at_source = self.at_source(step);
        self.tested(step, at_source, false).live
    }

    /// [`Self::ready`], and so are the other machines that it needs.
    fn possible(&mut self, step: &Move) -> Value {
        let system = self.system;
        let mut possible = self.ready(step);
        for choices in step.joint.iter().flat_map(|&joint| &system.joints[joint].choices) {
            let any = self.any(choices.iter().copied(), Self::ready);
            possible = self.listing.and(possible, any);
        }
        possible
    }

    /// The path past a move's test, in the states where its machines have nothing more urgent.
    pub(super) fn allowed(&mut self, step: &Move, reports: bool) -> Path {
        let mut live = self.at_source(step);
        for &Part { machine, from, rank, .. } in &step.parts {
            let higher = self.leaving[machine][from].iter().take_while(|&&(other, _)| other < rank);
            let outranked = self.any(higher.map(|&(_, index)| index), Self::possible);
            live = self.listing.and_not(live, outranked);
        }
        self.tested(step, live, reports)
    }

    /// The states in which `truth` holds of one of the moves.
    fn any(
        &mut self,
        moves: impl Iterator<Item = usize>,
        truth: fn(&mut Self, &Move) -> Value,
    ) -> Value {
        let mut any = self.listing.constant(0);
        for index in moves {
            if self.listing.is_full() {
                break;
            }
            let holds = truth(self, &self.system.moves[index]);
            any = self.listing.or(any, holds);
        }
        any
    }

    /// Runs a move's effect, and takes its machines to their targets.
    pub(super) fn take(&mut self, path: &mut Path, index: usize) {
        let step = &self.system.moves[index];
        self.listing.report(Op::Note, &[path.live], index as u32);
        self.run(path, &step.effect);
        for part in &step.parts {
            let machine = &self.system.machines[part.machine];
            if part.from != part.to {
                let [index, to] = [0, part.to as i32].map(|number| self.listing.constant(number));
                self.write(&mut path.frame, machine.variable, index, to);
            }
            if machine.locations[part.to].forbidden {
                self.listing.report(Op::Forbidden, &[path.live], 0);
            }
        }
    }

    /// Ends a step. Unless it is sure to change the state, loops are kept from the table.
    pub(super) fn emit(&mut self, Path { mut frame, live, .. }: Path, label: u32, changes: bool) {
        let listing = &mut self.listing;
        frame.settle(listing);
        let moving = match changes {
            true => live,
            false => frame.changed_words().fold(listing.constant(0), |any, word| {
                let differs = listing.binary(Op::Unequal, frame.word(word), Value(word as u32));
                listing.or(any, differs)
            }),
        };
        let words = if listing.words == 2 { vec![0, 1] } else { frame.changed_words().collect() };
        listing.act(Line::new(Op::Emit, &[live, moving], label, words.len() as u32));
        for word in words {
            listing.act(Line::new(Op::Change, &[frame.word(word)], word as u32, 0));
        }
    }
}
