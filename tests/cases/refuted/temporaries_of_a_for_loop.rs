//! The temporaries of a `for` loop's iterator die with the loop, so `race` runs unlocked.

#![allow(unused)]
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

fn race(x: &AtomicU64) -> usize {
    x.store(1, SeqCst);
    std::thread::yield_now();
    let v = x.load(SeqCst);
    x.store(0, SeqCst);
    assert!(v == 1);
    0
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
    m: Mutex<[u64; 2]>,
}
impl O {
    pub fn new() -> Self {
        Self { x: AtomicU64::new(0), m: Mutex::new([0; 2]) }
    }
    #[absolute]
    pub fn f(&self, a: u64, b: u64) {
        #[lin]
        self.x.load(SeqCst);
        let _t = (for _ in self.m.lock().unwrap().iter() {}, race(&self.x));
    }
}
fn main() {
    let o = O::new();
    std::thread::scope(|s| {
        for _ in 0..2 {
            s.spawn(|| {
                for _ in 0..20000 {
                    o.f(0, 0)
                }
            });
        }
    });
}
