//! The mend of `refuted/read_then_zero.rs`: `take` swaps.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Tally {
    total: u64,
}

#[spec]
impl Tally {
    pub fn new() -> Self {
        Self { total: 0 }
    }
    pub fn add(&mut self, amount: u64) {
        self.total += amount;
    }
    pub fn take(&mut self) -> u64 {
        std::mem::take(&mut self.total)
    }
}

#[object(spec = Tally)]
#[invariant(abs.total == self.total)]
pub struct Meter {
    total: AtomicU64,
}

impl Meter {
    pub fn new() -> Self {
        Self { total: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn add(&self, amount: u64) {
        #[lin]
        self.total.fetch_add(amount, SeqCst);
    }

    #[absolute]
    pub fn take(&self) -> u64 {
        #[lin]
        self.total.swap(0, SeqCst)
    }
}
