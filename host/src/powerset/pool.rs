//! Scratch space that no thread is using.

use std::sync::Mutex;

use crate::run::lock;

/// The latest to come back goes out first, since it is likely to be in the cache still. It is boxed,
/// since it moves for each piece of work.
#[derive(Default)]
#[allow(clippy::vec_box)]
pub(super) struct Pool<T>(Mutex<Vec<Box<T>>>);

impl<T: Default> Pool<T> {
    pub fn take(&self) -> Box<T> {
        lock(&self.0).pop().unwrap_or_default()
    }

    pub fn give(&self, scratch: Box<T>) {
        lock(&self.0).push(scratch);
    }

    pub fn is_empty(&self) -> bool {
        lock(&self.0).is_empty()
    }
}
