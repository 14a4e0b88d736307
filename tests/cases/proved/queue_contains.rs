//! A search of the queue. Its proof needs the node that stands for an item of the specification.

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
    pub fn contains(&self, value: u64) -> bool {
        self.items.contains(&value)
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
pub struct LinkedQueue {
    head: Atomic<Node>,
    tail: Atomic<Node>,
}

impl LinkedQueue {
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
    pub fn contains(&self, value: u64) -> bool {
        let guard = &epoch::pin();
        let mut node = self.head.load(SeqCst, guard);
        #[invariant(view.items.contains(&value) == chain(node.next).any(|n| n.value == value))]
        loop {
            node = unsafe { node.deref() }.next.load(SeqCst, guard);
            match unsafe { node.as_ref() } {
                Some(next) if next.value == value => return true,
                Some(_) => {}
                None => return false,
            }
        }
    }
}
