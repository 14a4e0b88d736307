//! `fast` may read a new count and an old flag, and so go back behind an earlier `get`.
//! Fault: level

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::*};
use vislin::{absolute, object, spec};
pub struct S {
    n: u64,
}
#[spec]
impl S {
    pub fn new() -> Self {
        Self { n: 0 }
    }
    pub fn inc(&mut self) {
        self.n += 1;
    }
    pub fn get(&self) -> u64 {
        self.n
    }
    pub fn fast(&self) -> u64 {
        self.n
    }
}
#[object(spec = S)]
#[invariant(abs.n == self.n && (self.used || self.n == 0))]
pub struct O {
    n: AtomicU64,
    used: AtomicBool,
}
impl O {
    pub fn new() -> Self {
        Self { n: AtomicU64::new(0), used: AtomicBool::new(false) }
    }
    #[absolute]
    pub fn inc(&self) {
        self.used.swap(true, Relaxed);
        #[lin]
        self.n.fetch_add(1, Relaxed);
    }
    #[absolute]
    pub fn get(&self) -> u64 {
        self.n.load(Relaxed)
    }
    #[absolute]
    pub fn fast(&self) -> u64 {
        let n = self.n.load(Relaxed);
        #[invariant(could_return(n))]
        let used = self.used.load(Relaxed);
        #[invariant(could_return(n) && (used || could_return(0)))]
        if used { n } else { 0 }
    }
}
