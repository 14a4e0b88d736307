//! What an object and its nodes may not hold.

use crossbeam_epoch::{Atomic, Shared};
use std::sync::Mutex;
use vislin::{absolute, object, spec};

struct Tree {
    left: Atomic<Tree>,
}

pub struct Model {
    lock: Mutex<u64>, //~ ERROR in a specification's state
}

#[spec]
impl Model {
    pub fn new() -> Self {
        Self { lock: Mutex::new(0) }
    }
    pub fn run(&self, n: usize) {}
}

#[object(spec = Model)]
pub struct Thing {
    root: Atomic<Tree>,
    cached: Mutex<Shared<'static, Tree>>, //~ ERROR `Shared<Tree>` in shared state
    nested: Mutex<Box<Mutex<u64>>>, //~ ERROR a lock directly inside another
    borrowed: &'static Mutex<u64>, //~ ERROR in shared state
}

impl Thing {
    pub fn new() -> Self {
        Self { ..todo!() }
    }

    #[absolute]
    pub fn run(&self, n: usize) {
        todo!()
    }
}
