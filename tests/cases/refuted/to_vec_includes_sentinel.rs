//! `to_vec` takes each node's value before it moves on, and so starts with the sentinel's.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::collections::VecDeque;
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, monotonic, object, spec};

pub struct Fifo {
    items: VecDeque<u64>,
}

#[spec]
impl Fifo {
    pub fn new() -> Self {
        Self { items: VecDeque::new() }
    }
    pub fn push(&mut self, value: u64) {
        self.items.push_back(value);
    }
    pub fn pop(&mut self) -> Option<u64> {
        self.items.pop_front()
    }
    pub fn to_vec(&self) -> Vec<u64> {
        self.items.iter().copied().collect()
    }
}

struct Node {
    value: u64,
    next: Atomic<Node>,
}

#[object(spec = Fifo)]
#[invariant(!self.head.is_null() && !self.tail.is_null())]
#[invariant(nodes().all(|n| reach(n, self.head) || reach(self.head, n)))]
#[invariant(chain(self.tail).count() <= 2)]
#[invariant(chain(self.head.next).map(|n| n.value).eq(abs.items))]
pub struct ListedQueue {
    head: Atomic<Node>,
    tail: Atomic<Node>,
}

impl ListedQueue {
    pub fn new() -> Self {
        let guard = &epoch::pin();
        let sentinel = Owned::new(Node { value: 0, next: Atomic::null() }).into_shared(guard);
        Self { head: Atomic::from(sentinel), tail: Atomic::from(sentinel) }
    }

    #[absolute]
    pub fn push(&self, value: u64) {
        let guard = &epoch::pin();
        let node = Owned::new(Node { value, next: Atomic::null() }).into_shared(guard);
        loop {
            let tail = self.tail.load(SeqCst, guard);
            let link = &unsafe { tail.deref() }.next;
            let next = link.load(SeqCst, guard);
            if !next.is_null() {
                let _ = self.tail.compare_exchange(tail, next, SeqCst, SeqCst, guard);
                continue;
            }
            #[lin]
            if link.compare_exchange(next, node, SeqCst, SeqCst, guard).is_ok() {
                let _ = self.tail.compare_exchange(tail, node, SeqCst, SeqCst, guard);
                return;
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let guard = &epoch::pin();
        loop {
            let head = self.head.load(SeqCst, guard);
            let next = unsafe { head.deref() }.next.load(SeqCst, guard);
            if next.is_null() {
                #[lin]
                return None;
            }
            #[lin]
            if self.head.compare_exchange(head, next, SeqCst, SeqCst, guard).is_ok() {
                if self.tail.load(SeqCst, guard) == head {
                    let _ = self.tail.compare_exchange(head, next, SeqCst, SeqCst, guard);
                }
                unsafe { guard.defer_destroy(head) };
                return Some(unsafe { next.deref() }.value);
            }
        }
    }

    #[monotonic]
    pub fn to_vec(&self) -> Vec<u64> {
        let guard = &epoch::pin();
        let mut found = Vec::new();
        let mut node = self.head.load(SeqCst, guard);
        #[invariant(found.len() <= view.items.len() && (0..found.len()).all(|i| view.items[i] == found[i]))]
        #[invariant(chain(node.next).map(|n| n.value).eq(view.items.iter().skip(found.len())))]
        loop {
            let value = unsafe { node.deref() }.value;
            node = unsafe { node.deref() }.next.load(SeqCst, guard);
            match unsafe { node.as_ref() } {
                Some(_) => found.push(value),
                None => return found, //~ ERROR returns a result that the specification does not allow
            }
        }
    }
}
