//! The array map with acquire and release. Its readers are basic; at any higher level they are refuted.

use std::sync::atomic::{AtomicU64, Ordering};
use vislin::{absolute, basic, object, requires, spec};

pub struct Slots {
    slots: Vec<u64>,
}

#[spec]
impl Slots {
    pub fn new(size: usize) -> Self {
        Self { slots: vec![0; size] }
    }
    pub fn put(&mut self, key: usize, value: u64) -> u64 {
        std::mem::replace(&mut self.slots[key], value)
    }
    pub fn get(&self, key: usize) -> u64 {
        self.slots[key]
    }
    pub fn has(&self, value: u64) -> bool {
        self.slots.contains(&value)
    }
}

#[object(spec = Slots)]
#[invariant(abs.slots.len() == self.table.len())]
#[invariant((0..self.table.len()).all(|i| abs.slots[i] == self.table[i]))]
pub struct AcquireMap {
    table: Vec<AtomicU64>,
}

impl AcquireMap {
    pub fn new(size: usize) -> Self {
        Self { table: (0..size).map(|_| AtomicU64::new(0)).collect() }
    }

    #[absolute]
    #[requires(key < self.table.len())]
    pub fn put(&self, key: usize, value: u64) -> u64 {
        #[lin]
        self.table[key].swap(value, Ordering::AcqRel)
    }

    #[basic]
    #[requires(key < self.table.len())]
    pub fn get(&self, key: usize) -> u64 {
        #[lin]
        self.table[key].load(Ordering::Acquire)
    }

    #[basic]
    pub fn has(&self, value: u64) -> bool {
        #[invariant(view.slots.len() == abs.slots.len())]
        #[invariant((0..key).all(|i| view.slots[i] != value))]
        #[invariant((key..self.table.len()).all(|i| view.slots[i] == abs.slots[i]))]
        for key in 0..self.table.len() {
            if self.table[key].load(Ordering::Acquire) == value {
                return true;
            }
        }
        false
    }
}
