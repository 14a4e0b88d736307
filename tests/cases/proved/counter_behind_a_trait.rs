//! Marks in a trait's impl, an associated type, three constructors, and a method that consumes the object.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

#[derive(Default)]
pub struct Total(u64);

#[spec]
impl Total {
    pub fn new() -> Self {
        Self(1)
    }
    pub fn starting_at(start: u64) -> Self {
        Self(start)
    }
    pub fn add(&mut self, amount: u64) {
        self.0 += amount;
    }
    pub fn bump(&mut self) {
        self.0 += 1;
    }
    pub fn get(&self) -> u64 {
        self.0
    }
}

pub trait Count {
    type Amount;
    const STEP: Self::Amount;

    fn add(&self, amount: Self::Amount);
    fn bump(&self);
    fn finish(self) -> Self::Amount;
}

#[derive(Debug, Default)]
#[object(spec = Total)]
#[invariant(abs.0 == self.0)]
pub struct Counter(AtomicU64);

impl Counter {
    pub fn new() -> Self {
        Self::starting_at(1)
    }

    #[vislin::requires(start < 100)]
    pub fn starting_at(start: u64) -> Self {
        Self(AtomicU64::new(start % 100))
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        #[lin]
        self.0.load(SeqCst)
    }
}

impl Count for Counter {
    type Amount = u64;
    const STEP: u64 = 1;

    #[absolute]
    fn add(&self, amount: Self::Amount) {
        #[lin]
        self.0.fetch_add(amount, SeqCst);
    }

    #[absolute]
    fn bump(&self) {
        step(self)
    }

    fn finish(self) -> u64 {
        self.0.into_inner()
    }
}

fn step<C: Count>(counter: &C) {
    counter.add(C::STEP)
}
