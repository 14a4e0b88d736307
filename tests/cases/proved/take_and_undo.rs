//! The count wraps below zero and back again, under a lock. The proof does not follow that, but the runs do.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Stock {
    left: u64,
}

#[spec]
impl Stock {
    pub fn new(left: u64) -> Self {
        Self { left }
    }
    pub fn take(&mut self) -> bool {
        let has_any = self.left > 0;
        self.left = self.left.saturating_sub(1);
        has_any
    }
}

#[object(spec = Stock)]
#[invariant(abs.left == self.left)]
pub struct Permits {
    left: Mutex<AtomicU64>,
}

impl Permits {
    pub fn new(left: u64) -> Self {
        Self { left: Mutex::new(AtomicU64::new(left)) }
    }

    #[absolute]
    pub fn take(&self) -> bool {
        let left = self.left.lock().unwrap();
        let has_any = left.fetch_sub(1, SeqCst) > 0;
        if !has_any {
            left.fetch_add(1, SeqCst);
        }
        #[lin]
        has_any
    }
}
