//! A load and a store in one expression are two steps.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Dial {
    level: u8,
    on: bool,
}

#[spec]
impl Dial {
    pub fn new() -> Self {
        Self { level: 0, on: false }
    }
    pub fn toggle(&mut self) -> bool {
        self.on = !self.on;
        self.on
    }
}

#[object(spec = Dial)]
#[invariant(abs.level == self.level && abs.on == self.on)]
pub struct AtomicDial {
    level: AtomicU8,
    on: AtomicBool,
}

impl AtomicDial {
    pub fn new() -> Self {
        Self { level: 0.into(), on: AtomicBool::default() }
    }

    #[absolute]
    pub fn toggle(&self) -> bool {
        #[lin]
        !self.on.swap(!self.on.load(SeqCst), SeqCst)
    }
}
