//! Each bit of one word is the lock of one counter.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, requires, spec};

pub struct Counts {
    counts: Vec<u64>,
}

#[spec]
impl Counts {
    pub fn new(size: usize) -> Self {
        Self { counts: vec![0; size] }
    }
    pub fn increment(&mut self, i: usize) -> u64 {
        self.counts[i] += 1;
        self.counts[i]
    }
}

#[object(spec = Counts)]
#[invariant(abs.counts == self.counts && self.counts.len() <= 32)]
pub struct Striped {
    locks: AtomicU32,
    counts: Vec<AtomicU64>,
}

impl Striped {
    #[requires(size <= 32)]
    pub fn new(size: usize) -> Self {
        Self { locks: AtomicU32::new(0), counts: (0..size).map(|_| AtomicU64::new(0)).collect() }
    }

    #[absolute]
    #[requires(i < self.counts.len())]
    pub fn increment(&self, i: usize) -> u64 {
        while self.locks.fetch_or(1 << i, SeqCst) & (1 << i) != 0 {}
        let count = self.counts[i].load(SeqCst) + 1;
        #[lin]
        self.counts[i].store(count, SeqCst);
        self.locks.fetch_and(!(1 << i), SeqCst);
        count
    }
}
