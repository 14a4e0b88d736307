//! The code is right, but the clause speaks of `abs`, which does not overlook an `add` to `left`.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, spec};

pub struct Total {
    total: u64,
}

#[spec]
impl Total {
    pub fn new() -> Self {
        Self { total: 0 }
    }
    pub fn add(&mut self, _left: bool, amount: u64) {
        self.total += amount;
    }
    pub fn sum(&self) -> u64 {
        self.total
    }
}

#[object(spec = Total)]
#[invariant(abs.total == self.left + self.right)]
pub struct Pair {
    left: AtomicU64,
    right: AtomicU64,
}

impl Pair {
    pub fn new() -> Self {
        Self { left: AtomicU64::new(0), right: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn add(&self, left: bool, amount: u64) {
        #[lin]
        let _ = if left { self.left.fetch_add(amount, SeqCst) } else { self.right.fetch_add(amount, SeqCst) };
    }

    #[monotonic]
    pub fn sum(&self) -> u64 {
        let left = self.left.load(SeqCst);
        #[invariant(abs.total == left + self.right)] //~ ERROR false after another thread's `add`
        let right = self.right.load(SeqCst);
        left + right
    }
}
