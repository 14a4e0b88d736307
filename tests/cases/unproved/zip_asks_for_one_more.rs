//! `zip` asks the range for a sixth number, which overflows in a debug build.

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
        let v = [1u64, 2, 3, 4, 5];
        let mut last = 0u8;
        for (id, _x) in (250u8..).zip(v.iter()) { //~ ERROR what `zip` asks for
            last = id;
        }
    }
}
fn main() {
    O::new().f(0, 0);
}
