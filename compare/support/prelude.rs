// What every program may use. rustc and the front end both read this text.

use std::collections::{btree_map, hash_map, BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::convert::{TryFrom, TryInto};
use std::mem;
use std::ops::{Add, AddAssign, BitXor, BitXorAssign, Mul, MulAssign, Sub, SubAssign};
use std::sync::atomic::Ordering::SeqCst;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pair<A, B> {
    pub left: A,
    pub right: B,
}

impl<A, B> Pair<A, B> {
    pub fn into_left(self) -> A {
        self.left
    }

    pub fn flipped(self) -> Pair<B, A> {
        Pair { right: self.left, left: self.right }
    }

    pub fn replace_right(&mut self, right: B) -> B {
        mem::replace(&mut self.right, right)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Choice<A, B> {
    Neither,
    One(A),
    Both { first: A, second: B },
}

pub fn either<T>(is_first: bool, first: T, second: T) -> T {
    if is_first {
        first
    } else {
        second
    }
}

pub trait Measure {
    type Unit: Into<u64>;
    const SCALE: u32 = 2;

    fn measure(&self) -> Self::Unit;

    fn scaled(&self) -> u64 {
        let measure: u64 = self.measure().into();
        measure * u64::from(Self::SCALE)
    }
}

impl Measure for bool {
    type Unit = u8;

    fn measure(&self) -> u8 {
        *self as u8
    }
}

impl Measure for u8 {
    type Unit = u8;
    const SCALE: u32 = 3;

    fn measure(&self) -> u8 {
        *self / 2
    }
}

impl Measure for u32 {
    type Unit = u32;

    fn measure(&self) -> u32 {
        *self
    }

    fn scaled(&self) -> u64 {
        u64::from(*self) + 7
    }
}

// Measuring one changes it, which shows whether a call got the original or a copy.
impl Measure for AtomicU32 {
    type Unit = u32;

    fn measure(&self) -> u32 {
        self.fetch_add(1, SeqCst)
    }
}

impl<T: Measure> Measure for Option<T> {
    type Unit = u64;
    const SCALE: u32 = T::SCALE + 1;

    fn measure(&self) -> u64 {
        match self {
            Some(inner) => inner.scaled(),
            None => 0,
        }
    }
}
