//! The mend of `refuted/count_after_the_fact.rs`: a slot and the count change under one lock.

use std::collections::HashSet;
use std::sync::Mutex;
use vislin::{absolute, object, requires, spec};

pub struct Members {
    keys: HashSet<usize>,
}

#[spec]
impl Members {
    pub fn new() -> Self {
        Self { keys: HashSet::new() }
    }
    pub fn insert(&mut self, key: usize) -> bool {
        self.keys.insert(key)
    }
    pub fn remove(&mut self, key: usize) -> bool {
        self.keys.remove(&key)
    }
    pub fn len(&self) -> usize {
        self.keys.len()
    }
}

struct Table {
    slots: [bool; 8],
    count: usize,
}

#[object(spec = Members)]
#[invariant(self.table.slots.len() == 8 && (0..8).all(|key| self.table.slots[key] == abs.keys.contains(&key)))]
#[invariant(self.table.count == abs.keys.len())]
pub struct CountedSet {
    table: Mutex<Table>,
}

impl CountedSet {
    pub fn new() -> Self {
        Self { table: Mutex::new(Table { slots: [false; 8], count: 0 }) }
    }

    #[absolute]
    #[requires(key < 8)]
    pub fn insert(&self, key: usize) -> bool {
        let mut table = self.table.lock().unwrap();
        #[lin]
        let fresh = !std::mem::replace(&mut table.slots[key], true);
        if fresh {
            table.count += 1;
        }
        fresh
    }

    #[absolute]
    #[requires(key < 8)]
    pub fn remove(&self, key: usize) -> bool {
        let mut table = self.table.lock().unwrap();
        #[lin]
        let found = std::mem::replace(&mut table.slots[key], false);
        if found {
            table.count -= 1;
        }
        found
    }

    #[absolute]
    pub fn len(&self) -> usize {
        #[lin]
        self.table.lock().unwrap().count
    }
}
