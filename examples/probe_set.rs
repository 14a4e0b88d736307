//! An insert-only hash set with open addressing and linear probing. 0 marks an empty slot.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, requires, spec};

pub struct Keys {
    keys: HashSet<u64>,
    capacity: usize,
}

#[spec]
impl Keys {
    pub fn new(capacity: usize) -> Self {
        Self { keys: HashSet::new(), capacity }
    }
    /// `None` if the key is new and there is no room.
    pub fn insert(&mut self, key: u64) -> Option<bool> {
        if !self.keys.contains(&key) && self.keys.len() == self.capacity {
            return None;
        }
        Some(self.keys.insert(key))
    }
    pub fn contains(&self, key: u64) -> bool {
        self.keys.contains(&key)
    }
    pub fn len(&self) -> usize {
        self.keys.len()
    }
}

#[object(spec = Keys)]
#[invariant(self.slots.len() > 0 && abs.capacity == self.slots.len())]
#[invariant(forall(|k: u64| abs.keys.contains(&k) == (k != 0 && self.slots.iter().any(|s| s == k))))]
#[invariant(abs.keys.len() == self.slots.iter().filter(|s| s != 0).count())]
#[invariant((0..self.slots.len()).all(|j| self.slots[j] == 0 || (0..self.slots.len()).all(|i|
    self.distance(self.slots[j], i) >= self.distance(self.slots[j], j) || self.slots[i] != 0 && self.slots[i] != self.slots[j])))]
pub struct ProbeSet {
    slots: Vec<AtomicU64>,
    hasher: RandomState,
}

impl ProbeSet {
    #[requires(capacity > 0)]
    pub fn new(capacity: usize) -> Self {
        Self { slots: (0..capacity).map(|_| AtomicU64::new(0)).collect(), hasher: RandomState::new() }
    }

    fn home(&self, key: u64) -> usize {
        self.hasher.hash_one(key) as usize % self.slots.len()
    }

    /// How many probes for `key` come before slot `i`.
    #[vislin::helper]
    fn distance(&self, key: u64, i: usize) -> usize {
        if i >= self.home(key) { i - self.home(key) } else { i + self.slots.len() - self.home(key) }
    }

    #[absolute]
    #[requires(key != 0)]
    pub fn insert(&self, key: u64) -> Option<bool> {
        let home = self.home(key);
        #[invariant((0..self.slots.len()).all(|i| self.distance(key, i) >= step || self.slots[i] != 0 && self.slots[i] != key))]
        for step in 0..self.slots.len() {
            match self.slots[(home + step) % self.slots.len()].compare_exchange(0, key, SeqCst, SeqCst) {
                #[lin]
                Ok(_) => return Some(true),
                #[lin]
                Err(found) if found == key => return Some(false),
                Err(_) => {}
            }
        }
        #[lin]
        None
    }

    #[absolute]
    #[requires(key != 0)]
    pub fn contains(&self, key: u64) -> bool {
        let home = self.home(key);
        #[invariant((0..self.slots.len()).all(|i| self.distance(key, i) >= step || self.slots[i] != 0 && self.slots[i] != key))]
        for step in 0..self.slots.len() {
            let found = self.slots[(home + step) % self.slots.len()].load(SeqCst);
            if found == key || found == 0 {
                #[lin]
                return found == key;
            }
        }
        #[lin]
        false
    }

    #[monotonic]
    pub fn len(&self) -> usize {
        let mut count = 0;
        #[invariant(view.keys.len() == count + self.slots[i..].iter().filter(|s| s != 0).count())]
        #[invariant(view.keys.is_subset(&abs.keys) && view.capacity == abs.capacity && count <= i)]
        for i in 0..self.slots.len() {
            if self.slots[i].load(SeqCst) != 0 {
                count += 1;
            }
        }
        count
    }
}
