//! Loops that count to an end stay in the step of the write before them, and so does the mark.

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
        self.value.store(value, SeqCst);
        for _ in (0..value).rev() {
            std::hint::spin_loop();
        }
        let mut turn = 0;
        #[lin]
        while turn < value {
            turn += 1;
        }
    }
}
