//! As in crossbeam's queue, a pop moves `head` first, then `tail` if need be, and only then retires the node.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::collections::VecDeque;
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, object, spec};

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
}

struct Node {
    value: u64,
    next: Atomic<Node>,
}

#[object(spec = Fifo)]
#[invariant(!self.head.is_null() && !self.tail.is_null())]
#[invariant(reach(self.head, self.tail) || self.tail.next == self.head)]
#[invariant(self.tail.next.next.is_null())]
#[invariant(chain(self.head.next).map(|n| n.value).eq(abs.items))]
pub struct MsQueue {
    head: Atomic<Node>,
    tail: Atomic<Node>,
}

impl MsQueue {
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
            let last = unsafe { tail.deref() };
            let next = last.next.load(SeqCst, guard);
            if tail != self.tail.load(SeqCst, guard) {
                continue;
            }
            if next.is_null() {
                #[lin]
                if last.next.compare_exchange(next, node, SeqCst, SeqCst, guard).is_ok() {
                    let _ = self.tail.compare_exchange(tail, node, SeqCst, SeqCst, guard);
                    return;
                }
            } else {
                let _ = self.tail.compare_exchange(tail, next, SeqCst, SeqCst, guard);
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let guard = &epoch::pin();
        loop {
            let head = self.head.load(SeqCst, guard);
            let next = unsafe { head.deref() }.next.load(SeqCst, guard);
            let value = unsafe { next.as_ref() }?.value;
            #[lin]
            if self.head.compare_exchange(head, next, SeqCst, SeqCst, guard).is_ok() {
                if self.tail.load(SeqCst, guard) == head {
                    let _ = self.tail.compare_exchange(head, next, SeqCst, SeqCst, guard);
                }
                unsafe { guard.defer_destroy(head) };
                return Some(value);
            }
        }
    }
}
