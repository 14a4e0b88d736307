//! The code saturates where the specification does, so no argument is too large.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Usage {
    used: u64,
}

#[spec]
impl Usage {
    pub fn new() -> Self {
        Self { used: 0 }
    }
    pub fn charge(&mut self, amount: u64) -> bool {
        self.used = self.used.saturating_add(amount);
        self.used <= 100
    }
}

#[object(spec = Usage)]
#[invariant(abs.used == self.used)]
pub struct Quota {
    used: AtomicU64,
}

impl Quota {
    pub fn new() -> Self {
        Self { used: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn charge(&self, amount: u64) -> bool {
        #[lin]
        let before = self.used.update(SeqCst, SeqCst, |used| used.saturating_add(amount));
        before.saturating_add(amount) <= 100
    }
}
