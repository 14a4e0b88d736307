//! The object on which `cargo verify --doctor` tries a proof.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Count {
    value: u64,
}

#[spec]
impl Count {
    pub fn new() -> Self {
        Self { value: 0 }
    }
    pub fn increment(&mut self) {
        self.value += 1;
    }
    pub fn get(&self) -> u64 {
        self.value
    }
}

#[object(spec = Count)]
#[invariant(abs.value == self.value)]
pub struct Counter {
    value: AtomicU64,
}

impl Counter {
    pub fn new() -> Self {
        Self { value: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn increment(&self) {
        #[lin]
        self.value.fetch_add(1, SeqCst);
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        #[lin]
        self.value.load(SeqCst)
    }
}
