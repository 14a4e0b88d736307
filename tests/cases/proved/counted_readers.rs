//! A lock for readers and a writer, made of one word. A writer gets in only when no reader is counted.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicIsize, Ordering::SeqCst};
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

const WRITING: isize = -1;

#[object(spec = Register)]
#[invariant(abs.value == self.value)]
pub struct SpinRegister {
    readers: AtomicIsize,
    value: UnsafeCell<u64>,
}

unsafe impl Sync for SpinRegister {}

impl SpinRegister {
    pub fn new() -> Self {
        Self { readers: AtomicIsize::new(0), value: UnsafeCell::new(0) }
    }

    #[absolute]
    pub fn set(&self, value: u64) {
        while self.readers.compare_exchange(0, WRITING, SeqCst, SeqCst).is_err() {}
        #[lin]
        unsafe {
            *self.value.get() = value;
        }
        self.readers.store(0, SeqCst);
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        loop {
            let seen = self.readers.load(SeqCst);
            if seen >= 0 && self.readers.compare_exchange(seen, seen + 1, SeqCst, SeqCst).is_ok() {
                break;
            }
        }
        #[lin]
        let value = unsafe { *self.value.get() };
        self.readers.fetch_sub(1, SeqCst);
        value
    }
}
