//! The clauses that are guessed for this scan would prove it, if they were taken on trust.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, requires, spec};

pub struct Counts {
    counts: Vec<u64>,
}

#[spec]
impl Counts {
    pub fn new(size: usize) -> Self {
        Self { counts: vec![0; size] }
    }
    pub fn record(&mut self, bucket: usize) {
        self.counts[bucket] += 1;
    }
    pub fn total(&self) -> u64 {
        self.counts.iter().sum()
    }
}

#[object(spec = Counts)]
#[invariant(abs.counts == self.buckets)]
pub struct Histogram {
    buckets: Vec<AtomicU64>,
}

impl Histogram {
    pub fn new(size: usize) -> Self {
        Self { buckets: (0..size).map(|_| AtomicU64::new(0)).collect() }
    }

    #[absolute]
    #[requires(bucket < self.buckets.len())]
    pub fn record(&self, bucket: usize) {
        #[lin]
        self.buckets[bucket].fetch_add(1, SeqCst);
    }

    #[monotonic]
    pub fn total(&self) -> u64 {
        self.buckets.iter().map(|bucket| bucket.load(SeqCst).min(1)).sum()
    }
}
