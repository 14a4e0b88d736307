//! A stale `true` is as good as a fresh one, so the fast path is absolute beside another cell.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use vislin::{absolute, object, requires, spec};

pub struct Raised {
    raised: Vec<bool>,
}

#[spec]
impl Raised {
    pub fn new(count: usize) -> Self {
        Self { raised: vec![false; count] }
    }
    pub fn raise(&mut self, index: usize) -> bool {
        std::mem::replace(&mut self.raised[index], true)
    }
}

#[object(spec = Raised)]
#[invariant(abs.raised == self.latches)]
pub struct Latches {
    latches: Vec<AtomicBool>,
}

impl Latches {
    pub fn new(count: usize) -> Self {
        Self { latches: (0..count).map(|_| AtomicBool::new(false)).collect() }
    }

    #[absolute]
    #[requires(index < self.latches.len())]
    pub fn raise(&self, index: usize) -> bool {
        if self.latches[index].load(Relaxed) {
            return true;
        }
        #[lin]
        self.latches[index].swap(true, Relaxed)
    }
}
