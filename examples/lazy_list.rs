//! The lazy list of Heller et al.: lock, validate, mark, unlink. `contains` takes no lock.

use crossbeam_epoch::{self as epoch, Atomic, Guard, Owned, Shared};
use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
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
    marked: AtomicBool,
    lock: Mutex<()>,
    next: Atomic<Node>,
}

#[object(spec = Keys)]
#[invariant(!self.head.is_null() && !self.head.marked)]
#[invariant(nodes().all(|n| n.marked || reach(self.head, n)))]
#[invariant(nodes().all(|n| n == self.head || !reach(n, self.head)))]
#[invariant(nodes().all(|n| n == self.head || chain(n.next).all(|m| n.key < m.key)))]
#[invariant(forall(|k: u64| abs.keys.contains(&k) == chain(self.head.next).any(|n| n.key == k && !n.marked)))]
pub struct LazySet {
    head: Atomic<Node>,
}

impl LazySet {
    pub fn new() -> Self {
        Self {
            head: Atomic::new(Node {
                key: 0,
                marked: AtomicBool::new(false),
                lock: Mutex::new(()),
                next: Atomic::null(),
            }),
        }
    }

    #[helper]
    fn locate<'g>(&self, key: u64, guard: &'g Guard) -> (&'g Node, Shared<'g, Node>) {
        let mut pred = unsafe { self.head.load(SeqCst, guard).deref() };
        #[invariant(pred == self.head || pred.key < key)]
        #[invariant(could_return(false) || chain(pred.next).any(|n| n.key == key && !n.marked))]
        loop {
            let curr = pred.next.load(SeqCst, guard);
            match unsafe { curr.as_ref() } {
                Some(node) if node.key < key => pred = node,
                _ => return (pred, curr),
            }
        }
    }

    #[absolute]
    pub fn insert(&self, key: u64) -> bool {
        let guard = &epoch::pin();
        loop {
            let (pred, curr) = self.locate(key, guard);
            let _pred_lock = pred.lock.lock().unwrap();
            let node = unsafe { curr.as_ref() };
            let _curr_lock = node.map(|n| n.lock.lock().unwrap());
            if pred.marked.load(SeqCst)
                || pred.next.load(SeqCst, guard) != curr
                || node.is_some_and(|n| n.marked.load(SeqCst))
            {
                continue;
            }
            if node.is_some_and(|n| n.key == key) {
                #[lin]
                return false;
            }
            let new = Owned::new(Node {
                key,
                marked: AtomicBool::new(false),
                lock: Mutex::new(()),
                next: Atomic::from(curr),
            });
            #[lin]
            pred.next.store(new, SeqCst);
            return true;
        }
    }

    #[absolute]
    pub fn remove(&self, key: u64) -> bool {
        let guard = &epoch::pin();
        loop {
            let (pred, curr) = self.locate(key, guard);
            let _pred_lock = pred.lock.lock().unwrap();
            let node = unsafe { curr.as_ref() };
            let _curr_lock = node.map(|n| n.lock.lock().unwrap());
            if pred.marked.load(SeqCst)
                || pred.next.load(SeqCst, guard) != curr
                || node.is_some_and(|n| n.marked.load(SeqCst))
            {
                continue;
            }
            let Some(node) = node.filter(|n| n.key == key) else {
                #[lin]
                return false;
            };
            #[lin]
            node.marked.store(true, SeqCst);
            let next = node.next.load(SeqCst, guard);
            #[invariant(node.marked && !pred.marked && pred.next == curr && node.next == next)]
            pred.next.store(next, SeqCst);
            unsafe { guard.defer_destroy(curr) };
            return true;
        }
    }

    #[absolute]
    pub fn contains(&self, key: u64) -> bool {
        let guard = &epoch::pin();
        let (_, curr) = self.locate(key, guard);
        unsafe { curr.as_ref() }.is_some_and(|n| n.key == key && !n.marked.load(SeqCst))
    }
}
