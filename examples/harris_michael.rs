//! The Harris-Michael set: the low bit of `next` marks a node as deleted, and searches unlink marked nodes.

use crossbeam_epoch::{self as epoch, Atomic, Guard, Owned, Shared};
use std::collections::BTreeSet;
use std::sync::atomic::Ordering::SeqCst;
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
    next: Atomic<Node>,
}

#[object(spec = Keys)]
#[invariant(self.head.tag() == 0)]
#[invariant(nodes().all(|n| n.next.tag() == 1 || n.next.tag() == 0 && reach(self.head, n)))]
#[invariant(nodes().all(|n| chain(n.next).all(|m| n.key < m.key)))]
#[invariant(forall(|k: u64| abs.keys.contains(&k) == chain(self.head).any(|n| n.key == k && n.next.tag() == 0)))]
pub struct HarrisMichael {
    head: Atomic<Node>,
}

impl HarrisMichael {
    pub fn new() -> Self {
        Self { head: Atomic::null() }
    }

    /// The link to the first unmarked node at or after `key`, that node, and whether it holds `key`.
    #[helper]
    fn find<'g>(&'g self, key: u64, guard: &'g Guard) -> (&'g Atomic<Node>, Shared<'g, Node>, bool) {
        'retry: loop {
            let mut prev = &self.head;
            let mut curr = prev.load(SeqCst, guard);
            loop {
                let Some(node) = (unsafe { curr.as_ref() }) else {
                    return (prev, curr, false);
                };
                let next = node.next.load(SeqCst, guard);
                if next.tag() == 1 {
                    if prev.compare_exchange(curr, next.with_tag(0), SeqCst, SeqCst, guard).is_err() {
                        continue 'retry;
                    }
                    unsafe { guard.defer_destroy(curr) };
                    curr = next.with_tag(0);
                } else if node.key >= key {
                    return (prev, curr, node.key == key);
                } else {
                    prev = &node.next;
                    curr = next;
                }
            }
        }
    }

    #[absolute]
    pub fn insert(&self, key: u64) -> bool {
        let guard = &epoch::pin();
        let mut node = Owned::new(Node { key, next: Atomic::null() });
        loop {
            let (prev, curr, found) = self.find(key, guard);
            if found {
                return false;
            }
            node.next.store(curr, SeqCst);
            match prev.compare_exchange(curr, node, SeqCst, SeqCst, guard) {
                #[lin]
                Ok(_) => return true,
                Err(lost) => node = lost.new,
            }
        }
    }

    #[absolute]
    pub fn remove(&self, key: u64) -> bool {
        let guard = &epoch::pin();
        loop {
            let (prev, curr, found) = self.find(key, guard);
            if !found {
                return false;
            }
            let next = unsafe { curr.deref() }.next.fetch_or(1, SeqCst, guard);
            #[lin]
            if next.tag() == 0 {
                if prev.compare_exchange(curr, next, SeqCst, SeqCst, guard).is_ok() {
                    unsafe { guard.defer_destroy(curr) };
                }
                return true;
            }
        }
    }

    #[absolute]
    pub fn contains(&self, key: u64) -> bool {
        self.find(key, &epoch::pin()).2
    }
}
