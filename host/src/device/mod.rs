//! Where kernels run. A parallel algorithm is written once, as a [`Job`] generic over [`Device`].

mod cpu;
#[cfg_attr(cuda, allow(unsafe_code))]
#[cfg_attr(not(cuda), path = "cuda/absent.rs")]
mod cuda;
mod ring;
mod select;

use std::ops::Range;

use kernels_gpu::rows::Rows;
use kernels_gpu::{Kernel, Slice, SliceMut, Word};

pub(crate) use cpu::Cpu;
#[cfg(feature = "cli")]
pub(crate) use cuda::describe_cards;
pub(crate) use ring::RingBuffer;

use crate::automaton::{Colours, Transitions};
use crate::{Array, Result};

/// Work that can run on any device. [`Run::on_device`](crate::Run::on_device) picks one.
pub(crate) trait Job {
    type Output;

    /// Roughly how many memory accesses the job makes: whether a GPU would repay its start-up.
    fn work(&self) -> u64;

    /// May be called again, on the CPU, if the GPU turns out to be too small.
    fn run<D: Device>(&self, device: &D) -> Result<Self::Output>;
}

/// Device memory that kernels can read.
pub(crate) trait View<T: Word> {
    fn slice(&self) -> Slice<'_, T>;
}

/// Device memory that kernels can write too.
pub(crate) trait Buffer<T: Word>: View<T> {
    fn slice_mut(&mut self) -> SliceMut<'_, T>;
}

/// Operations take effect in the order of their calls. Only reading back waits for a GPU.
pub(crate) trait Device {
    type Buffer<T: Word>: Buffer<T>;
    /// Host data as the device sees it. The CPU copies nothing.
    type Shared<'a, T: Word>: View<T>;

    /// Whether launches and reads are dear, so that it pays to queue rounds and look later.
    const IS_GPU: bool;

    /// Fails, with the figures, unless `what` can have `bytes` more of this device's memory.
    fn check_memory(&self, bytes: u128, what: &str) -> Result<()>;

    /// The memory accesses that one thread may make. Only a card with a display has a limit.
    fn most_thread_work(&self) -> u64 {
        u64::MAX
    }

    /// Fails unless one thread may make so many `accesses` for `what`.
    fn check_thread_work(&self, _accesses: u64, _what: &str) -> Result<()> {
        Ok(())
    }

    /// Fails unless one thread may walk the longest of the rows with these `offsets`. Without any,
    /// each row has all the `letters`.
    fn check_rows(&self, offsets: &[u64], letters: usize) -> Result<()> {
        const ACCESSES_EACH: u64 = 4;
        if self.most_thread_work() == u64::MAX {
            return Ok(());
        }
        let longest = offsets.windows(2).map(|ends| ends[1] - ends[0]).max();
        let accesses = ACCESSES_EACH * longest.unwrap_or(letters as u64);
        self.check_thread_work(accesses, "a state with so many transitions")
    }

    fn zeroed<T: Word>(&self, len: usize) -> Result<Self::Buffer<T>>;

    /// Zeros, all over which cells are read before they are written.
    fn table<T: Word>(&self, len: usize) -> Result<Self::Buffer<T>> {
        self.zeroed(len)
    }

    /// A buffer whose every cell the caller writes before anything reads it.
    fn unwritten<T: Word>(&self, len: usize) -> Result<Self::Buffer<T>> {
        self.zeroed(len)
    }

    fn share<'a, T: Word>(&self, cells: &'a [T]) -> Result<Self::Shared<'a, T>>;

    /// Moves an array to the device.
    fn upload<T: Word>(&self, cells: Array<T>) -> Result<Self::Buffer<T>>;

    /// Moves a buffer to the host.
    fn download<T: Word>(&self, buffer: Self::Buffer<T>) -> Result<Array<T>>;

    fn read<T: Word>(&self, buffer: &Self::Buffer<T>, cells: Range<usize>) -> Result<Vec<T>>;

    fn write<T: Word>(&self, buffer: &mut Self::Buffer<T>, start: usize, cells: &[T])
    -> Result<()>;

    /// Runs `kernel` for each index below `count`.
    fn launch<K: Kernel>(&self, count: usize, kernel: K) -> Result<()>;

    /// Replaces each cell by the wrapping sum of the cells up to and including it.
    fn inclusive_scan(&self, cells: &mut Self::Buffer<u32>) -> Result<()>;

    /// Sorts `keys`, which are below 2^`key_bits`, stably, and moves `values` with them.
    fn sort_pairs(
        &self,
        keys: &mut Self::Buffer<u64>,
        values: &mut Self::Buffer<u32>,
        key_bits: u32,
    ) -> Result<()>;

    /// The indices of the non-zero cells, in order.
    fn compact(&self, flags: &Self::Buffer<u32>) -> Result<Self::Buffer<u32>>;
}

/// An automaton's transitions on a device.
pub(crate) struct SharedRows<'a, D: Device> {
    offsets: D::Shared<'a, u64>,
    letters: D::Shared<'a, u32>,
    targets: D::Shared<'a, u32>,
}

impl<'a, D: Device> SharedRows<'a, D> {
    pub fn new(device: &D, transitions: &'a Transitions) -> Result<Self> {
        device.check_rows(transitions.offsets(), transitions.letters().len())?;
        Ok(Self {
            offsets: device.share(transitions.offsets())?,
            letters: device.share(transitions.letters())?,
            targets: device.share(transitions.targets())?,
        })
    }

    pub fn rows(&self) -> Rows<'_> {
        Rows {
            offsets: self.offsets.slice(),
            letters: self.letters.slice(),
            targets: self.targets.slice(),
        }
    }
}

/// An automaton's colours on a device.
pub(crate) struct SharedColours<'a, D: Device> {
    accepting: D::Shared<'a, u8>,
    numbers: D::Shared<'a, u32>,
}

impl<'a, D: Device> SharedColours<'a, D> {
    pub fn new(device: &D, Colours { accepting, numbers }: Colours<'a>) -> Result<Self> {
        Ok(Self { accepting: device.share(accepting)?, numbers: device.share(numbers)? })
    }

    pub fn colours(&self) -> kernels_gpu::Colours<'_> {
        kernels_gpu::Colours { accepting: self.accepting.slice(), numbers: self.numbers.slice() }
    }
}
