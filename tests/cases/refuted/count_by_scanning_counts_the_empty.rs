//! `len` counts the slots that are empty.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, requires, spec};

pub struct Members {
    present: Vec<bool>,
    count: usize,
}

#[spec]
impl Members {
    pub fn new(size: usize) -> Self {
        Self { present: vec![false; size], count: 0 }
    }
    pub fn insert(&mut self, key: usize) -> bool {
        let fresh = !self.present[key];
        if fresh {
            self.present[key] = true;
            self.count += 1;
        }
        fresh
    }
    pub fn remove(&mut self, key: usize) -> bool {
        let found = self.present[key];
        if found {
            self.present[key] = false;
            self.count -= 1;
        }
        found
    }
    pub fn len(&self) -> usize {
        self.count
    }
}

#[object(spec = Members)]
#[invariant(abs.present.len() == self.slots.len())]
#[invariant((0..self.slots.len()).all(|i| abs.present[i] == self.slots[i]))]
#[invariant(abs.count == (0..self.slots.len()).filter(|&i| self.slots[i]).count())]
pub struct CountedSet {
    slots: Vec<AtomicBool>,
}

impl CountedSet {
    pub fn new(size: usize) -> Self {
        Self { slots: (0..size).map(|_| AtomicBool::new(false)).collect() }
    }

    #[absolute]
    #[requires(key < self.slots.len())]
    pub fn insert(&self, key: usize) -> bool {
        #[lin]
        let present = self.slots[key].swap(true, SeqCst);
        !present
    }

    #[absolute]
    #[requires(key < self.slots.len())]
    pub fn remove(&self, key: usize) -> bool {
        #[lin]
        self.slots[key].swap(false, SeqCst)
    }

    #[monotonic]
    pub fn len(&self) -> usize {
        let mut count = 0;
        #[invariant(view.present.len() == self.slots.len())]
        #[invariant((key..self.slots.len()).all(|i| view.present[i] == self.slots[i]))]
        #[invariant(view.count == count + (key..self.slots.len()).filter(|&i| self.slots[i]).count())]
        for key in 0..self.slots.len() {
            if !self.slots[key].load(SeqCst) {
                count += 1;
            }
        }
        count //~ ERROR does not allow
    }
}
