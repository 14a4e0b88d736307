//! The guard is dropped between the read and the write.

use parking_lot::{Mutex, MutexGuard};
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
    pub fn take(&mut self) -> u64 {
        std::mem::take(&mut self.count)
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

    fn enter(&self) -> (MutexGuard<'_, ()>, u64) {
        (self.turn.lock(), self.count.load(SeqCst))
    }

    #[absolute]
    pub fn increment(&self) {
        let _turn = self.turn.lock();
        #[lin]
        self.count.store(self.count.load(SeqCst) + 1, SeqCst);
    }

    #[absolute]
    pub fn take(&self) -> u64 {
        let (turn, count) = self.enter();
        drop(turn);
        #[lin]
        self.count.store(0, SeqCst);
        count
    }
}
