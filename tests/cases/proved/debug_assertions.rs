//! Debug assertions that have effects. All of them run, or none does.

use std::sync::Mutex;
use vislin::{absolute, object, spec};

pub struct Plain {
    value: u8,
}

#[spec]
impl Plain {
    pub fn new() -> Self {
        Self { value: 0 }
    }
    pub fn swap(&mut self, value: u8) -> u8 {
        std::mem::replace(&mut self.value, value)
    }
}

struct Inner {
    value: u8,
    is_busy: bool,
}

#[object(spec = Plain)]
#[invariant(abs.value == self.inner.value && !self.inner.is_busy)]
pub struct Register {
    inner: Mutex<Inner>,
}

impl Register {
    pub fn new() -> Self {
        Self { inner: Mutex::new(Inner { value: 0, is_busy: false }) }
    }

    #[absolute]
    pub fn swap(&self, value: u8) -> u8 {
        let mut inner = self.inner.lock().unwrap();
        debug_assert!(!std::mem::replace(&mut inner.is_busy, true));
        let old = std::mem::replace(&mut inner.value, value);
        debug_assert!(inner.is_busy);
        debug_assert!(std::mem::replace(&mut inner.is_busy, false));
        #[lin]
        old
    }
}
