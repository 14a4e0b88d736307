//! A `put` that changes nothing is a writer of its cell, but no modifier, so it may not be seen.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, requires, spec};

pub const ABSENT: u64 = 0;

pub struct Entries {
    values: Vec<u64>,
}

#[spec]
impl Entries {
    pub fn new(size: usize) -> Self {
        Self { values: vec![ABSENT; size] }
    }
    /// Whether the map changed. If not, the call is read-only.
    pub fn put(&mut self, key: usize, value: u64) -> bool {
        std::mem::replace(&mut self.values[key], value) != value
    }
    /// Whether there was an entry. If not, the call is read-only.
    pub fn rem(&mut self, key: usize) -> bool {
        std::mem::replace(&mut self.values[key], ABSENT) != ABSENT
    }
    pub fn get(&self, key: usize) -> Option<u64> {
        if self.values[key] == ABSENT { None } else { Some(self.values[key]) }
    }
    pub fn has(&self, value: u64) -> bool {
        self.values.contains(&value)
    }
}

#[object(spec = Entries)]
#[invariant(abs.values.len() == self.table.len())]
#[invariant((0..self.table.len()).all(|i| abs.values[i] == self.table[i]))]
#[invariant((0..self.table.len()).all(|i| lin.all(|o| writers(self.table[i]).contains(o) == (o.key == i))))]
pub struct PaperMap {
    table: Vec<AtomicU64>,
}

impl PaperMap {
    pub fn new(size: usize) -> Self {
        Self { table: (0..size).map(|_| AtomicU64::new(ABSENT)).collect() }
    }

    #[absolute]
    #[requires(key < self.table.len() && value != ABSENT)]
    pub fn put(&self, key: usize, value: u64) -> bool {
        #[lin]
        let before = self.table[key].swap(value, SeqCst);
        before != value
    }

    #[absolute]
    #[requires(key < self.table.len())]
    pub fn rem(&self, key: usize) -> bool {
        #[lin]
        let before = self.table[key].swap(ABSENT, SeqCst);
        before != ABSENT
    }

    #[absolute]
    #[requires(key < self.table.len())]
    pub fn get(&self, key: usize) -> Option<u64> {
        #[lin]
        let value = self.table[key].load(SeqCst);
        if value == ABSENT { None } else { Some(value) }
    }

    #[monotonic(reads)]
    #[requires(value != ABSENT)]
    pub fn has(&self, value: u64) -> bool {
        #[invariant(view.values.len() == self.table.len())]
        #[invariant((0..key).all(|i| view.values[i] != value))]
        for key in 0..self.table.len() {
            #[vis(writers(self.table[key]))] //~ ERROR not a linearized modifier
            let found = self.table[key].load(SeqCst);
            if found == value {
                return true;
            }
        }
        false
    }
}
