use crate::intrinsics::*;
use std::ops::{Deref, DerefMut};
use std::option::payload;
use std::ptr::{Aim, aimed};

pub fn drop<T>(_value: T) {}

pub fn forget<T>(value: T) {
    refuse_leak::<T>();
    note_forgotten::<T>();
    leak(value);
}

fn refuse_leak<T>() {
    if holds_lock_guard::<T>() {
        refuse::<()>("forgetting a lock guard", "keep it in a variable until the lock is to be released");
    }
}

/// For a wrapper that never drops what it holds.
fn check_wrapping<T>() {
    refuse_leak::<T>();
    if needs_drop::<T>() {
        refuse::<T>("wrapping `{T}`, which has a `Drop`,", "use `mem::forget`, or an `Option`");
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

pub unsafe fn transmute<A, B>(value: A) -> B {
    variant_numbered(value)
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
        check_wrapping::<T>();
        note_forgotten::<T>();
        Self { value }
    }

    pub fn into_inner(slot: Self) -> T {
        note_unwrapped::<T>();
        slot.value
    }

    pub unsafe fn take(slot: &mut Self) -> T {
        std::ptr::read(&slot.value)
    }

    pub unsafe fn drop(slot: &mut Self) {
        std::ptr::drop_in_place(&mut slot.value);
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
        check_wrapping::<T>();
        Self { value: blank() }
    }

    pub fn new(value: T) -> Self {
        check_wrapping::<T>();
        note_forgotten::<T>();
        Self { value: Some(value) }
    }

    pub fn write(&mut self, value: T) -> &mut T {
        note_forgotten::<T>();
        overwrite(&mut self.value, Some(value));
        payload(&mut self.value)
    }

    pub unsafe fn assume_init(self) -> T {
        note_unwrapped::<T>();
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

    pub unsafe fn assume_init_drop(&mut self) {
        self.as_mut_ptr().drop_in_place();
    }

    pub fn as_ptr(&self) -> *const T {
        aimed::<T>(Aim::Inside(cast(self)))
    }

    pub fn as_mut_ptr(&mut self) -> *mut T {
        aimed(Aim::Inside(&mut self.value))
    }
}

fn written<T>(value: Option<T>) -> T {
    match value {
        Some(value) => value,
        None => fail(Fault::Uninitialized),
    }
}
