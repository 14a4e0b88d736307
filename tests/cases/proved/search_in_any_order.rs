//! A search of a set whose test is safe for every key, so that their order does not matter.

use std::collections::BTreeSet;
use std::sync::Mutex;
use vislin::{absolute, object, spec};

pub struct Nothing {}

#[spec]
impl Nothing {
    pub fn new() -> Self {
        Self {}
    }
    pub fn add(&self, _key: u8) {}
    pub fn scan(&self) {}
}

#[object(spec = Nothing)]
pub struct Keys {
    keys: Mutex<BTreeSet<u8>>,
}

impl Keys {
    pub fn new() -> Self {
        let mut keys = BTreeSet::new();
        keys.insert(0);
        Self { keys: Mutex::new(keys) }
    }

    #[absolute]
    pub fn add(&self, key: u8) {
        #[lin]
        self.keys.lock().unwrap().insert(key);
    }

    #[absolute]
    pub fn scan(&self) {
        #[lin]
        let keys = self.keys.lock().unwrap();
        let _found = keys.iter().any(|&key| key == 0 || key - 1 == 7);
    }
}
