//! A node that others may see is retired. One that lost the race to get in is freed at once.

use crossbeam_epoch::{self as epoch, Atomic, Owned, Shared};
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, object, spec};

pub struct Slot {
    item: Option<u64>,
}

#[spec]
impl Slot {
    pub fn new() -> Self {
        Self { item: None }
    }
    pub fn offer(&mut self, item: u64) {
        if self.item.is_none() {
            self.item = Some(item);
        }
    }
    pub fn clear(&mut self) {
        self.item = None;
    }
    pub fn get(&self) -> Option<u64> {
        self.item
    }
}

struct Node {
    item: u64,
}

#[object(spec = Slot)]
#[invariant(if self.node.is_null() { abs.item.is_none() } else { abs.item == Some(self.node.item) })]
pub struct Mailbox {
    node: Atomic<Node>,
}

impl Mailbox {
    pub fn new() -> Self {
        Self { node: Atomic::null() }
    }

    #[absolute]
    pub fn offer(&self, item: u64) {
        let guard = &epoch::pin();
        let node = Owned::new(Node { item }).into_shared(guard);
        #[lin]
        let is_in = self.node.compare_exchange(Shared::null(), node, SeqCst, SeqCst, guard).is_ok();
        if !is_in {
            drop(unsafe { node.into_owned() });
        }
    }

    #[absolute]
    pub fn clear(&self) {
        let guard = &epoch::pin();
        #[lin]
        let old = self.node.swap(Shared::null(), SeqCst, guard);
        if !old.is_null() {
            unsafe { guard.defer_destroy(old) };
        }
    }

    #[absolute]
    pub fn get(&self) -> Option<u64> {
        let guard = &epoch::pin();
        #[lin]
        let node = self.node.load(SeqCst, guard);
        unsafe { node.as_ref() }.map(|node| node.item)
    }
}
