//! `let _ =` binds nothing, so the lock is released at once.

use parking_lot::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Count {
    count: u64,
}

#[spec]
impl Count {
    pub fn new() -> Self {
        Self { count: 0 }
    }
    pub fn increment(&mut self) {
        self.count += 1;
    }
    pub fn get(&self) -> u64 {
        self.count
    }
}

#[object(spec = Count)]
#[invariant(abs.count == self.count)]
pub struct WritersTakeTurns {
    turn: Mutex<()>,
    count: AtomicU64,
}

impl WritersTakeTurns {
    pub fn new() -> Self {
        Self { turn: Mutex::new(()), count: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn increment(&self) {
        let _ = self.turn.lock();
        #[lin]
        self.count.store(self.count.load(SeqCst) + 1, SeqCst);
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        #[lin]
        self.count.load(SeqCst)
    }
}
