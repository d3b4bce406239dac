//! Guesses the classes by rounds of hashing on a device, and checks the guess exactly.

use std::mem::swap;
use std::ops::Range;

use kernels_gpu::bisimulation::{
    Check, DIFFERS, Digest, Filter, FindBottoms, PairHashes, SetRound, Spread,
};
use kernels_gpu::fingerprint::Sketch;
use kernels_gpu::rows::Rows;
use kernels_gpu::{Slice, mix};

use super::pace::Pace;
use crate::bisimulation::silent::SilentOrder;
use crate::bisimulation::system::System;
use crate::device::{Buffer, Cpu, Device, Job, SharedColours, SharedRows, View};
use crate::partition::{
    Sketches, add_distances, count_splits, has_long_row, leaders, places_in_runs,
};
use crate::{Array, Result, Run};

/// Levels with fewer silent steps than this are joined, up to [`LONGEST_SPAN`], for one thread.
const NARROW: usize = 64;
const LONGEST_SPAN: usize = 1 << 10;

pub(super) enum Guess {
    /// Each state's leader. These groups are the classes.
    Right(Array<u32>),
    /// No group parts bisimilar states, and all but the `disputed` ones, by leader, are stable.
    Coarse { leaders: Array<u32>, disputed: Array<u8> },
}

pub(super) fn guess(
    run: &Run,
    system: &System,
    order: &SilentOrder,
    kept_bits: u32,
) -> Result<Guess> {
    let job = Rounds { run, system, order, kept_bits };
    if has_long_row(run, system.transitions)? {
        job.run(&Cpu::new(run))
    } else {
        run.on_device(&job)
    }
}

struct Rounds<'a> {
    run: &'a Run,
    system: &'a System<'a>,
    order: &'a SilentOrder,
    kept_bits: u32,
}

impl Job for Rounds<'_> {
    type Output = Guess;

    fn work(&self) -> u64 {
        // Each narrow stretch of levels is a launch of one thread, in every round.
        let is_deep = launches(&self.order.level_ends).nth(1 << 10).is_some();
        if is_deep { 0 } else { 16 * self.system.size() as u64 }
    }

    fn run<D: Device>(&self, device: &D) -> Result<Guess> {
        let Self { run, system, order, kept_bits } = *self;
        let (states, silence) = (system.states(), system.silence);
        let shared_rows = SharedRows::new(device, system.transitions)?;
        let (colours, steps) = (device.share(system.colours)?, device.share(&order.steps)?);
        let (rows, colours) = (shared_rows.rows(), colours.slice());
        let needs_ranks = !D::IS_GPU && !system.has_silence() && !rows.is_dense();
        let ranks =
            if needs_ranks { places_in_runs(run, system.transitions)? } else { Array::default() };
        let ranks = device.share(&ranks)?;
        let filtered = if system.has_silence() { states } else { 0 };
        device.check_memory(24 * states as u128 + 16 * filtered as u128, "bisimulation")?;

        let first_hash = |state| mix(u64::from(system.colour(state as u32)) + 1) as u32 & kept_bits;
        let mut hashes = device.upload(run.tabulate(states, first_hash)?)?;
        let (mut others, mut filters) = (device.zeroed(states)?, device.zeroed(2 * filtered)?);
        let mut round = |hashes: Slice<u32>, next: &mut D::Buffer<u32>, sketch: Sketch| {
            let next = next.slice_mut();
            if !system.has_silence() {
                let ranks = ranks.slice();
                return device
                    .launch(states, SetRound { rows, ranks, hashes, next, sketch, kept_bits });
            }
            device
                .launch(states, Filter { rows, hashes, filters: filters.slice_mut(), silence })?;
            for (level, span) in launches(&order.level_ends) {
                let (steps, filters) = (steps.slice().part(level), filters.slice_mut());
                let kernel = Spread { steps, span, hashes, colours, filters, silence };
                device.launch(steps.len().div_ceil(span), kernel)?;
            }
            device.launch(
                states,
                Digest { hashes, filters: filters.slice(), next, sketch, kept_bits },
            )
        };

        let mut pace = Pace::new(states, D::IS_GPU);
        loop {
            while let count @ 1.. = pace.rounds_to_run() {
                let mut sketches = Sketches::new(device, count, pace.classes())?;
                for index in 0..count {
                    round(hashes.slice(), &mut others, sketches.get(index))?;
                    swap(&mut hashes, &mut others);
                }
                pace.note(sketches.estimates(device)?);
                run.progress(pace.rounds() as u64, None, "rounds");
                if !D::IS_GPU && !system.has_silence() && pace.wants_distances() {
                    let mut on_host = device.download(hashes)?;
                    add_distances(run, system.automaton, &mut on_host)?;
                    hashes = device.upload(on_host)?;
                }
            }
            let (earlier, later) = (others.slice(), hashes.slice());
            if let Some(by_chance) = pace.splits_by_chance()
                && count_splits(device, earlier, later, pace.classes(), by_chance)? > by_chance
            {
                pace.note_splits();
                continue;
            }
            let mut signatures = device.zeroed(states)?;
            device.launch(
                states,
                PairHashes { earlier, later, signatures: signatures.slice_mut() },
            )?;
            let accepting = SharedColours::new(device, system.automaton.colours())?;
            let leaders = leaders(device, signatures.slice(), accepting.colours(), pace.classes())?;
            drop(signatures);
            let (disputed, findings) = self.check(device, rows, leaders.slice())?;
            if !findings.contains(&1) {
                return Ok(Guess::Right(device.download(leaders)?));
            } else if findings[DIFFERS] == 0 || !pace.tries_again() {
                let (leaders, disputed) = (device.download(leaders)?, device.download(disputed)?);
                return Ok(Guess::Coarse { leaders, disputed });
            }
        }
    }
}

impl Rounds<'_> {
    /// Gives the disputed groups and the findings.
    fn check<D: Device>(
        &self,
        device: &D,
        rows: Rows,
        leaders: Slice<u32>,
    ) -> Result<(D::Buffer<u8>, Vec<u8>)> {
        let (states, silence) = (leaders.len(), self.system.silence);
        let mut models = device.table(if self.system.has_silence() { states } else { 0 })?;
        if self.system.has_silence() {
            device.launch(
                states,
                FindBottoms { rows, leaders, models: models.slice_mut(), silence },
            )?;
        }
        let (mut disputed, mut findings) = (device.zeroed(states)?, device.zeroed(2)?);
        let kernel = Check {
            rows,
            leaders,
            models: models.slice(),
            disputed: disputed.slice_mut(),
            findings: findings.slice_mut(),
            silence,
        };
        device.launch(states, kernel)?;
        Ok((disputed, device.read(&findings, 0..2)?))
    }
}

/// The silent steps of each launch of [`Spread`], and how many of them a thread takes.
fn launches(level_ends: &[u64]) -> impl Iterator<Item = (Range<usize>, usize)> {
    let (mut ends, mut start) = (level_ends.iter().map(|&end| end as usize).peekable(), 0);
    std::iter::from_fn(move || {
        let (first, mut end) = (start, ends.next()?);
        let is_wide = end - first >= NARROW;
        let joins = |end: usize, next: usize| next - end < NARROW && next - first <= LONGEST_SPAN;
        while let Some(next) = ends.next_if(|&next| !is_wide && joins(end, next)) {
            end = next;
        }
        start = end;
        Some((first..end, if is_wide { 1 } else { (end - first).max(1) }))
    })
}
