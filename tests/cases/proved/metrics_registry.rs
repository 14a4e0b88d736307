//! Counters that are made on first use, beside two that are read one after the other.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Mutex, RwLock};
use vislin::{absolute, monotonic, object, spec};

#[derive(Default)]
pub struct Tallies {
    counters: HashMap<u32, u64>,
    watched: Vec<u32>,
    hits: u64,
    misses: u64,
}

#[spec]
impl Tallies {
    pub fn new() -> Self {
        Self::default()
    }
    pub fn increment(&mut self, name: u32) {
        *self.counters.entry(name).or_default() += 1;
    }
    pub fn watch(&mut self, name: u32) -> usize {
        slot_for(&mut self.watched, name)
    }
    pub fn record(&mut self, is_hit: bool) {
        if is_hit { self.hits += 1 } else { self.misses += 1 }
    }
    pub fn lookups(&self) -> u64 {
        self.hits + self.misses
    }
}

fn slot_for(names: &mut Vec<u32>, name: u32) -> usize {
    names.iter().position(|&known| known == name).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    })
}

#[object(spec = Tallies)]
#[invariant(abs.counters == self.counters && abs.watched == self.watched)]
#[invariant(abs.hits == self.hits && abs.misses == self.misses)]
pub struct Registry {
    counters: RwLock<HashMap<u32, AtomicU64>>,
    watched: Mutex<Vec<u32>>,
    hits: AtomicU64,
    misses: AtomicU64,
}

impl Registry {
    pub fn new() -> Self {
        Self { counters: RwLock::default(), watched: Mutex::default(), hits: 0.into(), misses: 0.into() }
    }

    #[absolute]
    pub fn increment(&self, name: u32) {
        if let Some(counter) = self.counters.read().unwrap().get(&name) {
            #[lin]
            counter.fetch_add(1, SeqCst);
            return;
        }
        #[lin]
        self.counters.write().unwrap().entry(name).or_default().fetch_add(1, SeqCst);
    }

    #[absolute]
    pub fn watch(&self, name: u32) -> usize {
        #[lin]
        slot_for(&mut self.watched.lock().unwrap(), name)
    }

    #[absolute]
    pub fn record(&self, is_hit: bool) {
        let counter = if is_hit { &self.hits } else { &self.misses };
        #[lin]
        counter.fetch_add(1, SeqCst);
    }

    #[monotonic]
    pub fn lookups(&self) -> u64 {
        self.hits.load(SeqCst) + self.misses.load(SeqCst)
    }
}
