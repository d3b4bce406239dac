//! Counts and gathers equal hashes, on a device.

use kernels_gpu::bisimulation::CountSplits;
use kernels_gpu::fingerprint::{Group, REGISTERS, Sketch};
use kernels_gpu::{Colours, Slice};

use crate::Result;
use crate::device::{Buffer, Device};

/// A table with more taken slots in a row than this was sized by too low an estimate.
const MAX_PROBES: usize = 256;

/// A sample of so many classes makes a sketch about as exact as it can be.
pub(crate) const FULL_SAMPLE: usize = 2 * REGISTERS;

/// A state of each state's group, which never mixes acceptance. `expected` is about the number of
/// distinct signatures. A rejecting state with the signature 0 gets the number of states.
pub(crate) fn leaders<D: Device>(
    device: &D,
    signatures: Slice<u64>,
    colours: Colours,
    expected: usize,
) -> Result<D::Buffer<u32>> {
    let states = signatures.len();
    let mut leaders = device.unwritten(states)?;
    for (keys, max_probes) in [(expected.min(states), MAX_PROBES), (states, usize::MAX)] {
        let (mut slots, mut full) = (device.table(2 * keys + 256)?, device.zeroed(1)?);
        let kernel = Group {
            signatures,
            colours,
            slots: slots.slice_mut(),
            leaders: leaders.slice_mut(),
            full: full.slice_mut(),
            max_probes,
        };
        device.launch(states, kernel)?;
        if device.read(&full, 0..1)? == [0] {
            break;
        }
    }
    Ok(leaders)
}

/// About how many of so many `groups` the `later` hashes split, or else more than `enough`.
pub(crate) fn count_splits<D: Device>(
    device: &D,
    earlier: Slice<u32>,
    later: Slice<u32>,
    groups: usize,
    enough: usize,
) -> Result<usize> {
    let (mut slots, mut found) = (device.table(4 * groups + 256)?, device.zeroed(1)?);
    let kernel =
        CountSplits { earlier, later, slots: slots.slice_mut(), found: found.slice_mut(), enough };
    device.launch(earlier.len(), kernel)?;
    Ok(device.read(&found, 0..1)?[0] as usize)
}

/// A sketch for each of several rounds, so that one look at the device serves them all.
pub(crate) struct Sketches<D: Device> {
    registers: D::Buffer<u32>,
    /// One hash in so many counts.
    sampling: u32,
}

impl<D: Device> Sketches<D> {
    /// There are known to be about `classes` already, so the sketches need only a sample.
    pub fn new(device: &D, rounds: usize, classes: usize) -> Result<Self> {
        Self::with_sample(device, rounds, classes, FULL_SAMPLE)
    }

    /// The same with a `sample` of at least so many classes.
    pub fn with_sample(device: &D, rounds: usize, classes: usize, sample: usize) -> Result<Self> {
        let sampling = 1 << (classes / sample).clamp(1, 1 << 20).ilog2();
        Ok(Self { registers: device.zeroed(rounds * REGISTERS)?, sampling })
    }

    pub fn get(&mut self, round: usize) -> Sketch<'_> {
        let registers = self.registers.slice_mut().part(round * REGISTERS..(round + 1) * REGISTERS);
        Sketch { registers, skip: self.sampling - 1 }
    }

    /// About how many distinct hashes each round had.
    pub fn estimates(self, device: &D) -> Result<Vec<f64>> {
        self.estimates_after(device, |_| Ok(()))
    }

    /// The same, once the registers have been through a `merge` with those of other sketches.
    pub fn estimates_after(
        self,
        device: &D,
        merge: impl FnOnce(&mut [u32]) -> Result<()>,
    ) -> Result<Vec<f64>> {
        let mut registers = device.download(self.registers)?;
        merge(&mut registers)?;
        let scaled = |sketch| estimate(sketch) * f64::from(self.sampling);
        Ok(registers.chunks(REGISTERS).map(scaled).collect())
    }
}

/// The number of distinct values in a sketch, by Ertl's estimator (arXiv:1702.01284), which is
/// nearly exact for few and within about 2% for many.
fn estimate(registers: &[u32]) -> f64 {
    let size = registers.len() as f64;
    let used = registers.iter().filter(|&&rank| rank > 0);
    let weight: f64 = used.clone().map(|&rank| 1.0 / (1u64 << rank) as f64).sum();
    let empty_share = 1.0 - used.count() as f64 / size;
    let (mut correction, mut power) = (empty_share, empty_share);
    for doubling in 0..32 {
        power *= power;
        correction += power * (1u64 << doubling) as f64;
    }
    size * size / (2.0 * std::f64::consts::LN_2 * (weight + size * correction))
}
