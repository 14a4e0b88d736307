//! A `Relaxed` maximum, which writes only when it has to.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use vislin::{absolute, object, spec};

pub struct Peak {
    peak: u64,
}

#[spec]
impl Peak {
    pub fn new() -> Self {
        Self { peak: 0 }
    }
    pub fn offer(&mut self, value: u64) -> bool {
        let is_higher = value > self.peak;
        if is_higher {
            self.peak = value;
        }
        is_higher
    }
    pub fn get(&self) -> u64 {
        self.peak
    }
}

#[object(spec = Peak)]
#[invariant(abs.peak == self.peak)]
pub struct RelaxedMax {
    peak: AtomicU64,
}

impl RelaxedMax {
    pub fn new() -> Self {
        Self { peak: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn offer(&self, value: u64) -> bool {
        let mut seen = self.peak.load(Relaxed);
        while seen < value {
            match self.peak.compare_exchange_weak(seen, value, Relaxed, Relaxed) {
                #[lin]
                Ok(_) => return true,
                Err(newer) => seen = newer,
            }
        }
        false
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        self.peak.load(Relaxed)
    }
}
