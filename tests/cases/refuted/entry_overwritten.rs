//! `=` on an entry loses what was there.

use std::collections::{BTreeMap, HashMap};
use std::sync::RwLock;
use vislin::{absolute, object, spec};

pub struct Tallies {
    tallies: BTreeMap<String, u64>,
}

#[spec]
impl Tallies {
    pub fn new() -> Self {
        Self { tallies: BTreeMap::new() }
    }
    pub fn add(&mut self, name: &str, amount: u64) {
        let before = self.tallies.get(name).copied().unwrap_or(0);
        self.tallies.insert(name.to_owned(), before + amount);
    }
    pub fn any_above(&self, limit: u64) -> bool {
        self.tallies.values().any(|tally| *tally > limit)
    }
}

#[object(spec = Tallies)]
#[invariant(abs.tallies == self.tallies)]
pub struct Registry {
    tallies: RwLock<HashMap<String, u64>>,
}

impl Registry {
    pub fn new() -> Self {
        Self { tallies: RwLock::default() }
    }

    #[absolute]
    pub fn add(&self, name: &str, amount: u64) {
        #[lin]
        *self.tallies.write().unwrap().entry(name.to_string()).or_default() = amount;
    }

    #[absolute]
    pub fn any_above(&self, limit: u64) -> bool {
        #[lin]
        let tallies = self.tallies.read().unwrap();
        for (_, &tally) in tallies.iter() {
            if tally > limit {
                return true;
            }
        }
        false
    }
}
