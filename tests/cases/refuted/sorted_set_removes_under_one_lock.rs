//! `remove` does not lock the node that it unlinks, so another call can still be working on that node.

use crossbeam_epoch::{self as epoch, Atomic, Guard, Owned, Shared};
use std::collections::BTreeSet;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Mutex, MutexGuard};
use vislin::{absolute, helper, object, spec};

pub struct Keys {
    keys: BTreeSet<u64>,
}

#[spec]
impl Keys {
    pub fn new() -> Self {
        Self { keys: BTreeSet::new() }
    }
    pub fn insert(&mut self, key: u64) -> bool {
        self.keys.insert(key)
    }
    pub fn remove(&mut self, key: u64) -> bool {
        self.keys.remove(&key)
    }
    pub fn contains(&self, key: u64) -> bool {
        self.keys.contains(&key)
    }
}

struct Node {
    key: u64,
    /// Held by whoever reads or writes `next`.
    lock: Mutex<()>,
    next: Atomic<Node>,
}

#[object(spec = Keys)]
#[invariant(!self.head.is_null())]
#[invariant(chain(self.head.next).all(|n| chain(n).all(|m| m == n || n.key < m.key)))]
#[invariant(chain(self.head.next).all(|n| abs.keys.contains(&n.key)))]
#[invariant(abs.keys.iter().all(|&k| chain(self.head.next).any(|n| n.key == k)))]
pub struct SortedSet {
    /// A sentinel, whose key means nothing.
    head: Atomic<Node>,
}

impl SortedSet {
    pub fn new() -> Self {
        Self { head: Atomic::new(Node { key: u64::MAX, lock: Mutex::new(()), next: Atomic::null() }) }
    }

    /// The last node that comes before `key`, locked, and the node after it.
    #[helper]
    fn find<'g>(&self, key: u64, guard: &'g Guard) -> (&'g Node, MutexGuard<'g, ()>, Shared<'g, Node>) {
        let mut before = unsafe { self.head.load(SeqCst, guard).deref() };
        let mut held = before.lock.lock().unwrap();
        #[invariant(before == self.head || before.key < key)]
        loop {
            let next = before.next.load(SeqCst, guard);
            match unsafe { next.as_ref() } {
                Some(node) if node.key < key => {
                    held = node.lock.lock().unwrap();
                    before = node;
                }
                _ => return (before, held, next),
            }
        }
    }

    #[absolute]
    pub fn insert(&self, key: u64) -> bool {
        let guard = &epoch::pin();
        let (before, _held, next) = self.find(key, guard);
        if unsafe { next.as_ref() }.is_some_and(|node| node.key == key) {
            #[lin]
            return false;
        }
        #[lin]
        before.next.store(Owned::new(Node { key, lock: Mutex::new(()), next: Atomic::from(next) }), SeqCst);
        true
    }

    #[absolute]
    pub fn remove(&self, key: u64) -> bool {
        let guard = &epoch::pin();
        let (before, _held, next) = self.find(key, guard);
        let Some(node) = unsafe { next.as_ref() }.filter(|node| node.key == key) else {
            #[lin]
            return false;
        };
        #[lin]
        before.next.store(node.next.load(SeqCst, guard), SeqCst);
        unsafe { guard.defer_destroy(next) }; //~ ERROR retires a node that is still reachable
        true
    }

    #[absolute]
    pub fn contains(&self, key: u64) -> bool {
        let guard = &epoch::pin();
        let (_, _held, next) = self.find(key, guard);
        #[lin]
        unsafe { next.as_ref() }.is_some_and(|node| node.key == key)
    }
}
