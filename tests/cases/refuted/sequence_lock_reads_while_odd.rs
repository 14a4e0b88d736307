//! The reader does not wait for the version to be even, so it can read half of a write.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Pair {
    a: u64,
    b: u64,
}

#[spec]
impl Pair {
    pub fn new() -> Self {
        Self { a: 0, b: 0 }
    }
    pub fn write(&mut self, a: u64, b: u64) {
        self.a = a;
        self.b = b;
    }
    pub fn read(&self) -> (u64, u64) {
        (self.a, self.b)
    }
}

#[object(spec = Pair)]
#[invariant(self.seq % 2 == 1 || abs.a == self.a && abs.b == self.b)]
pub struct SeqLock {
    seq: AtomicU64,
    a: AtomicU64,
    b: AtomicU64,
}

impl SeqLock {
    pub fn new() -> Self {
        Self { seq: AtomicU64::new(0), a: AtomicU64::new(0), b: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn write(&self, a: u64, b: u64) {
        let s = loop {
            let s = self.seq.load(SeqCst);
            if s % 2 == 0 && self.seq.compare_exchange(s, s + 1, SeqCst, SeqCst).is_ok() {
                break s;
            }
        };
        self.a.store(a, SeqCst);
        self.b.store(b, SeqCst);
        #[lin]
        self.seq.store(s + 2, SeqCst);
    }

    #[absolute]
    pub fn read(&self) -> (u64, u64) {
        loop {
            let s = self.seq.load(SeqCst);
            let a = self.a.load(SeqCst);
            let b = self.b.load(SeqCst);
            if self.seq.load(SeqCst) == s {
                #[lin]
                return (a, b); //~ ERROR returns a result that the specification does not allow
            }
        }
    }
}
