//! Guards whose release could not be placed.

use parking_lot::Mutex;
use vislin::{absolute, object, spec};

pub struct Model {}

#[spec]
impl Model {
    pub fn new() -> Self {
        Self {}
    }
    pub fn run(&self, n: usize) {}
}

#[object(spec = Model)]
pub struct Thing {
    locks: [Mutex<u64>; 2],
}

impl Thing {
    pub fn new() -> Self {
        Self { locks: Default::default() }
    }

    #[absolute]
    pub fn run(&self, n: usize) {
        self.locks[0].try_lock(); //~ ERROR `try_lock`
        std::mem::forget(self.locks[0].lock()); //~ ERROR forgetting a lock guard
        let all: Vec<_> = self.locks.iter().map(|lock| lock.lock()).collect(); //~ ERROR a lock guard inside a collection
    }
}
