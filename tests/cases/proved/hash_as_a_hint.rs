//! Hashes that differ rule a key out, and those that agree decide nothing.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;
use vislin::{absolute, object, spec};

pub struct Last {
    key: u8,
}

#[spec]
impl Last {
    pub fn new() -> Self {
        Self { key: 0 }
    }
    pub fn repeats(&mut self, key: u8) -> bool {
        std::mem::replace(&mut self.key, key) == key
    }
}

fn hash(key: u8) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish()
}

#[object(spec = Last)]
#[invariant(abs.key == self.last)]
pub struct Filter {
    last: Mutex<u8>,
}

impl Filter {
    pub fn new() -> Self {
        Self { last: Mutex::new(0) }
    }

    #[absolute]
    pub fn repeats(&self, key: u8) -> bool {
        #[lin]
        let last = std::mem::replace(&mut *self.last.lock().unwrap(), key);
        hash(last) == hash(key) && last == key
    }
}
