//! A plain cell is filled behind one flag, and read behind a second that another call raises.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, Ordering, fence};
use vislin::{absolute, object, spec};

pub struct Nothing;

#[spec]
impl Nothing {
    pub fn new() -> Self {
        Self
    }
    pub fn fill(&self) {}
    pub fn relay(&self) {}
    pub fn check(&self) {}
}

#[object(spec = Nothing)]
#[invariant((!self.second || self.first) && (!self.first || self.claimed && self.data == 7))]
pub struct Relay {
    claimed: AtomicBool,
    first: AtomicBool,
    second: AtomicBool,
    data: UnsafeCell<u64>,
}

unsafe impl Sync for Relay {}

impl Relay {
    pub fn new() -> Self {
        let lowered = || AtomicBool::new(false);
        Self { claimed: lowered(), first: lowered(), second: lowered(), data: UnsafeCell::new(0) }
    }

    #[absolute]
    pub fn fill(&self) {
        if !self.claimed.swap(true, Ordering::Relaxed) {
            unsafe { *self.data.get() = 7 };
            self.first.store(true, Ordering::Release);
        }
    }

    #[absolute]
    pub fn relay(&self) {
        if self.first.load(Ordering::Relaxed) {
            fence(Ordering::AcqRel);
            self.second.swap(true, Ordering::Relaxed);
        }
    }

    #[absolute]
    pub fn check(&self) {
        if self.second.load(Ordering::Acquire) {
            assert!(self.first.load(Ordering::Acquire));
            assert_eq!(unsafe { *self.data.get() }, 7);
        }
    }
}
