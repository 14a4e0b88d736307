//! A `match` keeps the temporaries of its scrutinee, but a `let` does not.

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
    pub fn decrement(&mut self) -> bool {
        let Some(less) = self.count.checked_sub(1) else { return false };
        self.count = less;
        true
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
    pub fn decrement(&self) -> bool {
        let count = self.enter().1;
        match count {
            #[lin]
            0 => false,
            count => {
                #[lin]
                self.count.store(count - 1, SeqCst);
                true
            }
        }
    }
}
