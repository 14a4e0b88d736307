//! What crossbeam-epoch offers beyond plain pointers to one kind of node.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, object, spec};

struct Node {
    next: Atomic<Node>,
}

pub struct Model {}

#[spec]
impl Model {
    pub fn new() -> Self {
        Self {}
    }
    pub fn run(&self, n: usize) {}
}

#[object(spec = Model)]
pub struct Thing {
    head: Atomic<Node>,
}

impl Thing {
    pub fn new() -> Self {
        Self { head: Atomic::null() }
    }

    #[absolute]
    pub fn run(&self, n: usize) {
        let mut guard = epoch::pin();
        let mut head = self.head.load(SeqCst, &guard);
        unsafe { std::ptr::read(&head.deref().next) }; //~ ERROR a raw read of an atomic
        self.head.clone(); //~ ERROR `clone` on `Atomic<Node>`
        Owned::new(n).into_shared(&guard); //~ ERROR has no nodes of type
        unsafe { epoch::unprotected() }; //~ ERROR `unprotected` outside `new`
    }
}
