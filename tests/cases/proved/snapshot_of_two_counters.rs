//! Reads two counters, and then the first again. If that has not moved, both had these values when the second was read.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Pair {
    hits: u64,
    misses: u64,
}

#[spec]
impl Pair {
    pub fn new() -> Self {
        Self { hits: 0, misses: 0 }
    }
    pub fn hit(&mut self) {
        self.hits += 1;
    }
    pub fn miss(&mut self) {
        self.misses += 1;
    }
    pub fn both(&self) -> (u64, u64) {
        (self.hits, self.misses)
    }
}

#[object(spec = Pair)]
#[invariant(abs.hits == self.hits && abs.misses == self.misses)]
pub struct Tally {
    hits: AtomicU64,
    misses: AtomicU64,
}

impl Tally {
    pub fn new() -> Self {
        Self { hits: AtomicU64::new(0), misses: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn hit(&self) {
        #[lin]
        self.hits.fetch_add(1, SeqCst);
    }

    #[absolute]
    pub fn miss(&self) {
        #[lin]
        self.misses.fetch_add(1, SeqCst);
    }

    #[absolute]
    pub fn both(&self) -> (u64, u64) {
        loop {
            let hits = self.hits.load(SeqCst);
            let misses = self.misses.load(SeqCst);
            if self.hits.load(SeqCst) == hits {
                return (hits, misses);
            }
        }
    }
}
