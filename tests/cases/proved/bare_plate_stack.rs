//! No clause and no mark: a stack under a sentinel, with a walk that starts from the sentinel's link.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, monotonic, object, spec};

pub struct Pile(Vec<u32>);

#[spec]
impl Pile {
    pub fn new() -> Self {
        Self(Vec::new())
    }
    pub fn stack(&mut self, plate: u32) {
        self.0.push(plate);
    }
    pub fn height(&self) -> usize {
        self.0.len()
    }
    pub fn has(&self, plate: u32) -> bool {
        self.0.contains(&plate)
    }
}

struct Plate {
    under: Atomic<Plate>,
    pattern: u32,
}

#[object(spec = Pile)]
pub struct Plates {
    lid: Atomic<Plate>,
}

impl Plates {
    pub fn new() -> Self {
        Self { lid: Atomic::new(Plate { under: Atomic::null(), pattern: 0 }) }
    }

    #[absolute]
    pub fn stack(&self, plate: u32) {
        let guard = &epoch::pin();
        let lid = unsafe { self.lid.load(SeqCst, guard).deref() };
        let mut new = Owned::new(Plate { under: Atomic::null(), pattern: plate });
        loop {
            let top = lid.under.load(SeqCst, guard);
            new.under.store(top, SeqCst);
            match lid.under.compare_exchange(top, new, SeqCst, SeqCst, guard) {
                Ok(_) => return,
                Err(lost) => new = lost.new,
            }
        }
    }

    #[monotonic]
    pub fn height(&self) -> usize {
        let guard = &epoch::pin();
        let mut at = unsafe { self.lid.load(SeqCst, guard).deref() }.under.load(SeqCst, guard);
        let mut height = 0;
        while let Some(plate) = unsafe { at.as_ref() } {
            height += 1;
            at = plate.under.load(SeqCst, guard);
        }
        height
    }

    #[monotonic]
    pub fn has(&self, plate: u32) -> bool {
        let guard = &epoch::pin();
        let mut at = unsafe { self.lid.load(SeqCst, guard).deref() }.under.load(SeqCst, guard);
        while let Some(seen) = unsafe { at.as_ref() } {
            if seen.pattern == plate {
                return true;
            }
            at = seen.under.load(SeqCst, guard);
        }
        false
    }
}
