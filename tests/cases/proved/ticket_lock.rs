//! A ticket lock around a plain cell. No two calls have the same ticket, so one is served at a time.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Register {
    value: u64,
}

#[spec]
impl Register {
    pub fn new() -> Self {
        Self { value: 0 }
    }
    pub fn set(&mut self, value: u64) {
        self.value = value;
    }
    pub fn get(&self) -> u64 {
        self.value
    }
}

#[object(spec = Register)]
#[invariant(abs.value == self.value && self.serving <= self.next)]
pub struct QueuedRegister {
    next: AtomicUsize,
    serving: AtomicUsize,
    value: UnsafeCell<u64>,
}

unsafe impl Sync for QueuedRegister {}

struct Turn<'a>(&'a AtomicUsize);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.fetch_add(1, SeqCst);
    }
}

impl QueuedRegister {
    pub fn new() -> Self {
        Self { next: AtomicUsize::new(0), serving: AtomicUsize::new(0), value: UnsafeCell::new(0) }
    }

    #[absolute]
    pub fn set(&self, value: u64) {
        let _turn = self.wait();
        #[lin]
        unsafe {
            *self.value.get() = value;
        }
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        let _turn = self.wait();
        #[lin]
        let value = unsafe { *self.value.get() };
        value
    }

    fn wait(&self) -> Turn<'_> {
        let ticket = self.next.fetch_add(1, SeqCst);
        while self.serving.load(SeqCst) != ticket {}
        Turn(&self.serving)
    }
}
