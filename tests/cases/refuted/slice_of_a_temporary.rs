//! A write through a borrow of a temporary must reach that temporary. `main` panics.

#![allow(unused)]
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, requires, spec};

pub struct S {}
#[spec]
impl S {
    pub fn new() -> Self {
        Self {}
    }
    pub fn get(&self, _n: usize) -> u64 {
        0
    }
}
#[object(spec = S)]
pub struct O {
    x: AtomicU64,
}
impl O {
    pub fn new() -> Self {
        Self { x: AtomicU64::new(7) }
    }
    #[absolute]
    #[requires(0 < n && n <= 4)]
    pub fn get(&self, n: usize) -> u64 {
        let buf = &mut [0u64; 4][..n];
        #[lin]
        let v = self.x.load(SeqCst);
        buf[0] = v;
        buf[0]
    }
}
fn main() {
    assert_eq!(O::new().get(2), 0);
}
