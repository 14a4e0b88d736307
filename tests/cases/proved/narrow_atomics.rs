//! Narrow atomics wrap exactly, and a retried weak exchange or a `fetch_update` is one step.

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
        self.level = before.wrapping_sub(by);
        before
    }
    pub fn raise_to(&mut self, floor: u8) {
        self.level = self.level.max(floor);
    }
    pub fn halve(&mut self) {
        self.level /= 2;
    }
    pub fn try_add(&mut self, amount: u8) -> bool {
        let fits = amount <= u8::MAX - self.level;
        if fits {
            self.level += amount;
        }
        fits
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
    pub fn turn(&self, by: u8) -> u8 {
        #[lin]
        self.level.fetch_sub(by, SeqCst)
    }

    #[absolute]
    pub fn raise_to(&self, floor: u8) {
        #[lin]
        self.level.fetch_max(floor, SeqCst);
    }

    #[absolute]
    pub fn halve(&self) {
        let mut seen = self.level.load(SeqCst);
        #[lin]
        while let Err(now) = self.level.compare_exchange_weak(seen, seen >> 1, SeqCst, SeqCst) {
            seen = now;
            std::hint::spin_loop();
        }
    }

    #[absolute]
    pub fn try_add(&self, amount: u8) -> bool {
        #[lin]
        self.level.fetch_update(SeqCst, SeqCst, |level| level.checked_add(amount)).is_ok()
    }

    #[absolute]
    pub fn toggle(&self) -> bool {
        #[lin]
        !self.on.fetch_xor(true, SeqCst)
    }
}
