//! Right code: an array of `MaybeUninit` needs no initialising.

#![allow(unused)]
use std::mem::MaybeUninit;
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
        let mut t: [MaybeUninit<u64>; 2] = unsafe { MaybeUninit::uninit().assume_init() };
        t[0].write(a);
        assert!(unsafe { t[0].assume_init() } == a);
    }
}
fn main() {
    O::new().f(0, 0);
}
