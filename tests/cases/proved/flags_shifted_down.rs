//! Flags in one 32-bit word, which are flipped with `^` and read by shifting down.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use vislin::{absolute, object, requires, spec};

pub struct Raised {
    flags: BTreeSet<u32>,
}

#[spec]
impl Raised {
    pub fn new() -> Self {
        Self { flags: BTreeSet::new() }
    }
    pub fn flip(&mut self, flag: u32) -> bool {
        !self.flags.remove(&flag) && self.flags.insert(flag)
    }
    pub fn is_raised(&self, flag: u32) -> bool {
        self.flags.contains(&flag)
    }
    pub fn count(&self) -> usize {
        self.flags.len()
    }
}

#[object(spec = Raised)]
#[invariant((0..32).all(|i| abs.flags.contains(&i) == (self.word >> i & 1 == 1)))]
#[invariant(abs.flags.len() == self.word.count_ones())]
pub struct Flags {
    word: AtomicU32,
}

impl Flags {
    pub fn new() -> Self {
        Self { word: AtomicU32::new(0) }
    }

    #[absolute]
    #[requires(flag < 32)]
    pub fn flip(&self, flag: u32) -> bool {
        #[lin]
        let old = self.word.fetch_xor(1 << flag, SeqCst);
        old >> flag & 1 == 0
    }

    #[absolute]
    #[requires(flag < 32)]
    pub fn is_raised(&self, flag: u32) -> bool {
        self.word.load(SeqCst) >> flag & 1 == 1
    }

    #[absolute]
    pub fn count(&self) -> usize {
        self.word.load(SeqCst).count_ones() as usize
    }
}
