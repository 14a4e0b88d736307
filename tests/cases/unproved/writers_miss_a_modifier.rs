//! A `raise` that changes nothing can write `shown` for an earlier one that has stalled. `get` then
//! answers `true` from a cell whose only writer is no modifier. Seeing the first would justify it.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, spec};

pub struct Flag {
    raised: bool,
}

#[spec]
impl Flag {
    pub fn new() -> Self {
        Self { raised: false }
    }
    pub fn raise(&mut self) {
        self.raised = true;
    }
    pub fn get(&self) -> bool {
        self.raised
    }
}

#[object(spec = Flag)]
#[invariant(abs.raised == self.wanted && (self.wanted || !self.shown))]
pub struct Signal {
    wanted: AtomicBool,
    shown: AtomicBool,
}

impl Signal {
    pub fn new() -> Self {
        Self { wanted: AtomicBool::new(false), shown: AtomicBool::new(false) }
    }

    #[absolute]
    pub fn raise(&self) {
        #[lin]
        self.wanted.store(true, SeqCst);
        self.shown.store(true, SeqCst);
    }

    #[monotonic(reads)]
    pub fn get(&self) -> bool {
        if !self.wanted.load(SeqCst) {
            return self.shown.load(SeqCst); //~ ERROR do not justify its result
        }
        true
    }
}
