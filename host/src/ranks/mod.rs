//! The processes of an MPI job, and the one way in which they talk: an all-to-all exchange.
//!
//! Each exchange opens with a round of headers. A rank that has failed answers with a header that
//! says so, wherever the others wait, so that all stop with its error and none waits for ever.

mod devices;
mod mail;

use std::cell::Cell;
use std::time::{Duration, Instant};

use kernels_gpu::Word;
pub(crate) use mail::Mail;
use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::request::{Request, Scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Equivalence, Root, Source};

use crate::{Array, Error, ErrorKind, Result, Run};

/// How long a rank waits awake for the others. After that it naps, and leaves them its core.
const PATIENCE: Duration = Duration::from_millis(5);
const NAP: Duration = Duration::from_micros(200);

/// The cells of a header: how much follows, a note for all, and a failure's place or 0.
const HEADER: usize = 3;

/// The most bytes in one message, since MPI counts in 31 bits.
const LONGEST_MESSAGE: usize = 1 << 30;

const KINDS: [ErrorKind; 7] = {
    use ErrorKind::*;
    [Usage, Input, Limit, Device, Output, Cancelled, TimedOut]
};

/// Which of `count` ranks a well-mixed hash belongs to. It takes the low bits, and tables the high.
#[inline(always)]
pub(crate) fn owner(hash: u64, count: usize) -> usize {
    ((u64::from(hash as u32) * count as u64) >> 32) as usize
}

pub(crate) struct Ranks {
    world: SimpleCommunicator,
    pub own: usize,
    pub count: usize,
    /// How many of them share this machine, and this one's number among those.
    pub neighbours: usize,
    pub turn: usize,
    bytes_sent: Cell<u64>,
    /// All ranks know of a failure, and talk no more.
    has_failed: Cell<bool>,
    _universe: Universe,
}

impl Ranks {
    /// Only this thread may use them.
    pub fn start() -> Result<Self> {
        let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)
            .ok_or_else(|| Error::usage("MPI can start only once in a process"))?;
        let world = universe.world();
        let machine = world.split_shared(0);
        Ok(Self {
            own: world.rank() as usize,
            count: world.size() as usize,
            neighbours: machine.size() as usize,
            turn: machine.rank() as usize,
            world,
            bytes_sent: Cell::new(0),
            has_failed: Cell::new(false),
            _universe: universe,
        })
    }

    pub fn is_root(&self) -> bool {
        self.own == 0
    }

    /// To other ranks, headers included.
    pub fn bytes_sent(&self) -> u64 {
        self.bytes_sent.get()
    }

    /// Ends a job: if it failed on any rank, it fails on all with one error.
    pub fn settle<T>(&self, outcome: Result<T>) -> Result<T> {
        match outcome {
            Ok(value) => self.sum(0).map(|_| value),
            Err(error) if self.has_failed.get() => Err(error),
            Err(error) => self.headers(&vec![0; self.count], 0, Some(&error)).and(Err(error)),
        }
    }

    /// The sum of each rank's `amount`.
    pub fn sum(&self, amount: u64) -> Result<u64> {
        Ok(self.each(amount)?.into_iter().sum())
    }

    /// Each rank's `value`, in their order.
    pub fn each(&self, value: u64) -> Result<Vec<u64>> {
        Ok(self.headers(&vec![0; self.count], value, None)?.1)
    }

    /// Whether something `holds` on every rank.
    pub fn all(&self, holds: bool) -> Result<bool> {
        Ok(self.sum(u64::from(!holds))? == 0)
    }

    /// The sum of the `amount`s of the ranks before this one, and that of all.
    pub fn offset(&self, amount: u64) -> Result<(u64, u64)> {
        let amounts = self.each(amount)?;
        Ok((amounts[..self.own].iter().sum(), amounts.iter().sum()))
    }

    /// For each of `cells`, its largest value on any rank.
    pub fn largest(&self, cells: &[u8]) -> Result<Vec<u8>> {
        self.sum(0)?;
        let mut largest = vec![0; cells.len()];
        self.world.all_reduce_into(cells, &mut largest[..], SystemOperation::max());
        self.count_sent(cells.len() * self.count.next_power_of_two().ilog2() as usize);
        Ok(largest)
    }

    /// Each rank's `cells`, for all.
    pub fn share<T: Word + Equivalence>(&self, run: &Run, cells: &[T]) -> Result<Mail<T>> {
        self.exchange(run, vec![cells; self.count])
    }

    /// Sends each rank one of the `parts`, and gives what came.
    pub fn exchange<'a, T: Word + Equivalence>(
        &self,
        run: &Run,
        parts: impl IntoIterator<Item = &'a [T]>,
    ) -> Result<Mail<T>> {
        Ok(self.exchange_noting(run, parts.into_iter().collect(), 0)?.0)
    }

    /// Appends the `cells` of all other ranks to those of rank 0, in order.
    pub fn gather<T: Word + Equivalence>(&self, run: &Run, cells: &mut Array<T>) -> Result<()> {
        let mut lengths: Vec<_> =
            self.each(cells.len() as u64)?.iter().map(|&it| it as usize).collect();
        if !self.is_root() {
            return self.deliver(vec![&std::mem::take(cells)[..]], Vec::new());
        }
        let own = std::mem::take(&mut lengths[0]);
        let more = lengths.iter().sum();
        run.check_memory(more as u128 * size_of::<T>() as u128, "the next step")?;
        cells.reserve_exact(more);
        cells.resize(own + more, T::default());
        cells.recount(run);
        self.deliver(vec![&[]], crate::parallel::split(&mut cells[own..], lengths))
    }

    /// Also gives the sum of all `note`s.
    fn exchange_noting<T: Word + Equivalence>(
        &self,
        run: &Run,
        parts: Vec<&[T]>,
        note: u64,
    ) -> Result<(Mail<T>, u64)> {
        let lengths: Vec<usize> = parts.iter().map(|part| part.len()).collect();
        let (coming, notes) = self.headers(&lengths, note, None)?;
        let mut incoming = Mail::zeroed(run, coming)?;
        self.deliver(parts, incoming.parts_mut())?;
        Ok((incoming, notes.into_iter().sum()))
    }

    /// Moves parts whose lengths both sides know. Each list starts with rank 0, and may stop early.
    fn deliver<T: Word + Equivalence>(
        &self,
        outgoing: Vec<&[T]>,
        incoming: Vec<&mut [T]>,
    ) -> Result<()> {
        // A rank that found no room for its mail says so here.
        self.sum(0)?;
        let most = LONGEST_MESSAGE / size_of::<T>();
        mpi::request::scope(|scope| {
            let mut requests = Vec::new();
            for (rank, part) in incoming.into_iter().enumerate() {
                if rank == self.own {
                    part.copy_from_slice(outgoing[rank]);
                    continue;
                }
                let sender = self.world.process_at_rank(rank as i32);
                let receive = |cells| sender.immediate_receive_into(scope, cells);
                requests.extend(part.chunks_mut(most).map(receive));
            }
            for (rank, part) in outgoing.iter().enumerate().filter(|it| it.0 != self.own) {
                let receiver = self.world.process_at_rank(rank as i32);
                requests.extend(part.chunks(most).map(|it| receiver.immediate_send(scope, it)));
                self.count_sent(size_of_val(*part));
            }
            // A transfer moves on only while both sides attend to it.
            requests.into_iter().for_each(|request| wait(request, Duration::MAX));
        });
        Ok(())
    }

    /// Exchanges what `write` makes of each of this rank's `batches`, until all ranks are through
    /// theirs, or `read` returns false on some rank. Tells whether they got through.
    pub fn in_batches<B, T: Word + Equivalence>(
        &self,
        run: &Run,
        batches: impl Iterator<Item = B>,
        mut write: impl FnMut(B, &mut [Vec<T>]) -> Result<()>,
        mut read: impl FnMut(&Mail<T>) -> Result<bool>,
    ) -> Result<bool> {
        const GIVES_UP: u64 = 1 << 32;
        let (mut batches, mut parts) = (batches.peekable(), vec![Vec::new(); self.count]);
        let mut goes_on = true;
        loop {
            parts.iter_mut().for_each(Vec::clear);
            batches.next().map(|batch| write(batch, &mut parts)).transpose()?;
            let note = if goes_on { u64::from(batches.peek().is_some()) } else { GIVES_UP };
            let outgoing = parts.iter().map(Vec::as_slice).collect();
            let (incoming, notes) = self.exchange_noting(run, outgoing, note)?;
            if notes >= GIVES_UP {
                return Ok(false);
            }
            goes_on = read(&incoming)?;
            if notes == 0 {
                return self.all(goes_on);
            }
        }
    }

    fn count_sent(&self, bytes: usize) {
        self.bytes_sent.set(self.bytes_sent.get() + bytes as u64);
    }

    /// Gives the lengths that are coming, and each rank's note.
    fn headers(
        &self,
        lengths: &[usize],
        note: u64,
        failure: Option<&Error>,
    ) -> Result<(Vec<usize>, Vec<u64>)> {
        let place = failure.map_or(0, |error| error.line().unwrap_or(u64::MAX));
        let outgoing: Vec<u64> = lengths.iter().flat_map(|&it| [it as u64, note, place]).collect();
        let mut incoming = vec![0; outgoing.len()];
        mpi::request::scope(|scope| {
            let request =
                self.world.immediate_all_to_all_into(scope, &outgoing[..], &mut incoming[..]);
            wait(request, PATIENCE);
        });
        self.count_sent((self.count - 1) * HEADER * size_of::<u64>());
        let headers = incoming.as_chunks::<HEADER>().0;
        // The first bad line of a file is the one that a single process tells.
        let failed = (0..self.count).filter(|&rank| headers[rank][2] != 0);
        match failed.min_by_key(|&rank| headers[rank][2]) {
            Some(rank) => Err(self.hear_failure(rank, failure)),
            None => Ok(headers.iter().map(|header| (header[0] as usize, header[1])).unzip()),
        }
    }

    fn hear_failure(&self, rank: usize, own_failure: Option<&Error>) -> Error {
        self.has_failed.set(true);
        let teller = self.world.process_at_rank(rank as i32);
        let mut text = own_failure.map(Error::to_string).unwrap_or_default().into_bytes();
        let kind = KINDS.iter().position(|&kind| own_failure.is_some_and(|it| it.kind() == kind));
        let mut facts = [text.len() as u64, kind.unwrap_or(0) as u64];
        teller.broadcast_into(&mut facts[..]);
        text.resize(facts[0] as usize, 0);
        teller.broadcast_into(&mut text[..]);
        let error = Error::new(KINDS[facts[1] as usize], String::from_utf8_lossy(&text));
        error.advise(format_args!("this was on rank {rank} of {}", self.count))
    }
}

fn wait<'a, D: ?Sized>(mut request: Request<'a, D, impl Scope<'a>>, patience: Duration) {
    let started = Instant::now();
    while let Err(pending) = request.test() {
        request = pending;
        match started.elapsed() < patience {
            true => std::thread::yield_now(),
            false => std::thread::sleep(NAP),
        }
    }
}
