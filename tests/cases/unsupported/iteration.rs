//! Iteration whose order is unknown, or that would need an iterator at run time.

use std::collections::HashMap;
use std::sync::Mutex;
use vislin::{absolute, object, spec};

pub struct Model {}

#[spec]
impl Model {
    pub fn new() -> Self {
        Self {}
    }
    pub fn run(&self, n: usize) {
        while n > 0 {} //~ ERROR a loop with no constant bound in a specification
    }
}

#[object(spec = Model)]
pub struct Thing {
    map: Mutex<HashMap<u64, u64>>,
}

impl Thing {
    pub fn new() -> Self {
        Self { map: Mutex::default() }
    }

    #[absolute]
    pub fn run(&self, n: usize) {
        let (map, mut last) = (self.map.lock().unwrap(), 0);
        for key in map.keys() { //~ ERROR a loop over a set or a map
            last = *key;
        }
        for key in map.keys() { //~ ERROR does more than search
            if *key > 0 {
                last = *key;
                break;
            }
        }
        map.values().sum::<u64>(); //~ ERROR a sum or a filtered count over keys
        map.keys().next(); //~ ERROR a loop over a set or a map
        let mut indices = 0..n;
        indices.next(); //~ ERROR kept in a variable
        (0..n).map(|i| i - 1).skip(1); //~ ERROR `skip` on this iterator
        (0..n).map(|i| i - 1).take(1).rev(); //~ ERROR `rev` on this iterator
        (0..n).step_by(2); //~ ERROR `step_by`
        for i in 0.. {} //~ ERROR an endless range
    }
}
