//! A lock makes two accesses to `a` one, while `b` changes without it.

use std::sync::Mutex;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, spec};

pub struct Pair {
    a: i64,
    b: i64,
}

#[spec]
impl Pair {
    pub fn new() -> Self {
        Self { a: 0, b: 0 }
    }
    pub fn add_a(&mut self, d: i64) -> i64 {
        self.a += d;
        self.a
    }
    pub fn add_b(&mut self, d: i64) {
        self.b += d;
    }
    pub fn total(&self) -> i64 {
        self.a + self.b
    }
    pub fn both(&self) -> (i64, i64) {
        (self.a, self.b)
    }
}

#[object(spec = Pair)]
#[invariant(abs.a == self.a && abs.b == self.b)]
pub struct HalfLocked {
    a: AtomicI64,
    b: AtomicI64,
    lock: Mutex<()>,
}

impl HalfLocked {
    pub fn new() -> Self {
        Self { a: AtomicI64::new(0), b: AtomicI64::new(0), lock: Mutex::new(()) }
    }

    #[absolute]
    pub fn add_a(&self, d: i64) -> i64 {
        let _g = self.lock.lock().unwrap();
        let v = self.a.load(SeqCst) + d;
        #[lin]
        self.a.store(v, SeqCst);
        v
    }

    #[absolute]
    pub fn add_b(&self, d: i64) {
        #[lin]
        self.b.fetch_add(d, SeqCst);
    }

    #[monotonic]
    pub fn total(&self) -> i64 {
        let b = self.b.load(SeqCst);
        #[invariant(view.b == b && view.a == self.a)]
        let a = self.a.load(SeqCst);
        a + b
    }

    #[absolute]
    pub fn both(&self) -> (i64, i64) {
        let _g = self.lock.lock().unwrap();
        #[lin]
        (self.a.load(SeqCst), self.b.load(SeqCst))
    }
}
