//! Each call draws a number, and has the slot with that number to itself.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use vislin::{absolute, object, spec};

const SLOTS: usize = 8;

pub struct Count {
    n: usize,
}

#[spec]
impl Count {
    pub fn new() -> Self {
        Self { n: 0 }
    }
    pub fn record(&mut self, entry: u64) -> Option<u64> {
        self.n += 1;
        (self.n <= SLOTS).then_some(entry)
    }
}

#[object(spec = Count)]
#[invariant(abs.n == self.next)]
pub struct Journal {
    next: AtomicUsize,
    slots: [UnsafeCell<u64>; SLOTS],
}

unsafe impl Sync for Journal {}

impl Journal {
    pub fn new() -> Self {
        Self { next: AtomicUsize::new(0), slots: std::array::from_fn(|_| UnsafeCell::new(0)) }
    }

    #[absolute]
    pub fn record(&self, entry: u64) -> Option<u64> {
        #[lin]
        let mine = self.next.fetch_add(1, SeqCst);
        if mine >= SLOTS {
            return None;
        }
        unsafe { *self.slots[mine].get() = entry };
        Some(entry)
    }
}
