//! No clause and no mark: the object counts what is taken, and its specification what is free.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Free(u32);

#[spec]
impl Free {
    pub fn new(seats: u32) -> Self {
        Self(seats)
    }
    pub fn book(&mut self) -> bool {
        let is_free = self.0 > 0;
        self.0 -= is_free as u32;
        is_free
    }
    pub fn free(&self) -> u32 {
        self.0
    }
}

struct Tally {
    tries: AtomicU64,
    taken: AtomicU32,
}

#[object(spec = Free)]
pub struct Hall {
    seats: u32,
    tally: Tally,
}

impl Hall {
    pub fn new(seats: u32) -> Self {
        Self { seats, tally: Tally { tries: AtomicU64::new(0), taken: AtomicU32::new(0) } }
    }

    #[absolute]
    pub fn book(&self) -> bool {
        loop {
            self.tally.tries.fetch_add(1, SeqCst);
            let taken = self.tally.taken.load(SeqCst);
            if taken == self.seats {
                return false;
            }
            if self.tally.taken.compare_exchange(taken, taken + 1, SeqCst, SeqCst).is_ok() {
                return true;
            }
        }
    }

    #[absolute]
    pub fn free(&self) -> u32 {
        self.seats - self.tally.taken.load(SeqCst)
    }
}
