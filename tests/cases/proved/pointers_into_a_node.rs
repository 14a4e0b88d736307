//! Raw pointers into a node are kept, but are used only while the guard lasts. So is a reference that one gives.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, object, spec};

pub struct Nothing;

#[spec]
impl Nothing {
    pub fn new() -> Self {
        Self
    }
    pub fn put(&self, _item: u8) {}
    pub fn look(&self) {}
}

struct Node {
    item: u8,
}

#[object(spec = Nothing)]
pub struct Latest {
    node: Atomic<Node>,
}

impl Latest {
    pub fn new() -> Self {
        Self { node: Atomic::null() }
    }

    #[absolute]
    pub fn put(&self, item: u8) {
        let guard = epoch::pin();
        #[lin]
        let old = self.node.swap(Owned::new(Node { item }), SeqCst, &guard);
        if !old.is_null() {
            unsafe { guard.defer_destroy(old) };
        }
    }

    #[absolute]
    pub fn look(&self) {
        let guard = epoch::pin();
        #[lin]
        let node = self.node.load(SeqCst, &guard);
        let Some(node) = (unsafe { node.as_ref() }) else { return };
        let kept: *const u8 = &node.item;
        let _item = unsafe { *kept };
        drop(guard);
    }
}
