//! A weak exchange may fail for no reason, so it is not the same as a strong one.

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
    pub fn try_add(&mut self, amount: u8) -> bool {
        let fits = amount <= u8::MAX - self.level;
        if fits {
            self.level += amount;
        }
        fits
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
    pub fn try_add(&self, amount: u8) -> bool {
        let seen = self.level.load(SeqCst);
        #[lin]
        seen.checked_add(amount).is_some_and(|sum| self.level.compare_exchange_weak(seen, sum, SeqCst, SeqCst).is_ok())
    }
}
