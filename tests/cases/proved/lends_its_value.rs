//! A cell that hands out a reference to plain memory, which nothing writes again.

use std::cell::UnsafeCell;
use std::mem::{MaybeUninit, transmute};
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::{Acquire, Release};
use vislin::{absolute, helper, object, spec};

pub struct Latch {
    value: Option<u64>,
}

#[spec]
impl Latch {
    pub fn new() -> Self {
        Self { value: None }
    }
    pub fn get(&self) -> Option<&u64> {
        self.value.as_ref()
    }
    pub fn fill(&mut self, value: u64) -> &u64 {
        self.value = self.value.or(Some(value));
        self.value.as_ref().unwrap()
    }
}

#[repr(u8)]
pub enum Phase {
    Empty,
    Filling,
    Full = 4,
}

enum Never {}

#[object(spec = Latch)]
#[invariant(self.phase == 0 || self.phase == 1 || self.phase == 4)]
#[invariant(abs.value.is_some() == (self.phase == 4) && (abs.value.is_none() || self.value == abs.value.unwrap()))]
pub struct Lender {
    phase: AtomicU8,
    value: UnsafeCell<MaybeUninit<u64>>,
}

unsafe impl Sync for Lender {}

impl Lender {
    pub const EMPTY: Self = Self { phase: AtomicU8::new(0), value: UnsafeCell::new(MaybeUninit::uninit()) };

    pub const fn new() -> Self {
        Self::EMPTY
    }

    #[absolute]
    pub fn get(&self) -> Option<&u64> {
        match unsafe { transmute::<u8, Phase>(self.phase.load(Acquire)) } {
            Phase::Full => Some(unsafe { (*self.value.get()).assume_init_ref() }),
            Phase::Empty | Phase::Filling => None,
        }
    }

    #[absolute]
    pub fn fill(&self, value: u64) -> &u64 {
        match self.try_fill(Ok::<u64, Never>(value)) {
            Ok(filled) => filled,
            Err(never) => match never {},
        }
    }

    #[helper]
    fn try_fill<E>(&self, value: Result<u64, E>) -> Result<&u64, E> {
        let value = value?;
        if self.phase.compare_exchange(0, Phase::Filling as u8, Acquire, Acquire).is_ok() {
            unsafe { (*self.value.get()).write(value) };
            #[lin]
            self.phase.store(Phase::Full as u8, Release);
        }
        loop {
            if let Some(filled) = self.get() {
                return Ok(filled);
            }
        }
    }
}
