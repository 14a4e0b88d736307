//! A read lock keeps out no other reader, so a load and a store under it are two steps.

use std::collections::HashMap;
use std::sync::RwLock;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Tallies {
    tallies: HashMap<u64, u64>,
}

#[spec]
impl Tallies {
    pub fn new() -> Self {
        Self { tallies: HashMap::new() }
    }
    pub fn add(&mut self, name: u64, amount: u64) {
        *self.tallies.entry(name).or_insert(0) += amount;
    }
    pub fn get(&self, name: u64) -> Option<u64> {
        self.tallies.get(&name).copied()
    }
}

#[object(spec = Tallies)]
#[invariant(abs.tallies == self.counters)]
pub struct Metrics {
    counters: RwLock<HashMap<u64, AtomicU64>>,
}

impl Metrics {
    pub fn new() -> Self {
        Self { counters: RwLock::new(HashMap::new()) }
    }

    #[absolute]
    pub fn add(&self, name: u64, amount: u64) {
        if let Some(counter) = self.counters.read().unwrap().get(&name) {
            #[lin]
            counter.store(counter.load(SeqCst) + amount, SeqCst);
            return;
        }
        #[lin]
        *self.counters.write().unwrap().entry(name).or_default().get_mut() += amount;
    }

    #[absolute]
    pub fn get(&self, name: u64) -> Option<u64> {
        #[lin]
        self.counters.read().unwrap().get(&name).map(|counter| counter.load(SeqCst))
    }
}
