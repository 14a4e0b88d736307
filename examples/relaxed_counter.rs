//! A counter that is `Relaxed` throughout. With one cell that is enough for every call to be atomic.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use vislin::{absolute, object, spec};

pub struct Count {
    count: u64,
}

#[spec]
impl Count {
    pub fn new() -> Self {
        Self { count: 0 }
    }
    pub fn add(&mut self, amount: u64) -> u64 {
        let before = self.count;
        self.count += amount;
        before
    }
    pub fn get(&self) -> u64 {
        self.count
    }
    pub fn reset(&mut self) {
        self.count = 0;
    }
}

#[object(spec = Count)]
#[invariant(abs.count == self.count)]
pub struct RelaxedCounter {
    count: AtomicU64,
}

impl RelaxedCounter {
    pub fn new() -> Self {
        Self { count: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn add(&self, amount: u64) -> u64 {
        #[lin]
        self.count.fetch_add(amount, Relaxed)
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        self.count.load(Relaxed)
    }

    #[absolute]
    pub fn reset(&self) {
        #[lin]
        self.count.store(0, Relaxed);
    }
}
