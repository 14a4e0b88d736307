#![deny(warnings)]

use std::sync::atomic::{AtomicU8, Ordering::SeqCst};
use vislin::{invariant, object, requires};

#[invariant(self.0 >= 0)]
#[derive(Debug)]
/// Documented.
#[object(assume_sc, spec = Elsewhere)]
#[invariant(self.0 <= 255)]
#[repr(transparent)]
struct Cell(AtomicU8);

impl Cell {
    #[requires(first > 0)]
    #[requires(first < 9)]
    const fn new(first: u8) -> Self {
        Self(AtomicU8::new(first))
    }

    #[requires(value > 0)]
    #[inline]
    #[vislin::absolute]
    #[vislin::requires(value < 9)]
    fn replace(&self, value: u8) -> u8 {
        let old;
        #[vislin::lin]
        old = self.0.swap(value, SeqCst);
        old
    }
}

mod nothing_imported {
    impl super::Cell {
        #[vislin::absolute]
        #[requires(factor > 0)]
        pub fn times(&self, factor: u8) -> u8 {
            #[lin]
            self.0.load(super::SeqCst) * factor
        }
    }
}

fn main() {
    let cell = Cell::new(1);
    assert_eq!((cell.replace(2), cell.times(3)), (1, 6));
}
