//! The struct and its methods come from the crate's own macros, and are proved at one instance.

use std::marker::PhantomData;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};
use vislin::{absolute, object, spec};

pub struct Peak(u64);

#[spec]
impl Peak {
    pub fn new() -> Self {
        Self(0)
    }
    pub fn raise(&mut self, to: u64) -> u64 {
        let old = self.0;
        self.0 = old.max(to);
        old
    }
    pub fn twice(&self) -> u64 {
        (self.0 % 4 + 1) * 2
    }
}

pub trait Word: Default {
    fn read(&self) -> u64;
    fn lift(&self, to: u64) -> u64;
}

macro_rules! words {
    ($($cell:ty => $int:ty),+ $(,)?) => {$(
        impl Word for $cell {
            fn read(&self) -> u64 {
                self.load(Relaxed).into()
            }
            fn lift(&self, to: u64) -> u64 {
                self.fetch_max(to as $int, Relaxed).into()
            }
        }
    )+};
}

words!(AtomicU32 => u32, AtomicU64 => u64,);

macro_rules! scaled {
    ($name:ident by $factor:expr) => {
        #[absolute]
        pub fn $name(&self) -> u64 {
            (self.cell.read() % 4 + 1) * $factor
        }
    };
}

#[object(spec = Peak, of = Gauge<Unit, AtomicU64>)]
#[invariant(abs.0 == self.cell)]
pub struct Gauge<Unit, W> {
    cell: W,
    unit: PhantomData<Unit>,
}

impl<Unit, W: Word> Gauge<Unit, W> {
    pub fn new() -> Self {
        Self { cell: W::default(), unit: PhantomData }
    }

    #[absolute]
    pub fn raise(&self, to: u64) -> u64 {
        self.cell.lift(to)
    }

    scaled!(twice by 1 + 1);
}
