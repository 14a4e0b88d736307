//! Its locks are std's, less the poisoning.

use crate::std::sync::locks::{self, Unpoisoned};
pub use crate::std::sync::locks::{MutexGuard, RwLockReadGuard, RwLockWriteGuard};

pub type Mutex<T> = locks::Mutex<T, Unpoisoned>;
pub type RwLock<T> = locks::RwLock<T, Unpoisoned>;

pub fn const_mutex<T>(value: T) -> Mutex<T> {
    Mutex::new(value)
}

pub fn const_rwlock<T>(value: T) -> RwLock<T> {
    RwLock::new(value)
}
