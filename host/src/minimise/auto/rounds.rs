//! Runs rounds of hashing on a device, and estimates how many classes each has found.

use std::mem::{replace, swap};

use kernels_gpu::fingerprint::{FirstJumps, Neighbours, Round, Seed, Sign, SquareJumps};
use kernels_gpu::paper::table::{Complete, Delta, Layout};
use kernels_gpu::rows::Rows;

use super::groups::OnDevice;
use crate::automaton::Transitions;
use crate::device::{Buffer, Device, SharedRows, View};
use crate::partition::{Sketches, count_splits};
use crate::{Array, Result, Run};

/// Among so few classes, 16 bits seldom collide, and a GPU has half as much to gather.
const FEW_CLASSES: usize = 256;

pub(super) struct Rounds<'a, D: Device> {
    dfa: OnDevice<'a, D>,
    /// A dense table turned on its side, so that a GPU's neighbouring threads read neighbouring cells.
    by_letter: Option<D::Buffer<u32>>,
    kept_bits: u32,
    /// A cell for each state, and the sink's 0.
    hashes: D::Buffer<u32>,
    next_hashes: D::Buffer<u32>,
    /// Whether the last round kept 16 bits of each hash.
    are_halves: bool,
    /// Whether the first hashes told many classes apart already.
    has_head_start: bool,
    /// The rounds so far, those that gave signatures included.
    pub done: u64,
    /// A column for each doubled letter, as long as `hashes`.
    jumps: D::Buffer<u32>,
    next_jumps: D::Buffer<u32>,
}

impl<'a, D: Device> Rounds<'a, D> {
    /// Without `first_hashes`, the first say only what colour a state has.
    pub fn new(
        dfa: OnDevice<'a, D>,
        first_hashes: Option<Array<u32>>,
        kept_bits: u32,
    ) -> Result<Self> {
        let OnDevice { device, colours, .. } = dfa;
        let has_head_start = first_hashes.is_some();
        let hashes = match first_hashes {
            Some(hashes) => device.upload(hashes)?,
            None => {
                let mut hashes = device.zeroed(colours.states() + 1)?;
                device.launch(colours.states(), Seed { colours, hashes: hashes.slice_mut() })?;
                hashes
            }
        };
        let next_hashes = device.zeroed(colours.states() + 1)?;
        let (jumps, next_jumps) = (device.zeroed(0)?, device.zeroed(0)?);
        let by_letter = by_letter(dfa)?;
        Ok(Self {
            dfa,
            by_letter,
            kept_bits,
            hashes,
            next_hashes,
            are_halves: false,
            has_head_start,
            done: 0,
            jumps,
            next_jumps,
        })
    }

    /// Runs `count` rounds with one look at the device, and gives the estimate after each. There
    /// are known to be about `classes` already, so the sketches need only a `sample`.
    /// They read only some `columns` of a dense table, if given those.
    pub fn run(
        &mut self,
        count: usize,
        [classes, sample]: [usize; 2],
        columns: Option<&Transitions>,
    ) -> Result<Vec<f64>> {
        let device = self.dfa.device;
        let columns = columns.map(|columns| SharedRows::new(device, columns)).transpose()?;
        let mut sketches = Sketches::with_sample(device, count, classes, sample)?;
        let mut next = replace(&mut self.next_hashes, device.zeroed(0)?);
        let halves = D::IS_GPU && classes <= FEW_CLASSES && !self.has_head_start;
        for round in 0..count {
            self.square_jumps()?;
            let kernel = Round {
                neighbours: self.neighbours(columns.as_ref().map(SharedRows::rows)),
                next: next.slice_mut(),
                sketch: sketches.get(round),
                writes_halves: halves.into(),
            };
            device.launch(self.dfa.colours.states(), kernel)?;
            swap(&mut self.hashes, &mut next);
            self.are_halves = halves;
        }
        (self.next_hashes, self.done) = (next, self.done + count as u64);
        sketches.estimates(device)
    }

    /// Whether the last round parted some of a sample of the states. The hashes must be whole.
    pub fn were_splitting(&self, classes: usize) -> Result<bool> {
        let states = self.dfa.colours.states();
        let sample = states / 2..states / 2 + states / 6;
        let [earlier, later] =
            [&self.next_hashes, &self.hashes].map(|hashes| hashes.slice().part(sample.clone()));
        Ok(count_splits(self.dfa.device, earlier, later, classes, 1)? > 1)
    }

    /// Lets the host `change` the hashes, which must be whole.
    pub fn on_host<T>(&mut self, change: impl FnOnce(&mut [u32]) -> Result<T>) -> Result<T> {
        let device = self.dfa.device;
        let mut hashes = device.download(replace(&mut self.hashes, device.zeroed(0)?))?;
        let outcome = change(&mut hashes)?;
        self.hashes = device.upload(hashes)?;
        Ok(outcome)
    }

    /// From now on a round also looks as far along each letter as all rounds before it have.
    pub fn start_doubling(&mut self, letters: usize, rounds_done: usize) -> Result<()> {
        let OnDevice { device, rows, colours } = self.dfa;
        let height = colours.states() + 1;
        self.jumps = device.zeroed(letters * height)?;
        self.next_jumps = device.zeroed(letters * height)?;
        for letter in 0..letters {
            let column = self.jumps.slice_mut().part(letter * height..(letter + 1) * height);
            device.launch(height, FirstJumps { rows, column, letter: letter as u32 })?;
        }
        (1..(rounds_done + 1).ilog2()).try_for_each(|_| self.square_jumps())
    }

    /// The signatures of one more round. The hashes make way for them, until [`Self::resume`].
    pub fn signatures(&mut self, run: &Run) -> Result<D::Buffer<u64>> {
        self.square_jumps()?;
        let (device, states) = (self.dfa.device, self.dfa.colours.states());
        self.next_hashes = device.zeroed(0)?;
        run.release_scratch(4 * states as u64);
        let mut signatures = device.unwritten(states)?;
        let neighbours = self.neighbours(None);
        device.launch(states, Sign { neighbours, signatures: signatures.slice_mut() })?;
        (self.hashes, self.done) = (device.zeroed(0)?, self.done + 1);
        Ok(signatures)
    }

    /// Takes the hashes from the `signatures`, so that rounds can go on.
    pub fn resume(&mut self, run: &Run, signatures: D::Buffer<u64>) -> Result<()> {
        let (device, cells) = (self.dfa.device, self.dfa.colours.states() + 1);
        let signatures = device.download(signatures)?;
        let hash = |state: usize| signatures.get(state).map_or(0, |&both| (both >> 32) as u32);
        (self.hashes, self.are_halves) = (device.upload(run.tabulate(cells, hash)?)?, false);
        self.next_hashes = device.zeroed(cells)?;
        Ok(())
    }

    fn neighbours<'b>(&'b self, columns: Option<Rows<'b>>) -> Neighbours<'b> {
        let (rows, kept_bits) = (columns.unwrap_or(self.dfa.rows), self.kept_bits);
        let (states, letters) = (self.dfa.colours.states(), rows.letters.len());
        let delta = match self.by_letter.as_ref().filter(|_| columns.is_none()) {
            Some(table) => {
                Delta { layout: Layout::by_letter(states, letters), targets: table.slice() }
            }
            None => Delta { layout: Layout::by_state(states, letters), targets: rows.targets },
        };
        Neighbours {
            rows,
            delta,
            hashes: self.hashes.slice(),
            jumps: self.jumps.slice(),
            kept_bits,
            are_halves: self.are_halves.into(),
        }
    }

    fn square_jumps(&mut self) -> Result<()> {
        let height = self.hashes.slice().len();
        for start in (0..self.jumps.slice().len()).step_by(height) {
            let column = self.jumps.slice().part(start..start + height);
            let squared = self.next_jumps.slice_mut().part(start..start + height);
            self.dfa.device.launch(height, SquareJumps { column, squared })?;
        }
        swap(&mut self.jumps, &mut self.next_jumps);
        Ok(())
    }
}

/// Only on a GPU, and only if the copy leaves room for the rest.
fn by_letter<D: Device>(dfa: OnDevice<D>) -> Result<Option<D::Buffer<u32>>> {
    let OnDevice { device, rows, colours } = dfa;
    let (states, letters) = (colours.states(), rows.letters.len());
    let fits = || device.check_memory((4 * letters as u128 + 64) * states as u128, "").is_ok();
    if !(D::IS_GPU && rows.is_dense() && letters > 1 && fits()) {
        return Ok(None);
    }
    let (mut table, layout) =
        (device.unwritten(states * letters)?, Layout::by_letter(states, letters));
    device.launch(states, Complete { rows, sink: states, layout, targets: table.slice_mut() })?;
    Ok(Some(table))
}
