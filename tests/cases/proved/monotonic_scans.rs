//! Three scans of one array: a count, a search for a position, and a copy. `new` fills it in a loop.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, requires, spec};

pub struct Flags {
    used: Vec<bool>,
}

#[spec]
impl Flags {
    pub fn new(n: usize) -> Self {
        Self { used: vec![false; n] }
    }
    pub fn take(&mut self, i: usize) -> bool {
        let was = self.used[i];
        self.used[i] = true;
        !was
    }
    pub fn give(&mut self, i: usize) {
        self.used[i] = false;
    }
    pub fn count(&self) -> usize {
        self.used.iter().filter(|u| **u).count()
    }
    pub fn first_free(&self) -> Option<usize> {
        self.used.iter().position(|u| !*u)
    }
    pub fn snapshot(&self) -> Vec<bool> {
        self.used.clone()
    }
}

#[object(spec = Flags)]
#[invariant(abs.used.len() == self.bits.len() && (0..self.bits.len()).all(|i| abs.used[i] == self.bits[i]))]
pub struct Bits {
    bits: Vec<AtomicBool>,
}

impl Bits {
    pub fn new(n: usize) -> Self {
        let mut bits = Vec::with_capacity(n);
        for _ in 0..n {
            bits.push(AtomicBool::new(false));
        }
        Self { bits }
    }

    #[absolute]
    #[requires(i < self.bits.len())]
    pub fn take(&self, i: usize) -> bool {
        #[lin]
        !self.bits[i].fetch_or(true, SeqCst)
    }

    #[absolute]
    #[requires(i < self.bits.len())]
    pub fn give(&self, i: usize) {
        #[lin]
        self.bits[i].store(false, SeqCst);
    }

    #[monotonic]
    pub fn count(&self) -> usize {
        let mut n = 0;
        let mut i = 0;
        #[invariant(view.used.len() == self.bits.len() && n == (0..i).filter(|&j| view.used[j]).count())]
        #[invariant((i..self.bits.len()).all(|j| view.used[j] == abs.used[j]))]
        while i < self.bits.len() {
            if self.bits[i].load(SeqCst) {
                n += 1;
            }
            i += 1;
        }
        n
    }

    #[monotonic]
    pub fn first_free(&self) -> Option<usize> {
        #[invariant(view.used.len() == self.bits.len() && (0..i).all(|j| view.used[j]))]
        #[invariant((i..self.bits.len()).all(|j| view.used[j] == abs.used[j]))]
        for (i, b) in self.bits.iter().enumerate() {
            if !b.load(SeqCst) {
                return Some(i);
            }
        }
        None
    }

    #[monotonic]
    pub fn snapshot(&self) -> Vec<bool> {
        let mut out = Vec::new();
        #[invariant(view.used.len() == self.bits.len() && out.len() == i && (0..i).all(|j| view.used[j] == out[j]))]
        #[invariant((i..self.bits.len()).all(|j| view.used[j] == abs.used[j]))]
        for i in 0..self.bits.len() {
            out.push(self.bits[i].load(SeqCst));
        }
        out
    }
}
