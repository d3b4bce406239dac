//! Compiles a system to a program that gives the successors of bit-packed states.
//!
//! [`bounds`] finds how many bits each variable needs, and [`layout`] packs them. Each move then
//! becomes lines of a [`listing`], which [`assemble`] turns into the kernel's instructions.

mod algebra;
mod assemble;
mod bounds;
mod frame;
mod interval;
mod joints;
mod layout;
mod listing;
mod moves;
mod statements;

use assemble::Code;
use kernels_gpu::explore::{MAX_REGISTERS, Op};
use layout::Layout;
use listing::Listing;

use super::source::{Checked, Problem};
use super::system::System;

/// The most ways in which machines may take one action together from one state.
pub(super) const MOST_COMBINATIONS: i32 = 1 << 20;

pub(super) struct Compiled {
    pub layout: Layout,
    pub code: Code,
    /// What each `Fault` instruction stands for.
    pub checks: Vec<Check>,
}

#[derive(Clone, Copy)]
pub(super) struct Check {
    pub failure: Failure,
    pub at: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Failure {
    DivisionByZero,
    NegativeExponent,
    Index { variable: usize },
    Combinations,
}

struct Compiler<'a> {
    system: &'a System,
    layout: &'a Layout,
    /// By machine and location: the rank and the index of each move from there, in order of rank.
    leaving: &'a [Vec<Vec<(u32, usize)>>],
    listing: Listing,
    checks: Vec<Check>,
}

pub(super) fn compile(system: &System) -> Checked<Compiled> {
    let layout = Layout::new(system, &bounds::bounds(system))?;
    let mut compiler = Compiler {
        system,
        layout: &layout,
        leaving: &leaving(system),
        listing: Listing::new(layout.initial.len()),
        checks: Vec::new(),
    };
    for (index, machine) in system.machines.iter().enumerate() {
        compiler.add_moves(index, 0..machine.locations.len());
    }
    system.joints.iter().for_each(|joint| compiler.add_joint(joint));

    let Compiler { listing, checks, .. } = compiler;
    let near = |line: usize, problem: String| {
        let note = listing.lines[..line].iter().rfind(|line| line.op == Op::Note);
        Problem::new(note.map_or(0, |note| system.moves[note.x as usize].parts[0].at), problem)
    };
    if listing.is_full() {
        return Err(near(listing.lines.len(), "the model is too large to compile".into()));
    }
    let code = assemble::assemble(&listing).map_err(|line| {
        near(line, format!("a step here needs more than {MAX_REGISTERS} values at once; split it"))
    })?;
    Ok(Compiled { layout, code, checks })
}

fn leaving(system: &System) -> Vec<Vec<Vec<(u32, usize)>>> {
    let mut leaving: Vec<_> =
        system.machines.iter().map(|machine| vec![Vec::new(); machine.locations.len()]).collect();
    for (index, step) in system.moves.iter().enumerate() {
        step.parts
            .iter()
            .for_each(|part| leaving[part.machine][part.from].push((part.rank, index)));
    }
    leaving.iter_mut().flatten().for_each(|moves| moves.sort_unstable());
    leaving
}
