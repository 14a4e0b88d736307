//! `contains_value` never looks in the first shard.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::RwLock;
use vislin::{absolute, monotonic, object, requires, spec};

pub struct Entries {
    entries: HashMap<u64, u64>,
}

#[spec]
impl Entries {
    pub fn new(_shards: usize) -> Self {
        Self { entries: HashMap::new() }
    }
    pub fn insert(&mut self, key: u64, value: u64) -> Option<u64> {
        self.entries.insert(key, value)
    }
    pub fn remove(&mut self, key: u64) -> Option<u64> {
        self.entries.remove(&key)
    }
    pub fn get(&self, key: u64) -> Option<u64> {
        self.entries.get(&key).copied()
    }
    pub fn contains_value(&self, value: u64) -> bool {
        self.entries.values().any(|&found| found == value)
    }
}

#[object(spec = Entries)]
#[invariant(self.shards.len() > 0)]
#[invariant(forall(|k: u64| abs.entries.get(&k) == self.shards[self.index(k)].get(&k)))]
#[invariant((0..self.shards.len()).all(|i| self.shards[i].keys().all(|&k| self.index(k) == i)))]
pub struct ShardedMap {
    shards: Vec<RwLock<HashMap<u64, u64>>>,
    hasher: RandomState,
}

impl ShardedMap {
    #[requires(shards > 0)]
    pub fn new(shards: usize) -> Self {
        Self { shards: (0..shards).map(|_| RwLock::new(HashMap::new())).collect(), hasher: RandomState::new() }
    }

    fn index(&self, key: u64) -> usize {
        self.hasher.hash_one(key) as usize % self.shards.len()
    }

    #[absolute]
    pub fn insert(&self, key: u64, value: u64) -> Option<u64> {
        #[lin]
        self.shards[self.index(key)].write().unwrap().insert(key, value)
    }

    #[absolute]
    pub fn remove(&self, key: u64) -> Option<u64> {
        #[lin]
        self.shards[self.index(key)].write().unwrap().remove(&key)
    }

    #[absolute]
    pub fn get(&self, key: u64) -> Option<u64> {
        #[lin]
        self.shards[self.index(key)].read().unwrap().get(&key).copied()
    }

    #[monotonic]
    pub fn contains_value(&self, value: u64) -> bool {
        #[invariant(forall(|k: u64| self.index(k) >= i || view.entries.get(&k) != Some(&value)))]
        #[invariant(forall(|k: u64| self.index(k) < i || view.entries.get(&k) == abs.entries.get(&k)))]
        for i in 1..self.shards.len() {
            if self.shards[i].read().unwrap().values().any(|&found| found == value) {
                return true;
            }
        }
        false //~ ERROR returns a result that the specification does not allow
    }
}
