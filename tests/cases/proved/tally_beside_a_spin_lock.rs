//! A count that no verified code reads may be `Relaxed` anywhere, even under the lock.

use std::cell::UnsafeCell;
use std::hint::spin_loop;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use vislin::{absolute, object, spec};

pub struct Register {
    value: u64,
}

#[spec]
impl Register {
    pub fn new() -> Self {
        Self { value: 0 }
    }
    pub fn replace(&mut self, value: u64) -> u64 {
        std::mem::replace(&mut self.value, value)
    }
    pub fn get(&self) -> u64 {
        self.value
    }
}

#[object(spec = Register)]
#[invariant(abs.value == self.value)]
pub struct SpinCell {
    locked: AtomicBool,
    value: UnsafeCell<u64>,
    turns: AtomicU64,
}

unsafe impl Sync for SpinCell {}

impl SpinCell {
    pub fn new() -> Self {
        Self { locked: AtomicBool::new(false), value: UnsafeCell::new(0), turns: AtomicU64::new(0) }
    }

    fn lock(&self) {
        while self.locked.swap(true, Acquire) {
            while self.locked.load(Relaxed) {
                spin_loop();
            }
        }
        self.turns.fetch_add(1, Relaxed);
    }

    fn unlock(&self) {
        self.locked.store(false, Release);
    }

    #[absolute]
    pub fn replace(&self, value: u64) -> u64 {
        self.lock();
        let old = unsafe { *self.value.get() };
        #[lin]
        unsafe {
            *self.value.get() = value;
        }
        self.unlock();
        old
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        self.lock();
        #[lin]
        let value = unsafe { *self.value.get() };
        self.unlock();
        value
    }
}
