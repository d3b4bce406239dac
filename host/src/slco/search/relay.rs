//! Shares a level that is too narrow to be cut up, on the CPU.
//!
//! The lead alone expands such a level, and spends most of its time waiting for the table's memory.
//! So it leaves its successors to a few other threads, and joins them at the end of the level.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use kernels_gpu::explore::search::CPU_CELLS;
use kernels_gpu::explore::{Explore, Helpers, Successors};
use kernels_gpu::{Entry, Kernel};

use crate::device::{Cpu, Device};
use crate::{Result, Run};

/// The lead cannot keep more threads busy.
const MOST_THREADS: usize = 3;

/// Fewer cells than this are stored sooner than they are handed over.
const FEW_CELLS: usize = 32;

/// How often a thread looks for work before it offers its core to others.
const SPINS: usize = 256;

/// Runs the lead of `search`, whose memory must be the host's.
pub(super) fn lead(run: &Run, search: Explore) -> Result<()> {
    let relay = &Relay::default();
    Cpu::new(run).launch(run.threads().min(MOST_THREADS), Team { search, relay })
}

#[derive(Default)]
struct Relay {
    parcels: Mutex<Vec<Vec<u32>>>,
    /// The parcels that nobody has taken, and those that are not stored yet.
    waiting: AtomicUsize,
    unfinished: AtomicUsize,
    has_lead: AtomicBool,
    is_over: AtomicBool,
}

impl Relay {
    /// Stores parcels for as long as it `goes_on`.
    #[inline(always)]
    fn serve(&self, goes_on: impl Fn() -> bool, mut store: impl FnMut(&[u32])) {
        let mut idle = 0;
        while goes_on() && !self.is_over.load(SeqCst) {
            if let Some(parcel) = self.take() {
                store(&parcel);
                self.unfinished.fetch_sub(1, SeqCst);
                idle = 0;
            } else if idle < SPINS {
                std::hint::spin_loop();
                idle += 1;
            } else {
                std::thread::yield_now();
            }
        }
    }

    fn take(&self) -> Option<Vec<u32>> {
        self.waiting.fetch_update(SeqCst, SeqCst, |count| count.checked_sub(1)).ok()?;
        crate::run::lock(&self.parcels).pop()
    }
}

impl Helpers for Relay {
    fn accept(&self, records: &[u32]) -> bool {
        if records.len() < FEW_CELLS {
            return false;
        }
        let parcel = records.to_vec();
        self.unfinished.fetch_add(1, SeqCst);
        crate::run::lock(&self.parcels).push(parcel);
        self.waiting.fetch_add(1, SeqCst);
        true
    }

    #[inline(always)]
    fn finish(&self, store: impl FnMut(&[u32])) {
        self.serve(|| self.unfinished.load(SeqCst) > 0, store);
    }
}

/// The first thread to come is the lead, so no other waits for one that never does.
#[derive(Clone, Copy)]
struct Team<'a> {
    search: Explore<'a>,
    relay: &'a Relay,
}

impl Entry for Team<'_> {
    const NAME: &'static str = Explore::NAME;
}

impl Kernel for Team<'_> {
    fn run(&self, index: usize) {
        self.run_range(index..index + 1);
    }

    #[inline(always)]
    fn run_range(&self, _: Range<usize>) {
        let _leaving = Leaving(self.relay);
        if !self.relay.has_lead.swap(true, SeqCst) {
            return self.search.lead_with(self.relay);
        }
        let mut successors = Successors::<CPU_CELLS>::new(self.search.program.words);
        self.relay.serve(
            || true,
            #[inline(always)]
            |records| self.search.store_records(&mut successors, records),
        );
    }

    fn cost(&self) -> usize {
        usize::MAX
    }
}

/// A thread leaves when the lead is done, or by a panic. Then all should.
struct Leaving<'a>(&'a Relay);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        self.0.is_over.store(true, SeqCst);
    }
}
