//! Right code: a clone of a `RandomState` hashes as its original does.

#![allow(unused)]
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct S {
    n: u64,
}
#[spec]
impl S {
    pub fn new() -> Self {
        Self { n: 0 }
    }
    pub fn f(&self, a: u64, b: u64) {}
}
#[object(spec = S)]
#[invariant(self.h1 == self.h2)]
pub struct O {
    x: AtomicU64,
    h1: RandomState,
    h2: RandomState,
}
impl O {
    pub fn new() -> Self {
        let h = RandomState::new();
        Self { x: AtomicU64::new(0), h1: h.clone(), h2: h }
    }
    #[absolute]
    pub fn f(&self, a: u64, b: u64) {
        #[lin]
        self.x.load(SeqCst);
        assert!(self.h1.hash_one(a) == self.h2.hash_one(a));
    }
}
fn main() {
    O::new().f(0, 0);
}
