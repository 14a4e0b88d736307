//! `agree` locks two shards in a fixed order, and one shard only once.

use parking_lot::Mutex;
use std::collections::HashMap;
use vislin::{absolute, object, spec};

const SHARDS: usize = 2;

pub struct Table {
    entries: HashMap<usize, u64>,
}

#[spec]
impl Table {
    pub fn new() -> Self {
        Self { entries: HashMap::new() }
    }
    pub fn put(&mut self, key: usize, value: u64) {
        self.entries.insert(key, value);
    }
    pub fn agree(&self, a: usize, b: usize) -> bool {
        self.entries.get(&a) == self.entries.get(&b)
    }
}

#[object(spec = Table)]
#[invariant(forall(|k: usize| abs.entries.get(&k) == self.shards[k % SHARDS].get(&k)))]
pub struct Sharded {
    shards: [Mutex<HashMap<usize, u64>>; SHARDS],
}

impl Sharded {
    pub fn new() -> Self {
        Self { shards: std::array::from_fn(|_| Mutex::new(HashMap::new())) }
    }

    #[absolute]
    pub fn put(&self, key: usize, value: u64) {
        let mut shard = self.shards[key % SHARDS].lock();
        #[lin]
        shard.insert(key, value);
    }

    #[absolute]
    pub fn agree(&self, a: usize, b: usize) -> bool {
        let (low, high) = if a % SHARDS <= b % SHARDS { (a, b) } else { (b, a) };
        let first = self.shards[low % SHARDS].lock();
        if low % SHARDS == high % SHARDS {
            #[lin]
            return first.get(&low) == first.get(&high);
        }
        #[invariant(low == a && high == b || low == b && high == a)]
        let second = self.shards[high % SHARDS].lock();
        #[lin]
        let same = first.get(&low) == second.get(&high);
        same
    }
}
