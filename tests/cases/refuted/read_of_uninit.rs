//! The first version has no value to read.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::mem::MaybeUninit;
use std::sync::atomic::Ordering::{AcqRel, Acquire};
use vislin::{absolute, object, spec};

pub struct Latest {
    value: Option<u64>,
}

#[spec]
impl Latest {
    pub fn new() -> Self {
        Self { value: None }
    }
    pub fn set(&mut self, value: u64) {
        self.value = Some(value);
    }
    pub fn get(&self) -> Option<u64> {
        self.value
    }
}

struct Version {
    is_set: bool,
    value: MaybeUninit<u64>,
}

#[object(spec = Latest, assume_sc)]
#[invariant(!self.current.is_null())]
#[invariant(match abs.value { Some(value) => self.current.is_set && self.current.value == value, None => !self.current.is_set })]
pub struct Published {
    current: Atomic<Version>,
}

impl Published {
    pub fn new() -> Self {
        Self { current: Atomic::new(Version { is_set: false, value: MaybeUninit::uninit() }) }
    }

    #[absolute]
    pub fn set(&self, value: u64) {
        let guard = &epoch::pin();
        let new = Owned::new(Version { is_set: true, value: MaybeUninit::new(value) });
        #[lin]
        let old = self.current.swap(new, AcqRel, guard);
        unsafe { guard.defer_destroy(old) };
    }

    #[absolute]
    pub fn get(&self) -> Option<u64> {
        let guard = epoch::pin();
        #[lin]
        let current = unsafe { self.current.load(Acquire, &guard).deref() };
        current.is_set.then_some(unsafe { current.value.as_ptr().read() }) //~ ERROR read before it was written
    }
}
