//! Only a panic poisons a lock, and each panic is an obligation. So std's locks always give `Ok`.

use crate::clause::ReadsAs;
use crate::intrinsics::*;
use std::ops::{Deref, DerefMut};

pub struct Poisoning;
pub struct Unpoisoned;

/// How a kind of lock hands out a `T`.
pub trait Gives<T> {
    type Output;

    fn give(value: T) -> Self::Output;
}

impl<T> Gives<T> for Poisoning {
    type Output = Result<T, PoisonError<T>>;

    fn give(value: T) -> Self::Output {
        Ok(value)
    }
}

impl<T> Gives<T> for Unpoisoned {
    type Output = T;

    fn give(value: T) -> T {
        value
    }
}

pub struct PoisonError<T> {
    guard: T,
}

impl<T> PoisonError<T> {
    pub fn into_inner(self) -> T {
        self.guard
    }
}

pub type Mutex<T, Kind> = AnyLock<T, Kind, NoReaders>;
pub type RwLock<T, Kind> = AnyLock<T, Kind, Readers>;

pub struct NoReaders;
pub struct Readers;

#[shared]
#[transparent]
pub struct AnyLock<T, Kind, Mode> {
    lock: Lock<T>,
}

impl<T, Kind, Mode> ReadsAs for AnyLock<T, Kind, Mode> {
    type Contents = T;
}

impl<T, Kind, Mode> AnyLock<T, Kind, Mode> {
    pub fn new(value: T) -> Self {
        Self { lock: Lock { value } }
    }

    pub fn get_mut<'a>(&'a mut self) -> Kind::Output
    where
        Kind: Gives<&'a mut T>,
    {
        Kind::give(&mut self.lock.value)
    }

    pub fn into_inner(self) -> Kind::Output
    where
        Kind: Gives<T>,
    {
        Kind::give(self.lock.value)
    }
}

impl<T, Kind> Mutex<T, Kind> {
    pub fn lock<'a>(&'a self) -> Kind::Output
    where
        Kind: Gives<MutexGuard<'a, T>>,
    {
        acquire(&self.lock, true);
        Kind::give(MutexGuard { lock: &self.lock })
    }
}

impl<T, Kind> RwLock<T, Kind> {
    pub fn read<'a>(&'a self) -> Kind::Output
    where
        Kind: Gives<RwLockReadGuard<'a, T>>,
    {
        acquire(&self.lock, false);
        Kind::give(RwLockReadGuard { lock: &self.lock })
    }

    pub fn write<'a>(&'a self) -> Kind::Output
    where
        Kind: Gives<RwLockWriteGuard<'a, T>>,
    {
        acquire(&self.lock, true);
        Kind::give(RwLockWriteGuard { lock: &self.lock })
    }
}

impl<T: Default, Kind, Mode> Default for AnyLock<T, Kind, Mode> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T, Kind, Mode> From<T> for AnyLock<T, Kind, Mode> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

pub type MutexGuard<'a, T> = Held<'a, T, NoReaders>;
pub type RwLockWriteGuard<'a, T> = Held<'a, T, Writer>;
pub type RwLockReadGuard<'a, T> = Held<'a, T, Readers>;

pub struct Writer;

pub trait Excludes {
    const OTHERS: bool = true;
}

impl Excludes for NoReaders {}
impl Excludes for Writer {}
impl Excludes for Readers {
    const OTHERS: bool = false;
}

#[transparent]
#[lacks(borrow, borrow_mut)]
pub struct Held<'a, T, Mode> {
    lock: &'a Lock<T>,
}

impl<T, Mode: Excludes> Deref for Held<'_, T, Mode> {
    type Target = T;

    fn deref(&self) -> &T {
        guarded(self.lock, Mode::OTHERS)
    }
}

impl<T, Mode: Excludes> DerefMut for Held<'_, T, Mode> {
    fn deref_mut(&mut self) -> &mut T {
        if !Mode::OTHERS {
            refuse::<()>("changing what is behind a read guard", "take a write lock");
        }
        guarded(self.lock, true)
    }
}

impl<T, Mode: Excludes> Drop for Held<'_, T, Mode> {
    fn drop(&mut self) {
        release(self.lock, Mode::OTHERS);
    }
}
