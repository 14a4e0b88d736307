//! A stack that recycles its nodes through a free list. One call at a time unlinks a node.

use std::cell::UnsafeCell;
use std::ptr::null_mut;
use std::sync::Mutex;
use std::sync::atomic::{
    AtomicPtr,
    Ordering::{AcqRel, Acquire, Relaxed},
};
use vislin::{absolute, object, spec};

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

struct Block {
    item: UnsafeCell<u64>,
    next: AtomicPtr<Block>,
}

#[object(spec = Pile, assume_sc)]
pub struct PooledStack {
    used: AtomicPtr<Block>,
    spare: AtomicPtr<Block>,
    unlinking: Mutex<()>,
}

impl PooledStack {
    pub fn new() -> Self {
        let chain =
            |next, _| Box::into_raw(Box::new(Block { item: UnsafeCell::new(0), next: AtomicPtr::new(next) }));
        let spare = AtomicPtr::new((0..3).fold(null_mut(), chain));
        Self { used: AtomicPtr::new(null_mut()), spare, unlinking: Mutex::new(()) }
    }

    /// Waits while every block is in use.
    #[absolute]
    pub fn push(&self, item: u64) {
        loop {
            let Some(block) = self.unlink(&self.spare) else { continue };
            unsafe { *(*block).item.get() = item };
            #[lin]
            return self.link(&self.used, block);
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        #[lin]
        let block = self.unlink(&self.used);
        let block = block?;
        let item = unsafe { *(*block).item.get() };
        self.link(&self.spare, block);
        Some(item)
    }

    fn unlink(&self, list: &AtomicPtr<Block>) -> Option<*mut Block> {
        let _alone = self.unlinking.lock().unwrap();
        loop {
            let top = list.load(Acquire);
            let next = unsafe { top.as_ref() }?.next.load(Relaxed);
            if list.compare_exchange(top, next, AcqRel, Relaxed).is_ok() {
                return Some(top);
            }
        }
    }

    fn link(&self, list: &AtomicPtr<Block>, block: *mut Block) {
        let mut top = list.load(Relaxed);
        loop {
            unsafe { &*block }.next.store(top, Relaxed);
            let Err(now) = list.compare_exchange(top, block, AcqRel, Relaxed) else { return };
            top = now;
        }
    }
}
