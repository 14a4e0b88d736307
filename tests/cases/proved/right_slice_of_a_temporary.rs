//! Right code: the write reaches the temporary.

#![allow(unused)]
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
        let buf = &mut [0u64; 4][..2];
        buf[0] = 5;
        assert!(buf[0] == 5);
    }
}
fn main() {
    O::new().f(0, 0);
}
