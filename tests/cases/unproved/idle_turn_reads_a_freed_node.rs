//! The read in a turn that changes nothing races with the free, since the node is put back with no release.
//! The search does not count the length of a `Vec` of atomics as a read.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicU64, Ordering::*};
use vislin::{absolute, object, spec};
pub struct S;
#[spec]
impl S {
    pub fn new() -> Self { Self }
    pub fn borrow(&self) {}
    pub fn destroy(&self) {}
}
struct Node { cells: Vec<AtomicU64> }
#[object(spec = S)]
#[invariant(nodes().all(|n| n.cells.len() == 1))]
pub struct O { slot: AtomicPtr<Node> }
impl O {
    pub fn new() -> Self { Self { slot: AtomicPtr::new(Box::into_raw(Box::new(Node { cells: vec![AtomicU64::new(0)] }))) } }
    #[absolute]
    pub fn borrow(&self) {
        let p = self.slot.swap(null_mut(), Acquire);
        if p.is_null() { return; }
        while self.slot.compare_exchange_weak(null_mut(), p, Relaxed, Relaxed).is_err() {
            assert!(unsafe { &*p }.cells.len() == 1);
        }
    }
    #[absolute]
    pub fn destroy(&self) {
        let p = self.slot.swap(null_mut(), Acquire);
        if !p.is_null() { drop(unsafe { Box::from_raw(p) }); } //~ ERROR may race
    }
}
