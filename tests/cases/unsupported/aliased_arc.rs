//! A clone of an `Arc` would be a second name for one atomic.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Zero;

#[spec]
impl Zero {
    pub fn new() -> Self {
        Self
    }
    pub fn get(&self) -> u64 {
        0
    }
}

#[object(spec = Zero)]
#[invariant(self.read == 0)]
pub struct Aliased {
    read: Arc<AtomicU64>,
    written: Arc<AtomicU64>,
}

impl Aliased {
    pub fn new() -> Self {
        let cell = Arc::new(AtomicU64::new(0));
        Self { read: cell.clone(), written: cell } //~ ERROR `Clone` is not supported
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        self.written.store(1, SeqCst);
        #[lin]
        self.read.load(SeqCst)
    }
}
