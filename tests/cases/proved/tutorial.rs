//! The object that docs/tutorial.md builds.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, requires, spec};

pub struct Tally {
    total: u64,
}

#[spec]
impl Tally {
    pub fn new(_doors: usize) -> Self {
        Self { total: 0 }
    }
    pub fn enter(&mut self, _door: usize) {
        self.total += 1;
    }
    pub fn visitors(&self) -> u64 {
        self.total
    }
}

#[object(spec = Tally)]
pub struct Turnstiles {
    doors: Vec<AtomicU64>,
}

impl Turnstiles {
    pub fn new(doors: usize) -> Self {
        Self { doors: (0..doors).map(|_| AtomicU64::new(0)).collect() }
    }

    #[absolute]
    #[requires(door < self.doors.len())]
    pub fn enter(&self, door: usize) {
        self.doors[door].fetch_add(1, SeqCst);
    }

    #[monotonic]
    pub fn visitors(&self) -> u64 {
        let mut sum = 0;
        for i in 0..self.doors.len() {
            sum += self.doors[i].load(SeqCst);
        }
        sum
    }
}
