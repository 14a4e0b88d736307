//! Verified code may compare only by derived impls, and these defaults stand for them.

use crate::intrinsics::*;

#[builtin]
pub trait PartialEq<Rhs = Self> {
    fn eq(&self, other: &Rhs) -> bool {
        require_derived::<(Self, Rhs)>("PartialEq");
        same(self, other)
    }

    fn ne(&self, other: &Rhs) -> bool {
        !PartialEq::eq(self, other)
    }
}

#[builtin]
pub trait Eq: PartialEq {}

#[builtin]
pub trait PartialOrd<Rhs = Self>: PartialEq<Rhs> {
    fn lt(&self, other: &Rhs) -> bool {
        precedes(self, other, false)
    }

    fn le(&self, other: &Rhs) -> bool {
        precedes(self, other, true)
    }

    fn gt(&self, other: &Rhs) -> bool {
        precedes(other, self, false)
    }

    fn ge(&self, other: &Rhs) -> bool {
        precedes(other, self, true)
    }

    fn partial_cmp(&self, other: &Rhs) -> Option<Ordering> {
        Some(compare(self, other))
    }
}

#[builtin]
pub trait Ord: Eq + PartialOrd {
    fn cmp(&self, other: &Self) -> Ordering {
        require_derived::<Self>("Ord");
        compare(self, other)
    }

    fn min(self, other: Self) -> Self {
        require_derived::<Self>("Ord");
        if self <= other { self } else { other }
    }

    fn max(self, other: Self) -> Self {
        require_derived::<Self>("Ord");
        if self <= other { other } else { self }
    }

    fn clamp(self, least: Self, most: Self) -> Self {
        check(least <= most, Fault::Assertion);
        if self < least { least } else if self > most { most } else { self }
    }
}

fn compare<A, B>(left: &A, right: &B) -> Ordering {
    if precedes(left, right, false) {
        Ordering::Less
    } else if same(left, right) {
        Ordering::Equal
    } else {
        Ordering::Greater
    }
}

pub fn min<T: Ord>(a: T, b: T) -> T {
    a.min(b)
}

pub fn max<T: Ord>(a: T, b: T) -> T {
    a.max(b)
}

#[data]
#[plain]
#[derive(Clone, Copy, PartialEq, PartialOrd, Ord, Hash)]
pub enum Ordering {
    Less = -1,
    Equal,
    Greater,
}

impl Ordering {
    pub fn is_lt(self) -> bool {
        matches!(self, Self::Less)
    }

    pub fn is_eq(self) -> bool {
        matches!(self, Self::Equal)
    }

    pub fn is_gt(self) -> bool {
        matches!(self, Self::Greater)
    }

    pub fn is_ge(self) -> bool {
        !self.is_lt()
    }

    pub fn is_ne(self) -> bool {
        !self.is_eq()
    }

    pub fn is_le(self) -> bool {
        !self.is_gt()
    }
}
