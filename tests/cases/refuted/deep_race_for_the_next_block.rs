//! Ids come in blocks of 31. The call that takes the last of a block opens the next one before it
//! moves the base, so a call in between gets an id of the old block again. One thread never sees it.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

const BLOCK: u64 = 31;

pub struct Sequence {
    next: u64,
}

#[spec]
impl Sequence {
    pub fn new() -> Self {
        Self { next: 0 }
    }
    pub fn take(&mut self) -> u64 {
        self.next += 1;
        self.next - 1
    }
}

#[object(spec = Sequence)]
pub struct Ids {
    base: AtomicU64,
    used: AtomicU64,
}

impl Ids {
    pub fn new() -> Self {
        Self { base: AtomicU64::new(0), used: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn take(&self) -> u64 {
        loop {
            let used = self.used.load(SeqCst);
            let base = self.base.load(SeqCst);
            if used == BLOCK {
                continue;
            }
            if self.used.compare_exchange(used, used + 1, SeqCst, SeqCst).is_ok() {
                #[lin]
                let id = base + used;
                if used + 1 == BLOCK {
                    self.used.store(0, SeqCst);
                    self.base.store(base + BLOCK, SeqCst);
                }
                return id;
            }
        }
    }
}
