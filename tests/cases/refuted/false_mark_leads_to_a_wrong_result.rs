//! A stack recycles its slots through a free list, and unlinks with a plain compare-exchange on the index.
//! The mark of `pop` is false some calls before any result is wrong.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use vislin::{absolute, object, spec};

const NONE: usize = 3;

pub struct Pile {
    items: Vec<u64>,
}

#[spec]
impl Pile {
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

#[object(spec = Pile)]
pub struct PooledStack {
    used: AtomicUsize,
    spare: AtomicUsize,
    items: [AtomicU64; NONE],
    next: [AtomicUsize; NONE],
}

impl PooledStack {
    pub fn new() -> Self {
        let items = std::array::from_fn(|_| AtomicU64::new(0));
        let next = std::array::from_fn(|slot| AtomicUsize::new(slot + 1));
        Self { used: AtomicUsize::new(NONE), spare: AtomicUsize::new(0), items, next }
    }

    #[absolute]
    pub fn push(&self, item: u64) {
        loop {
            let Some(slot) = self.unlink(&self.spare) else { continue };
            self.items[slot].store(item, SeqCst);
            #[lin]
            return self.link(&self.used, slot);
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        #[lin]
        let slot = self.unlink(&self.used);
        let slot = slot?;
        let item = self.items[slot].load(SeqCst);
        self.link(&self.spare, slot);
        Some(item)
    }

    fn unlink(&self, list: &AtomicUsize) -> Option<usize> {
        loop {
            let top = list.load(SeqCst);
            if top == NONE {
                return None;
            }
            let next = self.next[top].load(SeqCst);
            if list.compare_exchange(top, next, SeqCst, SeqCst).is_ok() {
                return Some(top);
            }
        }
    }

    fn link(&self, list: &AtomicUsize, slot: usize) {
        let mut top = list.load(SeqCst);
        loop {
            self.next[slot].store(top, SeqCst);
            let Err(now) = list.compare_exchange(top, slot, SeqCst, SeqCst) else { return };
            top = now;
        }
    }
}
