//! A lock is held until Rust drops its guard: in a variable, a temporary or a helper's result.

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
    pub fn decrement(&mut self) -> bool {
        let Some(less) = self.count.checked_sub(1) else { return false };
        self.count = less;
        true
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
        #[lin]
        self.count.store(0, SeqCst);
        drop(turn);
        count
    }

    #[absolute]
    pub fn decrement(&self) -> bool {
        match self.enter().1 {
            #[lin]
            0 => false,
            count => {
                #[lin]
                self.count.store(count - 1, SeqCst);
                true
            }
        }
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        #[lin]
        self.count.load(SeqCst)
    }
}
