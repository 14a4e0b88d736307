//! The mend of `refuted/create_without_second_look.rs`: `add` looks again under the write lock.

use std::collections::HashMap;
use std::sync::RwLock;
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
#[invariant(abs.tallies == self.tallies)]
pub struct Registry {
    tallies: RwLock<HashMap<u64, u64>>,
}

impl Registry {
    pub fn new() -> Self {
        Self { tallies: RwLock::new(HashMap::new()) }
    }

    #[absolute]
    pub fn add(&self, name: u64, amount: u64) {
        let known = self.tallies.read().unwrap().contains_key(&name);
        let mut tallies = self.tallies.write().unwrap();
        let before = if known || tallies.contains_key(&name) { tallies[&name] } else { 0 };
        #[lin]
        tallies.insert(name, before + amount);
    }

    #[absolute]
    pub fn get(&self, name: u64) -> Option<u64> {
        #[lin]
        self.tallies.read().unwrap().get(&name).copied()
    }
}
