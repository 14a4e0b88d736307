//! A list with no sentinel: one reference is first to the head, and then to each node's link.

use crossbeam_epoch::{self as epoch, Atomic, Owned, Shared};
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, monotonic, object, spec};

pub struct Log {
    items: Vec<u64>,
}

#[spec]
impl Log {
    pub fn new() -> Self {
        Self { items: Vec::new() }
    }
    pub fn append(&mut self, value: u64) {
        self.items.push(value);
    }
    pub fn len(&self) -> usize {
        self.items.len()
    }
}

struct Node {
    value: u64,
    next: Atomic<Node>,
}

#[object(spec = Log)]
#[invariant(chain(self.head).map(|n| n.value).eq(abs.items))]
pub struct AppendOnly {
    head: Atomic<Node>,
}

impl AppendOnly {
    pub fn new() -> Self {
        Self { head: Atomic::null() }
    }

    #[absolute]
    pub fn append(&self, value: u64) {
        let guard = &epoch::pin();
        let mut node = Owned::new(Node { value, next: Atomic::null() });
        let mut link = &self.head;
        loop {
            match link.compare_exchange(Shared::null(), node, SeqCst, SeqCst, guard) {
                #[lin]
                Ok(_) => return,
                Err(lost) => (node, link) = (lost.new, &unsafe { lost.current.deref() }.next),
            }
        }
    }

    #[monotonic]
    pub fn len(&self) -> usize {
        let guard = &epoch::pin();
        let (mut count, mut node) = (0, self.head.load(SeqCst, guard));
        #[invariant(view.items.len() == count + chain(node).count())]
        while !node.is_null() {
            count += 1;
            node = unsafe { node.deref() }.next.load(SeqCst, guard);
        }
        count
    }
}
