//! An array's `default` makes each element anew. `main` panics.

#![allow(unused)]
use crossbeam_epoch::{self as epoch, Atomic};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, requires, spec};

pub struct S {
    v: u64,
}
#[spec]
impl S {
    pub fn new() -> Self {
        Self { v: 0 }
    }
    pub fn put(&mut self, _b: usize, v: u64) {
        self.v = v;
    }
    pub fn get(&self, _b: usize) -> u64 {
        self.v
    }
}
struct Node {
    v: AtomicU64,
}
struct Bucket {
    head: Atomic<Node>,
}
impl Default for Bucket {
    fn default() -> Self {
        Self { head: Atomic::new(Node { v: AtomicU64::new(0) }) }
    }
}
#[object(spec = S)]
#[invariant((0..2).all(|i| !self.buckets[i].head.is_null() && self.buckets[i].head == self.buckets[0].head))]
#[invariant(self.buckets[0].head.v == abs.v)]
pub struct O {
    buckets: [Bucket; 2],
}
impl O {
    pub fn new() -> Self {
        Self { buckets: Default::default() }
    }
    #[absolute]
    #[requires(b < 2)]
    pub fn put(&self, b: usize, v: u64) {
        let g = epoch::pin();
        let n = unsafe { self.buckets[b].head.load(SeqCst, &g).deref() };
        #[lin]
        n.v.store(v, SeqCst);
    }
    #[absolute]
    #[requires(b < 2)]
    pub fn get(&self, b: usize) -> u64 {
        let g = epoch::pin();
        let n = unsafe { self.buckets[b].head.load(SeqCst, &g).deref() };
        #[lin]
        n.v.load(SeqCst)
    }
}
fn main() {
    let o = O::new();
    o.put(0, 7);
    assert_eq!(o.get(1), 7);
}
