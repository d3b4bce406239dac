//! Lets other threads join in the calling thread's work.
//!
//! The caller does the work itself, and invites threads of a rayon pool to help: those of the pool
//! that it belongs to, or else of one that all runs share. It waits only for the guests that came,
//! and takes on no other task meanwhile. So a pool that is busy, blocked or lost in a `fork` cannot
//! hold a job up, and jobs inside a `par_iter` never pile up on one stack.

use std::any::Any;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::shared_time::SharedTime;
use crate::{Error, Result, setting};

/// With so many invitations unread, the pool is taken to be busy.
const MOST_UNREAD: usize = 8;

/// How often the caller looks whether its guests have left, before it sleeps.
const SPINS: usize = 200;

/// How long a guest from the shared pool stays awake for the next invitation. Waking it costs more
/// than many a step between two parallel loops.
const LINGERING: Duration = Duration::from_micros(700);

/// The invitations to the shared pool so far.
static INVITED: AtomicUsize = AtomicUsize::new(0);

/// The bit of [`Invitation::guests`] that turns further ones away.
const CLOSED: usize = 1 << (usize::BITS - 1);

pub(super) struct Threads {
    /// 0 for as many as there are.
    requested: usize,
    count: OnceLock<usize>,
    /// Cloned into each invitation, so that its count tells how many are unread.
    unread: OnceLock<Arc<()>>,
    pub clock: SharedTime,
}

impl Threads {
    pub fn new(requested: usize) -> Self {
        Self {
            requested,
            count: OnceLock::new(),
            unread: OnceLock::new(),
            clock: SharedTime::default(),
        }
    }

    pub fn count(&self) -> usize {
        *self.count.get_or_init(|| match self.requested {
            0 if is_in_pool() => rayon::current_num_threads(),
            0 => cores(),
            requested => requested,
        })
    }

    /// Calls `work` here, and on fewer than `most` other threads if they come before it returns.
    pub fn together(&self, most: usize, work: &(dyn Fn() + Sync)) -> Result<()> {
        let guests = most.min(self.count()).saturating_sub(1);
        let _timed = (guests > 0).then(|| self.clock.start());
        let unread = self.unread.get_or_init(Arc::default);
        if guests == 0 || Arc::strong_count(unread) > MOST_UNREAD {
            work();
            return Ok(());
        }
        let pool = if is_in_pool() { None } else { Some(shared_pool(self.count())?) };
        // SAFETY: only a guest that entered calls it, and `Farewell` outwaits those, even in a panic.
        let work = unsafe { std::mem::transmute::<&(dyn Fn() + Sync), Work>(work) };
        let invitation = Arc::new(Invitation {
            work,
            guests: AtomicUsize::new(0),
            panic: Mutex::new(None),
            all_left: Condvar::new(),
            _unread: unread.clone(),
        });
        let farewell = Farewell(&invitation);
        let sent = invitation.clone();
        match pool {
            Some(pool) => {
                let number = INVITED.fetch_add(1, SeqCst).wrapping_add(1);
                pool.spawn(move || sent.answer_and_linger(guests, Some(number)))
            }
            None => rayon::spawn(move || sent.answer_and_linger(guests, None)),
        }
        // SAFETY: this is the argument, which is still borrowed.
        unsafe { (*work.0)() };
        drop(farewell);
        let guests_panic = lock(&invitation.panic).take();
        guests_panic.map_or(Ok(()), |payload| panic::resume_unwind(payload))
    }
}

/// The caller's work, without its lifetime.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Work(*const (dyn Fn() + Sync));

// SAFETY: it is a shared reference to something `Sync`.
unsafe impl Send for Work {}
// SAFETY: as above.
unsafe impl Sync for Work {}

struct Invitation {
    work: Work,
    /// How many are at work, and perhaps [`CLOSED`].
    guests: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
    all_left: Condvar,
    _unread: Arc<()>,
}

impl Invitation {
    /// With its `number` in [`INVITED`], a guest then waits a little for the next.
    fn answer_and_linger(self: Arc<Self>, guests: usize, number: Option<usize>) {
        self.answer(guests, number);
        let left = Instant::now();
        while number == Some(INVITED.load(SeqCst)) && left.elapsed() < LINGERING {
            std::thread::yield_now();
        }
    }

    /// Joins in as one of so many `guests`, and passes the invitation on to the rest, as a tree.
    fn answer(self: Arc<Self>, guests: usize, number: Option<usize>) {
        let enter = |present: usize| (present & CLOSED == 0).then_some(present + 1);
        if self.guests.fetch_update(SeqCst, SeqCst, enter).is_err() {
            return;
        }
        for guests in [guests / 2, (guests - 1) / 2].into_iter().filter(|&guests| guests > 0) {
            let sent = self.clone();
            rayon::spawn(move || sent.answer_and_linger(guests, number));
        }
        // SAFETY: the caller cannot return before this guest has left.
        let work = AssertUnwindSafe(|| unsafe { (*self.work.0)() });
        if let Err(payload) = panic::catch_unwind(work) {
            *lock(&self.panic) = Some(payload);
        }
        if self.guests.fetch_sub(1, SeqCst) == CLOSED + 1 {
            let _caller_is_not_about_to_wait = lock(&self.panic);
            self.all_left.notify_one();
        }
    }
}

/// Closes an invitation, and waits for its guests to leave.
struct Farewell<'a>(&'a Invitation);

impl Drop for Farewell<'_> {
    fn drop(&mut self) {
        let Invitation { guests, panic, all_left, .. } = self.0;
        guests.fetch_or(CLOSED, SeqCst);
        let some_stay = || guests.load(SeqCst) != CLOSED;
        (0..SPINS).take_while(|_| some_stay()).for_each(|_| std::thread::yield_now());
        drop(all_left.wait_while(lock(panic), |_| some_stay()));
    }
}

/// Locks `mutex`, even after a panic, which reaches the caller by another way.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn is_in_pool() -> bool {
    rayon::current_thread_index().is_some()
}

/// Asking costs more than a small job. No lock guards the answer, since a `fork` could catch it held.
fn cores() -> usize {
    static CORES: AtomicUsize = AtomicUsize::new(0);
    if CORES.load(SeqCst) == 0 {
        CORES.store(std::thread::available_parallelism().map_or(1, NonZeroUsize::get), SeqCst);
    }
    CORES.load(SeqCst)
}

/// The pool of one process. A forked child leaves its parent's alone, lock and all.
struct Shared {
    process: u32,
    pool: Mutex<Option<Arc<ThreadPool>>>,
}

/// A pool that makes up so many `threads` with the caller. A larger one replaces one that is short.
fn shared_pool(threads: usize) -> Result<Arc<ThreadPool>> {
    static SHARED: AtomicPtr<Shared> = AtomicPtr::new(std::ptr::null_mut());
    let process = std::process::id();
    let shared = loop {
        let seen = SHARED.load(SeqCst);
        // SAFETY: it is null or was leaked below, and is never freed.
        if let Some(shared) = unsafe { seen.as_ref() }.filter(|shared| shared.process == process) {
            break shared;
        }
        let fresh = Box::leak(Box::new(Shared { process, pool: Mutex::new(None) }));
        let _ = SHARED.compare_exchange(seen, fresh, SeqCst, SeqCst);
    };
    let mut pool = lock(&shared.pool);
    if let Some(pool) = pool.as_ref().filter(|pool| pool.current_num_threads() + 1 >= threads) {
        return Ok(pool.clone());
    }
    let builder = ThreadPoolBuilder::new().thread_name(|index| format!("nerode-{index}"));
    let started = builder.num_threads(threads - 1).build().map_err(|cause| {
        let flag = setting::THREADS;
        Error::limit(format_args!("cannot start {threads} threads: {cause}; lower {flag}"))
    })?;
    Ok(pool.insert(Arc::new(started)).clone())
}
