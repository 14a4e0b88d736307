//! A lock that hands out a guard. The guard is a handle: using it and dropping it are operations too.

use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};
use vislin::{absolute, object, spec};

pub struct Lendable {
    value: u64,
    is_lent: bool,
}

#[spec]
impl Lendable {
    pub fn new(value: u64) -> Self {
        Self { value, is_lent: false }
    }
    pub fn try_borrow(&mut self) -> Option<()> {
        (!std::mem::replace(&mut self.is_lent, true)).then_some(())
    }
    pub fn deref(&self) -> &u64 {
        &self.value
    }
    pub fn deref_mut(&mut self) -> &mut u64 {
        &mut self.value
    }
    pub fn drop(&mut self) {
        self.is_lent = false;
    }
}

#[object(spec = Lendable)]
#[invariant(abs.value == self.value && abs.is_lent == self.taken)]
#[invariant(alive(Loan) == self.taken as usize)]
pub struct GuardedCell {
    taken: AtomicBool,
    value: UnsafeCell<u64>,
}

unsafe impl Sync for GuardedCell {}

pub struct Loan<'a> {
    cell: &'a GuardedCell,
}

impl GuardedCell {
    pub fn new(value: u64) -> Self {
        Self { taken: AtomicBool::new(false), value: UnsafeCell::new(value) }
    }

    #[absolute]
    pub fn try_borrow(&self) -> Option<Loan<'_>> {
        if self.taken.swap(true, Acquire) { None } else { Some(Loan { cell: self }) }
    }
}

impl Deref for Loan<'_> {
    type Target = u64;

    #[absolute]
    fn deref(&self) -> &u64 {
        unsafe { &*self.cell.value.get() }
    }
}

impl DerefMut for Loan<'_> {
    #[absolute]
    fn deref_mut(&mut self) -> &mut u64 {
        unsafe { &mut *self.cell.value.get() }
    }
}

impl Drop for Loan<'_> {
    #[absolute]
    fn drop(&mut self) {
        self.cell.taken.store(false, Release);
    }
}
