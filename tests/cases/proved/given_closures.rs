//! Methods that are generic, and that take closures and iterators. Each write is the only one, so none has a `#[lin]`.

use std::num::NonZeroU64;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire};
use vislin::{absolute, object, spec};

pub struct Deadline {
    at: u64,
}

#[spec]
impl Deadline {
    pub fn new() -> Self {
        Self { at: 0 }
    }
    pub fn decide<T, E>(&mut self, judge: impl Fn(Option<u64>) -> Result<(T, u64), E>) -> Result<T, E> {
        let (outcome, next) = judge(if self.at == 0 { None } else { Some(self.at) })?;
        self.at = next;
        Ok(outcome)
    }
    pub fn or_else<F: FnOnce() -> u64>(&self, make: F) -> u64 {
        if self.at == 0 { make() } else { self.at }
    }
    pub fn is_first<I: IntoIterator<Item = u64>>(&self, times: I) -> bool {
        times.into_iter().next() == Some(self.at)
    }
}

#[object(spec = Deadline)]
#[invariant(abs.at == self.at)]
pub struct Limiter {
    at: AtomicU64,
}

impl Limiter {
    pub fn new() -> Self {
        Self { at: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn decide<T, E>(&self, judge: impl Fn(Option<u64>) -> Result<(T, u64), E>) -> Result<T, E> {
        loop {
            let seen = self.at.load(Acquire);
            let (outcome, next) = judge(NonZeroU64::new(seen).map(NonZeroU64::get))?;
            if self.at.compare_exchange(seen, next, AcqRel, Acquire).is_ok() {
                return Ok(outcome);
            }
        }
    }

    #[absolute]
    pub fn or_else<F: FnOnce() -> u64>(&self, make: F) -> u64 {
        NonZeroU64::new(self.at.load(Acquire)).map_or_else(make, NonZeroU64::get)
    }

    #[absolute]
    pub fn is_first<I: IntoIterator<Item = u64>>(&self, times: I) -> bool {
        Some(self.at.load(Acquire)) == times.into_iter().next()
    }
}
