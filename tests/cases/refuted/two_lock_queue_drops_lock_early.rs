//! `push` lets go of its lock between reading the last node and linking to it, so two can link to the same one.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::collections::VecDeque;
use std::sync::Mutex;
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
#[invariant(!self.tail.is_null() && self.tail.next.is_null())]
#[invariant(reach(self.head, self.tail))]
#[invariant(chain(self.head.next).map(|n| n.value).eq(abs.items))]
pub struct TwoLockQueue {
    head: Mutex<Atomic<Node>>,
    tail: Mutex<Atomic<Node>>,
}

impl TwoLockQueue {
    pub fn new() -> Self {
        let guard = &epoch::pin();
        let sentinel = Owned::new(Node { value: 0, next: Atomic::null() }).into_shared(guard);
        Self { head: Mutex::new(Atomic::from(sentinel)), tail: Mutex::new(Atomic::from(sentinel)) }
    }

    #[absolute]
    pub fn push(&self, value: u64) {
        let guard = &epoch::pin();
        let node = Owned::new(Node { value, next: Atomic::null() }).into_shared(guard);
        let last = self.tail.lock().unwrap().load(SeqCst, guard);
        let tail = self.tail.lock().unwrap();
        #[lin]
        unsafe { last.deref() }.next.store(node, SeqCst);
        tail.store(node, SeqCst);
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let guard = &epoch::pin();
        let head = self.head.lock().unwrap();
        let sentinel = head.load(SeqCst, guard);
        #[lin]
        let first = unsafe { sentinel.deref() }.next.load(SeqCst, guard);
        let value = unsafe { first.as_ref() }?.value; //~ ERROR returns a result that the specification does not allow
        head.store(first, SeqCst);
        unsafe { guard.defer_destroy(sentinel) };
        Some(value)
    }
}
