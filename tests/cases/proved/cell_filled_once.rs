//! A plain cell that one call fills, and that others read once a flag says so. No lock keeps them apart.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicU8, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct First {
    pair: Option<(u64, u64)>,
}

#[spec]
impl First {
    pub fn new() -> Self {
        Self { pair: None }
    }
    pub fn offer(&mut self, left: u64, right: u64) {
        if self.pair.is_none() {
            self.pair = Some((left, right));
        }
    }
    pub fn left(&self) -> Option<u64> {
        self.pair.map(|pair| pair.0)
    }
}

const EMPTY: u8 = 0;
const BUSY: u8 = 1;
const FULL: u8 = 2;

#[object(spec = First)]
#[invariant(if self.state == FULL { abs.pair == Some(self.pair) } else { abs.pair.is_none() })]
pub struct OncePair {
    state: AtomicU8,
    pair: UnsafeCell<(u64, u64)>,
}

unsafe impl Sync for OncePair {}

impl OncePair {
    pub fn new() -> Self {
        Self { state: AtomicU8::new(EMPTY), pair: UnsafeCell::new((0, 0)) }
    }

    #[absolute]
    pub fn offer(&self, left: u64, right: u64) {
        if self.state.compare_exchange(EMPTY, BUSY, SeqCst, SeqCst).is_ok() {
            unsafe { *self.pair.get() = (left, right) };
            #[lin]
            return self.state.store(FULL, SeqCst);
        }
        while self.state.load(SeqCst) != FULL {}
        #[lin]
        return;
    }

    #[absolute]
    pub fn left(&self) -> Option<u64> {
        #[lin]
        let is_full = self.state.load(SeqCst) == FULL;
        if !is_full {
            return None;
        }
        Some(unsafe { (*self.pair.get()).0 })
    }
}
