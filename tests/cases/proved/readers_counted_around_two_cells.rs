//! Readers count themselves in, and a writer takes a bit of the same word. The data is in two atomics.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Pair {
    left: u64,
    right: u64,
}

#[spec]
impl Pair {
    pub fn new() -> Self {
        Self { left: 0, right: 0 }
    }
    pub fn set(&mut self, left: u64, right: u64) {
        (self.left, self.right) = (left, right);
    }
    pub fn get(&self) -> (u64, u64) {
        (self.left, self.right)
    }
}

const WRITER: usize = 1;
const READER: usize = 2;

#[object(spec = Pair)]
#[invariant(self.state & WRITER != 0 || abs.left == self.left && abs.right == self.right)]
pub struct Guarded {
    state: AtomicUsize,
    left: AtomicU64,
    right: AtomicU64,
}

impl Guarded {
    pub fn new() -> Self {
        Self { state: AtomicUsize::new(0), left: AtomicU64::new(0), right: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn set(&self, left: u64, right: u64) {
        while self.state.compare_exchange(0, WRITER, SeqCst, SeqCst).is_err() {}
        self.left.store(left, SeqCst);
        #[lin]
        self.right.store(right, SeqCst);
        self.state.fetch_and(!WRITER, SeqCst);
    }

    #[absolute]
    pub fn get(&self) -> (u64, u64) {
        while self.state.fetch_add(READER, SeqCst) & WRITER != 0 {
            self.state.fetch_sub(READER, SeqCst);
        }
        let pair = (self.left.load(SeqCst), self.right.load(SeqCst));
        self.state.fetch_sub(READER, SeqCst);
        pair
    }
}
