//! The low bit of a word is a lock, and other calls count in the rest of it while the lock is held.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Counts {
    visits: u64,
    total: u64,
}

#[spec]
impl Counts {
    pub fn new() -> Self {
        Self { visits: 0, total: 0 }
    }
    pub fn visit(&mut self) -> u64 {
        self.visits += 1;
        self.visits - 1
    }
    pub fn add(&mut self, amount: u64) -> u64 {
        self.total += amount;
        self.total
    }
}

const LOCKED: u64 = 1;

#[object(spec = Counts)]
#[invariant(abs.visits == self.word >> 1 && abs.total == self.total)]
pub struct Packed {
    word: AtomicU64,
    total: AtomicU64,
}

impl Packed {
    pub fn new() -> Self {
        Self { word: AtomicU64::new(0), total: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn visit(&self) -> u64 {
        #[lin]
        let word = self.word.fetch_add(2, SeqCst);
        word >> 1
    }

    #[absolute]
    pub fn add(&self, amount: u64) -> u64 {
        while self.word.fetch_or(LOCKED, SeqCst) & LOCKED != 0 {}
        let total = self.total.load(SeqCst) + amount;
        #[lin]
        self.total.store(total, SeqCst);
        self.word.fetch_and(!LOCKED, SeqCst);
        total
    }
}
