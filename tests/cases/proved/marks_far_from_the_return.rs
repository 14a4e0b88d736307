//! A mark after a loop that ends on a failed exchange, a modifier that goes round its loop again, and a
//! result that is worked out several steps after the call took effect.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Greatest {
    max: u64,
}

#[spec]
impl Greatest {
    pub fn new() -> Self {
        Self { max: 0 }
    }
    pub fn offer(&mut self, v: u64) -> bool {
        if v > self.max {
            self.max = v;
            true
        } else {
            false
        }
    }
    pub fn incr(&mut self) -> u64 {
        self.max += 1;
        self.max
    }
    pub fn get(&self) -> u64 {
        self.max
    }
}

#[object(spec = Greatest)]
#[invariant(abs.max == self.max)]
pub struct MaxRegister {
    max: AtomicU64,
    stats: AtomicU64,
}

impl MaxRegister {
    pub fn new() -> Self {
        Self { max: AtomicU64::new(0), stats: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn offer(&self, v: u64) -> bool {
        let mut cur = self.max.load(SeqCst);
        while cur < v {
            match self.max.compare_exchange_weak(cur, v, SeqCst, SeqCst) {
                #[lin]
                Ok(_) => return true,
                Err(seen) => cur = seen,
            }
        }
        #[lin]
        false
    }

    #[absolute]
    pub fn incr(&self) -> u64 {
        let mut done = false;
        let mut out = 0;
        while !done {
            let cur = self.max.load(SeqCst);
            #[lin]
            if self.max.compare_exchange(cur, cur + 1, SeqCst, SeqCst).is_ok() {
                done = true;
                out = cur + 1;
            }
            self.stats.fetch_add(1, SeqCst);
        }
        out
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        #[lin]
        let v = self.max.load(SeqCst);
        self.stats.fetch_add(1, SeqCst);
        let w = v.wrapping_add(1);
        self.stats.fetch_add(1, SeqCst);
        w.wrapping_sub(1)
    }
}
