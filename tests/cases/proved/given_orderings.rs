//! The caller chooses the orderings. The count is right under any, and the lock under those that it requires.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use vislin::{absolute, object, requires, spec};

pub struct Total(u64);

#[spec]
impl Total {
    pub fn new() -> Self {
        Self(0)
    }
    pub fn replace(&mut self, value: u64, _lock: Ordering, _unlock: Ordering) -> u64 {
        std::mem::replace(&mut self.0, value)
    }
    pub fn touch(&self, _order: Ordering) {}
}

#[object(spec = Total)]
#[invariant(abs.0 == self.value)]
pub struct Guarded {
    is_locked: AtomicBool,
    value: UnsafeCell<u64>,
    idle: AtomicU64,
}

unsafe impl Sync for Guarded {}

impl Guarded {
    pub fn new() -> Self {
        Self { is_locked: AtomicBool::new(false), value: UnsafeCell::new(0), idle: AtomicU64::new(0) }
    }

    #[absolute]
    #[requires(lock == Ordering::Acquire || lock == Ordering::SeqCst)]
    #[requires(unlock == Ordering::Release || unlock == Ordering::SeqCst)]
    pub fn replace(&self, value: u64, lock: Ordering, unlock: Ordering) -> u64 {
        while self.is_locked.swap(true, lock) {}
        #[lin]
        let old = std::mem::replace(unsafe { &mut *self.value.get() }, value);
        self.is_locked.store(false, unlock);
        old
    }

    #[absolute]
    pub fn touch(&self, order: Ordering) {
        self.idle.load(order);
    }
}
