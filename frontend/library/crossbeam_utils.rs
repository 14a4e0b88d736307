use crate::intrinsics::*;
use std::ops::{Deref, DerefMut};

#[plain]
#[transparent]
#[derive(Clone, Copy, Default, PartialEq, Hash)]
pub struct CachePadded<T> {
    value: T,
}

impl<T> CachePadded<T> {
    pub fn new(value: T) -> Self {
        Self { value }
    }

    pub fn into_inner(self) -> T {
        self.value
    }
}

impl<T> From<T> for CachePadded<T> {
    fn from(value: T) -> Self {
        Self { value }
    }
}

impl<T> Deref for CachePadded<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for CachePadded<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

/// Spinning counts up to 7, and snoozing up to 11, at which it is completed.
pub struct Backoff {
    rounds: Word<int>,
}

impl Backoff {
    pub fn new() -> Self {
        Self { rounds: Word { value: 0 } }
    }

    pub fn reset(&self) {
        self.rounds.set(0);
    }

    pub fn spin(&self) {
        self.count_up_to(7);
    }

    pub fn snooze(&self) {
        self.count_up_to(11);
    }

    pub fn is_completed(&self) -> bool {
        self.rounds.value >= 11
    }

    fn count_up_to(&self, most: int) {
        let rounds = self.rounds.value;
        self.rounds.set(if rounds < most { rounds + 1 } else { rounds });
    }
}

impl Default for Backoff {
    fn default() -> Self {
        Self::new()
    }
}
