//! Plain cells that a lock beside them guards. Each critical section is one step, so the clause may
//! speak of both.

use std::cell::UnsafeCell;
use std::sync::RwLock;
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

#[object(spec = Register)]
#[invariant(self.value == abs.value && self.copy == abs.value)]
pub struct Mirrored {
    lock: RwLock<()>,
    value: UnsafeCell<u64>,
    copy: UnsafeCell<u64>,
}

unsafe impl Sync for Mirrored {}

impl Mirrored {
    pub fn new() -> Self {
        Self { lock: RwLock::new(()), value: UnsafeCell::new(0), copy: UnsafeCell::new(0) }
    }

    #[absolute]
    pub fn set(&self, value: u64) {
        let _guard = self.lock.write().unwrap();
        unsafe { *self.value.get() = value };
        #[lin]
        unsafe {
            *self.copy.get() = value;
        }
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        let _guard = self.lock.read().unwrap();
        #[lin]
        let value = unsafe { *self.value.get() };
        assert_eq!(value, unsafe { *self.copy.get() });
        value
    }
}
