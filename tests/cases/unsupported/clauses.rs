//! What a clause may not say.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, requires, spec};

pub struct Model {}

#[spec]
impl Model {
    pub fn new() -> Self {
        Self {}
    }
    pub fn run(&self, n: usize) {}
}

#[object(spec = Model)]
#[invariant(self.count.load(SeqCst) == 0)] //~ ERROR `load` on `u64`
#[invariant(self.count)] //~ ERROR expected `bool`
#[invariant(forall(|k| k > 0))] //~ ERROR the type of each variable
#[invariant(nodes().all(|n| true))] //~ ERROR has no nodes
#[invariant(lin.is_empty())] //~ ERROR recorded only for an object with
pub struct Thing {
    count: AtomicU64,
}

impl Thing {
    pub fn new() -> Self {
        Self { count: AtomicU64::new(0) }
    }

    fn is_zero(&self) -> bool {
        self.count.load(SeqCst) == 0
    }

    #[absolute]
    #[requires(self.count > 0)] //~ ERROR what other threads can change
    pub fn run(&self, n: usize) {
        let mut seen = 0;
        #[invariant({ seen += 1; true })] //~ ERROR changes something outside itself
        #[invariant(self.is_zero())] //~ ERROR accesses an atomic
        #[invariant(vis.is_empty())] //~ ERROR only a `#[monotonic(reads)]` method has a `vis`
        #[invariant(later == 0)] //~ ERROR cannot find `later`
        let later = self.count.load(SeqCst);
    }
}
