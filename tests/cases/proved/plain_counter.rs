use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Total {
    total: u64,
}

#[spec]
impl Total {
    pub fn new() -> Self {
        Self { total: 0 }
    }
    pub fn add(&mut self, amount: u64) {
        self.total += amount;
    }
}

#[object(spec = Total)]
#[invariant(abs.total == self.count)]
pub struct Counter {
    count: AtomicU64,
}

impl Counter {
    pub fn new() -> Self {
        Self { count: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn add(&self, amount: u64) {
        #[lin]
        self.count.fetch_add(amount, SeqCst);
    }
}
