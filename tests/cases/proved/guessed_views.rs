//! Monotonic methods that are proved with no clause of their own, and one whose clauses compare subslices.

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
    pub fn snapshot(&self) -> Vec<u64> {
        self.counts.clone()
    }
    pub fn has(&self, count: u64) -> bool {
        self.counts.contains(&count)
    }
    pub fn lowest(&self) -> Option<usize> {
        self.counts.iter().position(|&count| count > 0)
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
        self.buckets.iter().rev().map(|bucket| bucket.load(SeqCst)).sum()
    }

    #[monotonic]
    pub fn snapshot(&self) -> Vec<u64> {
        self.buckets.iter().map(|bucket| bucket.load(SeqCst)).collect()
    }

    #[monotonic]
    pub fn has(&self, count: u64) -> bool {
        #[invariant(view.counts.len() == abs.counts.len() && view.counts[i..] == abs.counts[i..])]
        #[invariant(!view.counts[..i].contains(&count))]
        (0..self.buckets.len()).any(|i| self.buckets[i].load(SeqCst) == count)
    }

    #[monotonic]
    pub fn lowest(&self) -> Option<usize> {
        self.buckets.iter().position(|bucket| bucket.load(SeqCst) > 0)
    }
}
