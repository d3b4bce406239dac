//! An NVIDIA GPU as a device, through cust. A job queues its work on a stream of its own, and
//! the host waits only when it copies.

mod card;
mod driver;
mod memory;
mod primitives;
mod status;
#[cfg(feature = "cli")]
mod survey;
#[cfg(test)]
mod tests;

use std::cell::{Cell, RefCell};
use std::collections::hash_map::{self, HashMap};
use std::ffi::c_void;
use std::ops::Range;
use std::rc::Rc;

use cust::error::{CudaError, CudaResult};
use cust::function::Function;
use kernels_gpu::block::{BlockKernel, THREADS};
use kernels_gpu::{Kernel, Word};

use card::Card;
use memory::{Array, Queue};
use status::in_words;
#[cfg(feature = "cli")]
pub(crate) use survey::describe_cards;

use super::{Device, Job};
use crate::text::Bytes;
use crate::{Backend, Error, ErrorKind, Result, Run, parallel, setting};

/// The memory accesses of one launch, for each of the card's multiprocessors. Even if each takes a
/// sector of its own, that is about a twentieth of a second on the slowest card.
const LAUNCH_WORK: usize = 1 << 22;

/// The accesses that one thread may make on a card with a display: about half a second's worth, if
/// each waits for the one before.
const THREAD_WORK: u64 = 1 << 20;

/// Whether this machine has NVIDIA's driver. Most have none, and need not hear of it.
pub(super) fn has_driver() -> bool {
    driver::load().is_ok()
}

/// The number of the card that a job would take, if one starts.
pub(super) fn card(run: &Run) -> Option<usize> {
    Card::get(run.device(), run.first_card()).ok().map(|card| card.about.number)
}

/// Runs `job` on the GPU. Under [`Backend::Auto`] a missing or full card gives `None`.
pub(super) fn run<J: Job>(run: &Run, job: &J) -> Result<Option<J::Output>> {
    let give_up = |error: Error, suits_cpu: bool| match error.kind() {
        ErrorKind::Device if suits_cpu && run.backend() == Backend::Auto => {
            run.warn(format_args!("using the CPU, since {error}"));
            Ok(None)
        }
        ErrorKind::Device => {
            Err(error.advise(format_args!("{} runs without the GPU", setting::BACKEND_CPU)))
        }
        _ => Err(error),
    };
    let cuda = match Cuda::new(run, run.device()) {
        Ok(cuda) => cuda,
        Err(error) => return give_up(error, true),
    };
    let outcome = job.run(&cuda).and_then(|output| {
        // A kernel whose result nobody read may have failed too.
        cuda.check(cuda.queue.stream.synchronize())?;
        Ok(Some(output))
    });
    outcome.or_else(|error| give_up(error, cuda.is_unfit.get()))
}

struct Cuda<'a> {
    run: &'a Run,
    card: &'static Card,
    queue: Rc<Queue>,
    functions: RefCell<HashMap<&'static str, Function<'static>>>,
    /// Whether the latest error was that the job does not fit this card.
    is_unfit: Cell<bool>,
}

impl<'a> Cuda<'a> {
    fn new(run: &'a Run, number: Option<usize>) -> Result<Self> {
        let card = Card::get(number, run.first_card())?;
        let queue = Queue::new().map_err(failure)?;
        Ok(Self { run, card, queue, functions: RefCell::default(), is_unfit: Cell::new(false) })
    }

    fn check<T>(&self, outcome: CudaResult<T>) -> Result<T> {
        outcome.map_err(|cause| {
            self.is_unfit.set(cause == CudaError::OutOfMemory);
            failure(cause)
        })
    }

    /// Runs `kernel` on so many blocks.
    fn launch_blocks<K: BlockKernel>(&self, blocks: usize, mut kernel: K) -> Result<()> {
        // SAFETY: `block_entry!` gives the entry point this one parameter.
        self.check(unsafe { self.enqueue(K::NAME, blocks, &[(&raw mut kernel).cast()]) })
    }

    /// # Safety
    /// `arguments` must point to the parameters of the entry point `name`.
    unsafe fn enqueue(
        &self,
        name: &'static str,
        blocks: usize,
        arguments: &[*mut c_void],
    ) -> CudaResult<()> {
        if blocks == 0 {
            return Ok(());
        }
        let blocks = u32::try_from(blocks).map_err(|_| CudaError::LaunchOutOfResources)?;
        let mut functions = self.functions.borrow_mut();
        let function = match functions.entry(name) {
            hash_map::Entry::Occupied(known) => known.into_mut(),
            hash_map::Entry::Vacant(place) => {
                card::log_kernel(name);
                place.insert(self.card.module.get_function(name)?)
            }
        };
        // SAFETY: the driver copies the arguments now. The arrays that they view are not freed
        // before the stream has run dry.
        unsafe { self.queue.stream.launch(function, blocks, THREADS as u32, 0, arguments) }
    }
}

fn failure(cause: CudaError) -> Error {
    Error::device(format_args!("the GPU failed: {}", in_words(cause)))
}

impl Device for Cuda<'_> {
    type Buffer<T: Word> = Array<T>;
    type Shared<'a, T: Word> = Array<T>;

    const IS_GPU: bool = true;

    fn check_memory(&self, bytes: u128, what: &str) -> Result<()> {
        let free = self.check(self.queue.free_bytes())? as u128;
        if bytes > free {
            self.is_unfit.set(true);
            let (bytes, free) = (Bytes(bytes), Bytes(free));
            return Err(Error::device(format_args!(
                "{what} needs {bytes} of GPU memory and {free} is free"
            )));
        }
        Ok(())
    }

    fn most_thread_work(&self) -> u64 {
        if self.card.about.has_watchdog { THREAD_WORK } else { u64::MAX }
    }

    fn check_thread_work(&self, accesses: u64, what: &str) -> Result<()> {
        if accesses > self.most_thread_work() {
            self.is_unfit.set(true);
            return Err(Error::device(format_args!(
                "{what} would keep one GPU thread busy past the time limit of this card's display"
            )));
        }
        Ok(())
    }

    fn unwritten<T: Word>(&self, len: usize) -> Result<Array<T>> {
        let array = Array::unwritten(&self.queue, len);
        if let Err(CudaError::OutOfMemory) = array {
            self.check_memory(len as u128 * size_of::<T>() as u128, "the next step")?;
        }
        self.check(array)
    }

    fn zeroed<T: Word>(&self, len: usize) -> Result<Array<T>> {
        let mut array = self.unwritten(len)?;
        self.check(array.clear())?;
        Ok(array)
    }

    fn share<T: Word>(&self, cells: &[T]) -> Result<Array<T>> {
        let mut array = self.unwritten(cells.len())?;
        self.write(&mut array, 0, cells)?;
        Ok(array)
    }

    fn upload<T: Word>(&self, cells: crate::Array<T>) -> Result<Array<T>> {
        self.share(&cells)
    }

    fn download<T: Word>(&self, array: Array<T>) -> Result<crate::Array<T>> {
        let mut copy = self.run.zeroed(array.len())?;
        self.check(array.read(0, &mut copy))?;
        Ok(copy)
    }

    fn read<T: Word>(&self, array: &Array<T>, cells: Range<usize>) -> Result<Vec<T>> {
        self.run.check_cancelled()?;
        let mut copy = self.run.zeroed(cells.len())?;
        self.check(array.read(cells.start, &mut copy))?;
        Ok(copy.into_vec())
    }

    fn write<T: Word>(&self, array: &mut Array<T>, start: usize, cells: &[T]) -> Result<()> {
        self.check(array.write(start, cells))
    }

    fn launch<K: Kernel>(&self, count: usize, mut kernel: K) -> Result<()> {
        let cost = kernel.gpu_cost().max(1);
        self.check_thread_work(cost as u64, "a step on so large an input")?;
        let blocks_each = (LAUNCH_WORK / THREADS / cost).max(1);
        let piece = self.card.about.multiprocessors * blocks_each * THREADS;
        for Range { mut start, mut end } in parallel::ranges(count, piece) {
            let blocks = (end - start).div_ceil(THREADS);
            let arguments =
                [(&raw mut kernel).cast(), (&raw mut start).cast(), (&raw mut end).cast()];
            // SAFETY: `entry!` gives the entry point these three parameters.
            self.check(unsafe { self.enqueue(K::NAME, blocks, &arguments) })?;
            self.run.check_cancelled()?;
        }
        Ok(())
    }

    fn inclusive_scan(&self, cells: &mut Array<u32>) -> Result<()> {
        primitives::inclusive_scan(self, cells)
    }

    fn sort_pairs(&self, keys: &mut Array<u64>, values: &mut Array<u32>, bits: u32) -> Result<()> {
        primitives::sort_pairs(self, keys, values, bits)
    }

    fn compact(&self, flags: &Array<u32>) -> Result<Array<u32>> {
        primitives::compact(self, flags)
    }
}
