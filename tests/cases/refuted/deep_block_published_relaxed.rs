//! A log keeps its items in blocks of 31, and publishes each new block with a relaxed store.
//! The first block is built by `new`, so nothing races before the 32nd item.

use std::sync::Mutex;
use std::sync::atomic::{
    AtomicPtr, AtomicU64,
    Ordering::{Acquire, Relaxed, Release},
};
use vislin::{absolute, object, spec};

const BLOCK: usize = 31;

pub struct Last {
    item: u64,
}

#[spec]
impl Last {
    pub fn new() -> Self {
        Self { item: 0 }
    }
    pub fn append(&mut self, item: u64) {
        self.item = item;
    }
    pub fn has_begun(&self) -> bool {
        true
    }
}

struct Block {
    is_open: bool,
    items: [AtomicU64; BLOCK],
}

#[object(spec = Last)]
pub struct Log {
    used: Mutex<usize>,
    newest: AtomicPtr<Block>,
}

fn block() -> *mut Block {
    Box::into_raw(Box::new(Block { is_open: true, items: std::array::from_fn(|_| AtomicU64::new(0)) }))
}

impl Log {
    pub fn new() -> Self {
        Self { used: Mutex::new(0), newest: AtomicPtr::new(block()) }
    }

    #[absolute]
    pub fn append(&self, item: u64) {
        let mut used = self.used.lock().unwrap();
        if *used == BLOCK {
            self.newest.store(block(), Relaxed);
            *used = 0;
        }
        #[lin]
        unsafe { &*self.newest.load(Acquire) }.items[*used].store(item, Release);
        *used += 1;
    }

    #[absolute]
    pub fn has_begun(&self) -> bool {
        #[lin]
        unsafe { &*self.newest.load(Acquire) }.is_open
    }
}
