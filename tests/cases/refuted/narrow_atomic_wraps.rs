//! An `AtomicU8` wraps below zero, where the specification stops.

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
    pub fn turn(&mut self, by: u8) -> u8 {
        let before = self.level;
        self.level = before.saturating_sub(by);
        before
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
    pub fn turn(&self, by: u8) -> u8 {
        #[lin]
        self.level.fetch_sub(by, SeqCst)
    }
}
