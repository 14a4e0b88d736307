//! The flag is tested and set in two steps, so two calls can both get in.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Count {
    n: u64,
}

#[spec]
impl Count {
    pub fn new() -> Self {
        Self { n: 0 }
    }
    pub fn incr(&mut self) -> u64 {
        self.n += 1;
        self.n
    }
    pub fn get(&self) -> u64 {
        self.n
    }
}

#[object(spec = Count)]
#[invariant(abs.n == self.n)]
pub struct SpinCounter {
    busy: AtomicBool,
    n: AtomicU64,
}

impl SpinCounter {
    pub fn new() -> Self {
        Self { busy: AtomicBool::new(false), n: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn incr(&self) -> u64 {
        while self.busy.load(SeqCst) {
            std::hint::spin_loop();
        }
        self.busy.store(true, SeqCst);
        let v = self.n.load(SeqCst) + 1;
        #[lin]
        self.n.store(v, SeqCst);
        self.busy.store(false, SeqCst);
        v //~ ERROR returns a result that the specification does not allow
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        #[lin]
        self.n.load(SeqCst)
    }
}
