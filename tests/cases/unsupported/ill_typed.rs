//! A file on its own does not pass through rustc, so its types are checked here.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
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
    count: AtomicU64,
    limit: u64,
}

impl Thing {
    pub fn new() -> Self {
        Self { count: AtomicU64::new(0), limit: 0 }
    }

    #[absolute]
    pub fn run(&self, n: usize) {
        self.count.store(n, SeqCst); //~ ERROR expected `u64`, found `usize`
        self.count.load(); //~ ERROR `load` on `AtomicU64`
        self.limit = 1; //~ ERROR cannot change what is behind a `&`
        n += 1; //~ ERROR not `mut`
        let moved = self.count; //~ ERROR cannot move `AtomicU64`
        let byte: u8 = 256; //~ ERROR does not fit `u8`
        self.missing; //~ ERROR has no field `missing`
        if n {} //~ ERROR expected `bool`
        let (a, b) = (1, 2, 3); //~ ERROR mismatched types
        break; //~ ERROR no such loop
    }
}
