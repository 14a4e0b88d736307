use crate::intrinsics::*;
use std::ops::{Deref, DerefMut};

pub fn drop<T>(_value: T) {}

pub fn forget<T>(value: T) {
    refuse_leak::<T>();
    leak(value);
}

fn refuse_leak<T>() {
    if needs_drop::<T>() {
        refuse::<()>("forgetting a lock guard", "keep it in a variable until the lock is to be released");
    }
}

pub fn replace<T>(place: &mut T, value: T) -> T {
    exchange(place, value)
}

pub fn take<T: Default>(place: &mut T) -> T {
    exchange(place, T::default())
}

pub fn swap<T>(a: &mut T, b: &mut T) {
    let first = duplicate::<T>(cast(&mut *a));
    leak(exchange(a, exchange(b, first)));
}

pub fn size_of<T: crate::std::num::Integer>() -> usize {
    cast(width::<T>() / 8)
}

#[plain]
#[transparent]
#[derive(Clone, Copy, Default, PartialEq, PartialOrd, Ord, Hash)]
pub struct ManuallyDrop<T> {
    value: T,
}

impl<T> ManuallyDrop<T> {
    pub fn new(value: T) -> Self {
        refuse_leak::<T>();
        Self { value }
    }

    pub fn into_inner(slot: Self) -> T {
        slot.value
    }
}

impl<T> Deref for ManuallyDrop<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for ManuallyDrop<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

/// `None` until it is written, so that `assume_init` can be checked.
#[shared]
#[transparent]
#[derive(Clone, Copy)]
pub struct MaybeUninit<T> {
    value: Option<T>,
}

impl<T> MaybeUninit<T> {
    pub fn uninit() -> Self {
        refuse_leak::<T>();
        Self { value: blank() }
    }

    pub fn new(value: T) -> Self {
        refuse_leak::<T>();
        Self { value: Some(value) }
    }

    pub fn write(&mut self, value: T) -> &mut T {
        self.value.insert(value)
    }

    pub unsafe fn assume_init(self) -> T {
        written(self.value)
    }

    pub unsafe fn assume_init_ref(&self) -> &T {
        written(self.value.as_ref())
    }

    pub unsafe fn assume_init_mut(&mut self) -> &mut T {
        written(self.value.as_mut())
    }

    pub unsafe fn assume_init_read(&self) -> T {
        self.as_ptr().read()
    }

    /// A raw pointer may only be read, and at once, so it must point to a value.
    pub fn as_ptr(&self) -> *const T {
        self.assume_init_ref()
    }
}

fn written<T>(value: Option<T>) -> T {
    match value {
        Some(value) => value,
        None => fail(Fault::Uninitialized),
    }
}
