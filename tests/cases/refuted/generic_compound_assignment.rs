//! On a generic type, `+=` evaluates its left side first. `main` panics.

#![allow(unused)]
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

fn bump<T: std::ops::AddAssign>(v: &mut [T; 2], c: &AtomicU64, f: impl Fn() -> T) {
    v[c.load(SeqCst) as usize] += f();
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
        let c = AtomicU64::new(0);
        let mut v = [0u8; 2];
        bump(&mut v, &c, || {
            c.store(1, SeqCst);
            1
        });
        assert!(v[1] == 1);
    }
}
fn main() {
    O::new().f(0, 0);
}
