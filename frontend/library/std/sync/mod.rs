pub mod atomic;
pub mod locks;

use crate::intrinsics::*;
pub use locks::{MutexGuard, PoisonError, RwLockReadGuard, RwLockWriteGuard};
use std::ops::Deref;

pub type Mutex<T> = locks::Mutex<T, locks::Poisoning>;
pub type RwLock<T> = locks::RwLock<T, locks::Poisoning>;
pub type LockResult<T> = Result<T, PoisonError<T>>;

/// Held as its contents: one that holds a cell can be cloned only for handles, and any other never changes.
#[plain]
#[transparent]
#[lacks(borrow, assume_init, downcast, partial_cmp)]
#[derive(PartialEq, PartialOrd, Ord, Hash)]
pub struct Arc<T> {
    value: T,
}

impl<T> Arc<T> {
    pub fn new(value: T) -> Self {
        assume_allocation();
        note_arc::<Self>();
        Self { value }
    }
}

impl<T> Clone for Arc<T> {
    fn clone(&self) -> Self {
        if !is_shared_by_handles::<Self>() {
            require_derived::<Self>("Clone");
        }
        duplicate(self)
    }
}

impl<T: Default> Default for Arc<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> From<T> for Arc<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T> Deref for Arc<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> AsRef<T> for Arc<T> {
    fn as_ref(&self) -> &T {
        &self.value
    }
}
