//! The Michael-Scott queue with its usual orderings: loads acquire, and exchanges release.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::collections::VecDeque;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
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

#[object(spec = Fifo, assume_fresh)]
#[invariant(!self.head.is_null() && !self.tail.is_null())]
#[invariant(reach(self.head, self.tail))]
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
            let tail = self.tail.load(Acquire, guard);
            let last = unsafe { tail.deref() };
            let next = last.next.load(Acquire, guard);
            if tail != self.tail.load(Acquire, guard) {
                continue;
            }
            if next.is_null() {
                #[lin]
                if last.next.compare_exchange(next, node, Release, Relaxed, guard).is_ok() {
                    let _ = self.tail.compare_exchange(tail, node, Release, Relaxed, guard);
                    return;
                }
            } else {
                let _ = self.tail.compare_exchange(tail, next, Release, Relaxed, guard);
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let guard = &epoch::pin();
        loop {
            let head = self.head.load(Acquire, guard);
            let tail = self.tail.load(Acquire, guard);
            let next = unsafe { head.deref() }.next.load(Acquire, guard);
            if head != self.head.load(Acquire, guard) {
                continue;
            }
            if head == tail {
                if next.is_null() {
                    return None;
                }
                let _ = self.tail.compare_exchange(tail, next, Release, Relaxed, guard);
            } else {
                let value = unsafe { next.deref() }.value;
                #[lin]
                if self.head.compare_exchange(head, next, Release, Relaxed, guard).is_ok() {
                    unsafe { guard.defer_destroy(head) };
                    return Some(value);
                }
            }
        }
    }
}
