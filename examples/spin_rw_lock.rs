//! A plain cell under a spinning reader-writer lock, whose guard has a `Drop`.

use std::cell::UnsafeCell;
use std::hint::spin_loop;
use std::sync::atomic::{AtomicUsize, Ordering};
use vislin::{absolute, object, spec};

pub struct Total {
    sum: u64,
}

#[spec]
impl Total {
    pub fn new() -> Self {
        Self { sum: 0 }
    }
    pub fn add(&mut self, amount: u64) {
        self.sum += amount;
    }
    pub fn get(&self) -> u64 {
        self.sum
    }
}

const WRITER: usize = 1;
const READER: usize = 2;

#[object(spec = Total)]
#[invariant(abs.sum == self.sum)]
pub struct SpinTotal {
    holders: AtomicUsize,
    sum: UnsafeCell<u64>,
}

unsafe impl Sync for SpinTotal {}

struct Exclusive<'a>(&'a AtomicUsize);

impl Drop for Exclusive<'_> {
    fn drop(&mut self) {
        self.0.store(0, Ordering::Release);
    }
}

impl SpinTotal {
    pub fn new() -> Self {
        Self { holders: AtomicUsize::new(0), sum: UnsafeCell::new(0) }
    }

    #[absolute]
    pub fn add(&self, amount: u64) {
        while self.holders.compare_exchange(0, WRITER, Ordering::Acquire, Ordering::Relaxed).is_err() {
            spin_loop();
        }
        let _held = Exclusive(&self.holders);
        #[lin]
        unsafe {
            *self.sum.get() += amount;
        }
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        let join = |holders| (holders != WRITER).then_some(holders + READER);
        while self.holders.fetch_update(Ordering::Acquire, Ordering::Relaxed, join).is_err() {
            spin_loop();
        }
        #[lin]
        let sum = unsafe { *self.sum.get() };
        self.holders.fetch_sub(READER, Ordering::Release);
        sum
    }
}
