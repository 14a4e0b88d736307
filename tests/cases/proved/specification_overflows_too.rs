//! Each overflow of this code is one of its specification too: at a mark that comes later, or in
//! a view that overlooks a call. Such runs refute nothing.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, spec};

pub struct Tally {
    total: u64,
    left: u64,
    right: u64,
}

#[spec]
impl Tally {
    pub fn new() -> Self {
        Self { total: 0, left: 0, right: 0 }
    }
    pub fn add(&mut self, amount: u64) {
        self.total += amount;
    }
    pub fn set_left(&mut self, amount: u64) {
        self.left = amount;
    }
    pub fn set_right(&mut self, amount: u64) {
        self.right = amount;
    }
    pub fn both(&self) -> u64 {
        self.left + self.right
    }
}

#[object(spec = Tally)]
#[invariant(abs.total == self.total && abs.left == self.left && abs.right == self.right)]
pub struct Meter {
    writer: Mutex<()>,
    total: AtomicU64,
    left: AtomicU64,
    right: AtomicU64,
}

impl Meter {
    pub fn new() -> Self {
        let zero = || AtomicU64::new(0);
        Self { writer: Mutex::new(()), total: zero(), left: zero(), right: zero() }
    }

    #[absolute]
    pub fn add(&self, amount: u64) {
        let _writer = self.writer.lock().unwrap();
        let total = self.total.load(SeqCst) + amount;
        #[lin]
        self.total.store(total, SeqCst);
    }

    #[absolute]
    pub fn set_left(&self, amount: u64) {
        #[lin]
        self.left.store(amount, SeqCst);
    }

    #[absolute]
    pub fn set_right(&self, amount: u64) {
        #[lin]
        self.right.store(amount, SeqCst);
    }

    #[monotonic]
    pub fn both(&self) -> u64 {
        let left = self.left.load(SeqCst);
        #[invariant(view.left == left && view.right == abs.right)]
        let right = self.right.load(SeqCst);
        left + right
    }
}
