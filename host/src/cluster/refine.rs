//! Guesses the classes of strong bisimulation by rounds of hashing, on each rank's device.
//!
//! A round is one exchange of the ghosts' hashes, and the kernel of a single process. The ranks merge
//! their sketches, and check the guess when the number of distinct hashes stops growing.

use kernels_gpu::bisimulation::{PairHashes, SetRound};
use kernels_gpu::fingerprint::{Neighbours, Round};
use kernels_gpu::paper::table::{Delta, Layout};
use kernels_gpu::{Slice, mix};

use super::check;
use super::classes::{self, Classes};
use super::part::{MOST_ROUNDS, Part};
use crate::device::{Buffer, Device, Job, SharedRows, View};
use crate::partition::{Sketches, has_long_row, places_in_runs};
use crate::{Array, Result, parallel};

/// Growth below this may be the noise of the estimates.
const NOISE: f64 = 1.05;

/// The hashes that are copied from the device at a time.
const READ_BACK: usize = 1 << 18;

/// The classes, and the rounds that they took. `None` if the automaton is deep, or so near to minimal
/// that all of it may as well be gathered.
pub(super) fn classes(part: &Part) -> Result<(Option<Classes>, u64)> {
    part.ranks.on_devices(part.run, &Refine(part))
}

struct Refine<'a>(&'a Part<'a>);

impl Job for Refine<'_> {
    type Output = (Option<Classes>, u64);

    fn work(&self) -> u64 {
        let Part { run, transitions, .. } = self.0;
        let suits_gpu = has_long_row(run, transitions).is_ok_and(|has_one| !has_one);
        8 * u64::from(suits_gpu) * (transitions.states() + transitions.len()) as u64
    }

    fn run<D: Device>(&self, device: &D) -> Result<Self::Output> {
        let (part, mut rounds) = (self.0, Rounds::new(self.0, device)?);
        let mut least = 2;
        while let Some(signatures) = rounds.until_settled(least)? {
            let guess = classes::guess(part, device, signatures, rounds.classes as usize)?;
            if check::is_stable(part, &guess)? {
                return Ok((Some(guess.classes), rounds.done));
            }
            // A check costs several rounds, so each that fails puts the next further off.
            least = MOST_ROUNDS.min(rounds.done + 2 + rounds.done / 2);
        }
        Ok((None, rounds.done))
    }
}

struct Rounds<'a, D: Device> {
    part: &'a Part<'a>,
    device: &'a D,
    rows: SharedRows<'a, D>,
    /// Each transition's place in its run of one letter, where the CPU's kernel needs it.
    places: D::Buffer<u8>,
    /// Those of the owned states.
    hashes: Array<u32>,
    done: u64,
    /// About how many distinct hashes all ranks have.
    classes: f64,
}

impl<'a, D: Device> Rounds<'a, D> {
    fn new(part: &'a Part<'a>, device: &'a D) -> Result<Self> {
        let Part { run, transitions, accepting, .. } = part;
        let needs_places = !D::IS_GPU && !part.is_deterministic;
        let places =
            if needs_places { places_in_runs(run, transitions)? } else { Array::default() };
        // Neither is 0, or a transition into a dead state would look like a missing one.
        let colour = |state: usize| mix(u64::from(accepting[state]) + 1) as u32;
        Ok(Self {
            part,
            device,
            rows: SharedRows::new(device, transitions)?,
            places: device.upload(places)?,
            hashes: run.tabulate(part.owned(), colour)?,
            done: 0,
            classes: 1.0,
        })
    }

    /// The owned states' signatures, after at `least` so many rounds in all. `None` if it gives up.
    fn until_settled(&mut self, least: u64) -> Result<Option<D::Buffer<u64>>> {
        let (part, device, owned) = (self.part, self.device, self.part.owned());
        // The last cell is the kernels' sink.
        let (mut hashes, mut next) = (device.zeroed(part.known() + 1)?, device.zeroed(owned)?);
        while self.done < MOST_ROUNDS {
            device.write(&mut hashes, 0, &self.hashes)?;
            part.refresh(&self.hashes, |first, cells| device.write(&mut hashes, first, cells))?;
            let before = self.classes;
            self.classes = self.round(hashes.slice(), &mut next)?;
            for states in parallel::ranges(owned, READ_BACK) {
                self.hashes[states.clone()].copy_from_slice(&device.read(&next, states)?);
            }
            self.done += 1;
            part.run.progress(self.done, None, "rounds");
            if self.classes > part.all_states as f64 * 7.0 / 8.0 {
                break;
            } else if self.done >= least && self.classes < before * NOISE {
                let mut signatures = device.unwritten(owned)?;
                let (earlier, later) = (hashes.slice(), next.slice());
                device.launch(
                    owned,
                    PairHashes { earlier, later, signatures: signatures.slice_mut() },
                )?;
                return Ok(Some(signatures));
            }
        }
        Ok(None)
    }

    /// Gives the estimate of the classes, which is the same on all ranks.
    fn round(&self, hashes: Slice<u32>, next: &mut D::Buffer<u32>) -> Result<f64> {
        let (device, owned, rows) = (self.device, self.part.owned(), self.rows.rows());
        let mut sketches = Sketches::new(device, 1, self.classes as usize)?;
        let sketch = sketches.get(0);
        let (next, kept_bits) = (next.slice_mut(), u32::MAX);
        if self.part.is_deterministic {
            let layout = Layout::by_state(owned, rows.letters.len());
            let (delta, jumps) = (Delta { layout, targets: rows.targets }, hashes.part(0..0));
            let neighbours = Neighbours { rows, delta, hashes, jumps, kept_bits, are_halves: 0 };
            device.launch(owned, Round { neighbours, next, sketch, writes_halves: 0 })?;
        } else {
            let ranks = self.places.slice();
            device.launch(owned, SetRound { rows, ranks, hashes, next, sketch, kept_bits })?;
        }
        let classes = sketches.estimates_after(device, |registers| {
            let own: Vec<u8> = registers.iter().map(|&rank| rank as u8).collect();
            let largest = self.part.ranks.largest(&own)?;
            registers.iter_mut().zip(largest).for_each(|(rank, merged)| *rank = merged.into());
            Ok(())
        })?[0];
        // Rank 0's figure counts, since another processor might round it otherwise.
        Ok(f64::from_bits(self.part.ranks.each(classes.to_bits())?[0]))
    }
}
