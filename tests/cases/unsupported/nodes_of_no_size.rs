//! Two allocations of a type with no size have one address. `main` panics.

#![allow(unused)]
use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

struct Tok {}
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
    p: Atomic<Tok>,
}
impl O {
    pub fn new() -> Self {
        Self { x: AtomicU64::new(0), p: Atomic::null() }
    }
    #[absolute]
    pub fn f(&self, a: u64, b: u64) {
        #[lin]
        self.x.load(SeqCst);
        let g = epoch::pin();
        let p = Owned::new(Tok {}).into_shared(&g);
        let q = Owned::new(Tok {}).into_shared(&g);
        assert!(p != q); //~ ERROR may have no size
    }
}
fn main() {
    O::new().f(0, 0);
}
