//! The original of the twins that write a wrong value and never return.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Value {
    value: u64,
}

#[spec]
impl Value {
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

#[object(spec = Value)]
#[invariant(abs.value == self.value)]
pub struct Register {
    value: AtomicU64,
}

impl Register {
    pub fn new() -> Self {
        Self { value: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn set(&self, value: u64) {
        #[lin]
        self.value.store(value, SeqCst);
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        #[lin]
        self.value.load(SeqCst)
    }
}
