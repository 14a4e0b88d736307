//! A match guard works on the matched value, not on a copy. `main` panics.

#![allow(unused)]
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

struct W {
    c: AtomicU64,
}
fn mk() -> W {
    W { c: AtomicU64::new(0) }
}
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
pub struct O {
    x: AtomicU64,
}
impl O {
    pub fn new() -> Self {
        Self { x: AtomicU64::new(0) }
    }
    #[absolute]
    pub fn f(&self, a: u64, b: u64) {
        #[lin]
        self.x.load(SeqCst);
        match mk() {
            w if w.c.fetch_add(1, SeqCst) == 9 => {}
            w => assert!(w.c.load(SeqCst) == 0),
        }
    }
}
fn main() {
    O::new().f(0, 0);
}
