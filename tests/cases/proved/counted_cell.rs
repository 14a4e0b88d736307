//! A counted box, whose count a reader raises under a lock that keeps the writer out.

use std::sync::RwLock;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use vislin::{absolute, object, spec};

pub struct Register {
    value: u64,
}

#[spec]
impl Register {
    pub fn new() -> Self {
        Self { value: 0 }
    }
    pub fn set(&mut self, value: u64) {
        self.value = value;
    }
    pub fn get(&self) -> u64 {
        self.value
    }
}

struct Counted {
    owners: AtomicUsize,
    value: u64,
}

fn boxed(value: u64) -> *mut Counted {
    Box::into_raw(Box::new(Counted { owners: AtomicUsize::new(1), value }))
}

unsafe fn let_go(counted: *mut Counted) {
    if unsafe { &*counted }.owners.fetch_sub(1, Ordering::AcqRel) == 1 {
        drop(unsafe { Box::from_raw(counted) });
    }
}

#[object(spec = Register, assume_sc)]
#[invariant(!self.current.is_null() && abs.value == self.current.value)]
pub struct CountedCell {
    current: AtomicPtr<Counted>,
    gate: RwLock<()>,
}

impl CountedCell {
    pub fn new() -> Self {
        Self { current: AtomicPtr::new(boxed(0)), gate: RwLock::new(()) }
    }

    #[absolute]
    pub fn set(&self, value: u64) {
        let _gate = self.gate.write().unwrap();
        #[lin]
        let old = self.current.swap(boxed(value), Ordering::AcqRel);
        unsafe { let_go(old) };
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        let gate = self.gate.read().unwrap();
        #[lin]
        let counted = self.current.load(Ordering::Acquire);
        unsafe { &*counted }.owners.fetch_add(1, Ordering::Relaxed);
        drop(gate);
        let value = unsafe { &*counted }.value;
        unsafe { let_go(counted) };
        value
    }
}
