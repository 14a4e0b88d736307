//! A node has a link, and an array of pointers back up. Those make cycles, but are not links.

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
    above: [Atomic<Node>; 2],
}

#[object(spec = Lifo)]
#[invariant(chain(self.top).map(|n| n.item).eq(abs.items.iter().rev()))]
pub struct HintedStack {
    top: Atomic<Node>,
}

impl HintedStack {
    pub fn new() -> Self {
        Self { top: Atomic::null() }
    }

    #[absolute]
    pub fn push(&self, item: u64) {
        let guard = &epoch::pin();
        let above = [Atomic::null(), Atomic::null()];
        let mut node = Owned::new(Node { item, below: Atomic::null(), above });
        loop {
            let top = self.top.load(SeqCst, guard);
            node.below.store(top, SeqCst);
            match self.top.compare_exchange(top, node, SeqCst, SeqCst, guard) {
                #[lin]
                Ok(new) => {
                    if let Some(below) = unsafe { top.as_ref() } {
                        below.above[item as usize % 2].store(new, SeqCst);
                    }
                    return;
                }
                Err(lost) => node = lost.new,
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let guard = &epoch::pin();
        loop {
            let top = self.top.load(SeqCst, guard);
            let Some(node) = (unsafe { top.as_ref() }) else {
                #[lin]
                return None;
            };
            let below = node.below.load(SeqCst, guard);
            #[lin]
            if self.top.compare_exchange(top, below, SeqCst, SeqCst, guard).is_ok() {
                return Some(node.item);
            }
        }
    }
}
