//! How long a run's work was open to all threads. The rest caps what more cores can gain.

use std::sync::atomic::{AtomicI64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

#[derive(Default)]
pub(super) struct SharedTime {
    nanoseconds: AtomicI64,
    /// The parallel loops under way, of which only the outermost counts.
    depth: AtomicUsize,
}

impl SharedTime {
    /// Counts the time until the result is dropped.
    pub fn start(&self) -> impl Sized {
        Timed(self, (self.depth.fetch_add(1, Relaxed) == 0).then(Instant::now))
    }

    /// Takes out a stage of a pipeline, which one thread at a time goes through.
    pub fn deduct(&self, time: Duration) {
        self.nanoseconds.fetch_sub(time.as_nanos() as i64, Relaxed);
    }

    #[cfg(feature = "cli")]
    pub fn total(&self) -> Duration {
        Duration::from_nanos(self.nanoseconds.load(Relaxed).max(0) as u64)
    }
}

struct Timed<'a>(&'a SharedTime, Option<Instant>);

impl Drop for Timed<'_> {
    fn drop(&mut self) {
        let Self(time, started) = self;
        time.depth.fetch_sub(1, Relaxed);
        time.nanoseconds.fetch_add(started.map_or(0, |it| it.elapsed().as_nanos() as i64), Relaxed);
    }
}
