//! Two `RandomState`s need not agree on any key.

use std::collections::HashSet;
use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::Mutex;
use vislin::{absolute, object, spec};

const SHARDS: usize = 4;

pub struct Keys<K> {
    keys: HashSet<K>,
}

#[spec]
impl<K: Hash + Eq> Keys<K> {
    pub fn new() -> Self {
        Self { keys: HashSet::new() }
    }
    pub fn insert(&mut self, key: K) -> bool {
        self.keys.insert(key)
    }
    pub fn contains(&self, key: &K) -> bool {
        self.keys.contains(key)
    }
}

#[object(spec = Keys<K>)]
#[invariant(forall(|k: K| abs.keys.contains(&k) == self.shard(&k).contains(&k)))]
pub struct Shards<K> {
    hasher: RandomState,
    other: RandomState,
    shards: [Mutex<HashSet<K>>; SHARDS],
}

impl<K: Hash + Eq> Shards<K> {
    pub fn new() -> Self {
        Self { hasher: RandomState::new(), other: RandomState::new(), shards: Default::default() }
    }

    fn shard(&self, key: &K) -> &Mutex<HashSet<K>> {
        &self.shards[self.hasher.hash_one(key) as usize & (SHARDS - 1)]
    }

    #[absolute]
    pub fn insert(&self, key: K) -> bool {
        #[lin]
        self.shard(&key).lock().unwrap().insert(key)
    }

    #[absolute]
    pub fn contains(&self, key: &K) -> bool {
        #[lin]
        self.shards[self.other.hash_one(key) as usize & (SHARDS - 1)].lock().unwrap().contains(key)
    }
}
