//! An atomic bit set. `count` adds up one word at a time.

use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, requires, spec};

pub struct Bits {
    set: HashSet<usize>,
}

#[spec]
impl Bits {
    pub fn new(_words: usize) -> Self {
        Self { set: HashSet::new() }
    }
    pub fn insert(&mut self, i: usize) -> bool {
        self.set.insert(i)
    }
    pub fn remove(&mut self, i: usize) -> bool {
        self.set.remove(&i)
    }
    pub fn contains(&self, i: usize) -> bool {
        self.set.contains(&i)
    }
    pub fn count(&self) -> usize {
        self.set.len()
    }
}

#[object(spec = Bits)]
#[invariant((0..self.words.len() * 64).all(|i| abs.set.contains(&i) == (self.words[i / 64] & (1 << (i % 64)) != 0)))]
#[invariant(abs.set.len() == self.words.iter().map(|w| w.count_ones()).sum())]
pub struct BitSet {
    words: Vec<AtomicU64>,
}

impl BitSet {
    pub fn new(words: usize) -> Self {
        Self { words: (0..words).map(|_| AtomicU64::new(0)).collect() }
    }

    #[absolute]
    #[requires(i / 64 < self.words.len())]
    pub fn insert(&self, i: usize) -> bool {
        let mask = 1 << (i % 64);
        #[lin]
        let old = self.words[i / 64].fetch_or(mask, SeqCst);
        old & mask == 0
    }

    #[absolute]
    #[requires(i / 64 < self.words.len())]
    pub fn remove(&self, i: usize) -> bool {
        let mask = 1 << (i % 64);
        #[lin]
        let old = self.words[i / 64].fetch_and(!mask, SeqCst);
        old & mask != 0
    }

    #[absolute]
    #[requires(i / 64 < self.words.len())]
    pub fn contains(&self, i: usize) -> bool {
        #[lin]
        let word = self.words[i / 64].load(SeqCst);
        word & (1 << (i % 64)) != 0
    }

    #[monotonic]
    pub fn count(&self) -> usize {
        self.words.iter().map(|w| w.load(SeqCst).count_ones() as usize).sum()
    }
}
