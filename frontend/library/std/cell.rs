//! In shared memory, each read and each write of what an `UnsafeCell` holds is a plain access.

use crate::clause::ReadsAs;
use crate::intrinsics::*;
use std::ptr::{from_ref, retyped};

#[shared]
#[cell]
#[transparent]
#[complete]
#[lacks(as_mut_unchecked, as_ref_unchecked, from_mut, replace)]
#[derive(Default)]
pub struct UnsafeCell<T> {
    value: T,
}

impl<T> ReadsAs for UnsafeCell<T> {
    type Contents = T;
}

impl<T> UnsafeCell<T> {
    pub fn new(value: T) -> Self {
        Self { value }
    }

    pub fn get(&self) -> *mut T {
        cast(from_ref::<T>(cast(self)))
    }

    pub fn raw_get(this: *const Self) -> *mut T {
        retyped(this)
    }

    pub fn get_mut(&mut self) -> &mut T {
        &mut self.value
    }

    pub fn into_inner(self) -> T {
        self.value
    }
}

impl<T> From<T> for UnsafeCell<T> {
    fn from(value: T) -> Self {
        Self { value }
    }
}
