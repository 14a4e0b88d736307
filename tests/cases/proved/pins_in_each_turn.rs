//! Each turn of a loop has a guard of its own. The link that the last turn left in the node is overwritten.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, object, spec};

pub struct Lifo {
    items: Vec<u64>,
}

#[spec]
impl Lifo {
    pub fn new() -> Self {
        Self { items: Vec::new() }
    }
    pub fn push(&mut self, item: u64) {
        self.items.push(item);
    }
    pub fn pop(&mut self) -> Option<u64> {
        self.items.pop()
    }
}

struct Node {
    item: u64,
    below: Atomic<Node>,
}

#[object(spec = Lifo)]
#[invariant(chain(self.top).map(|n| n.item).eq(abs.items.iter().rev()))]
pub struct Stack {
    top: Atomic<Node>,
}

impl Stack {
    pub fn new() -> Self {
        Self { top: Atomic::null() }
    }

    #[absolute]
    pub fn push(&self, item: u64) {
        let mut node = Owned::new(Node { item, below: Atomic::null() });
        loop {
            let guard = &epoch::pin();
            let top = self.top.load(SeqCst, guard);
            node.below.store(top, SeqCst);
            match self.top.compare_exchange(top, node, SeqCst, SeqCst, guard) {
                #[lin]
                Ok(_) => return,
                Err(lost) => node = lost.new,
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        loop {
            let guard = &epoch::pin();
            let top = self.top.load(SeqCst, guard);
            let Some(node) = (unsafe { top.as_ref() }) else {
                #[lin]
                return None;
            };
            let below = node.below.load(SeqCst, guard);
            #[lin]
            if self.top.compare_exchange(top, below, SeqCst, SeqCst, guard).is_ok() {
                unsafe { guard.defer_destroy(top) };
                return Some(node.item);
            }
        }
    }
}
