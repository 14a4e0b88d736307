//! Ranges, as values and as iterators.

use super::turns::Turns;
use crate::intrinsics::*;
use crate::std::num::Integer;

/// The two ends of a range of `T`s. `hi` is not in it.
#[inherent]
pub trait Bounds<T> {
    #[internal]
    fn lo(&self) -> Option<int>;

    #[internal]
    fn hi(&self) -> Option<int>;

    fn contains(&self, value: &T) -> bool {
        let value = exact(value);
        self.lo().is_none_or(|lo| lo <= value) & self.hi().is_none_or(|hi| value < hi)
    }

    fn is_empty(&self) -> bool {
        self.hi().unwrap() <= self.lo().unwrap()
    }
}

#[derive(Clone, PartialEq)]
pub struct Range<T> {
    pub start: T,
    pub end: T,
}

impl<T: Integer> Bounds<T> for Range<T> {
    fn lo(&self) -> Option<int> {
        Some(exact(&self.start))
    }

    fn hi(&self) -> Option<int> {
        Some(exact(&self.end))
    }
}

#[derive(Clone, PartialEq)]
pub struct RangeInclusive<T> {
    pub start: T,
    pub end: T,
}

impl<T: Integer> Bounds<T> for RangeInclusive<T> {
    fn lo(&self) -> Option<int> {
        Some(exact(&self.start))
    }

    fn hi(&self) -> Option<int> {
        Some(exact(&self.end) + 1)
    }
}

#[derive(Clone, PartialEq)]
pub struct RangeFrom<T> {
    pub start: T,
}

impl<T: Integer> Bounds<T> for RangeFrom<T> {
    fn lo(&self) -> Option<int> {
        Some(exact(&self.start))
    }

    fn hi(&self) -> Option<int> {
        None
    }
}

#[derive(Clone, PartialEq)]
pub struct RangeTo<T> {
    pub end: T,
}

impl<T: Integer> Bounds<T> for RangeTo<T> {
    fn lo(&self) -> Option<int> {
        None
    }

    fn hi(&self) -> Option<int> {
        Some(exact(&self.end))
    }
}

#[derive(Clone, PartialEq)]
pub struct RangeToInclusive<T> {
    pub end: T,
}

impl<T: Integer> Bounds<T> for RangeToInclusive<T> {
    fn lo(&self) -> Option<int> {
        None
    }

    fn hi(&self) -> Option<int> {
        Some(exact(&self.end) + 1)
    }
}

#[derive(Clone, PartialEq)]
pub struct RangeFull;

impl<T: Integer> Bounds<T> for RangeFull {
    fn lo(&self) -> Option<int> {
        None
    }

    fn hi(&self) -> Option<int> {
        None
    }
}

impl<T: Integer> Iterator for Range<T> {
    type Item = T;

    fn turns(&self, _: int) -> Turns {
        Turns::range(exact(self.start), exact(self.end))
    }

    fn item(&mut self, _: int, index: Erased) -> Option<T> {
        Some(cast(index))
    }
}

impl<T: Integer> Iterator for RangeInclusive<T> {
    type Item = T;

    fn turns(&self, _: int) -> Turns {
        Turns::range(exact(self.start), exact(self.end) + 1)
    }

    fn item(&mut self, _: int, index: Erased) -> Option<T> {
        Some(cast(index))
    }
}

impl<T: Integer + std::ops::Add<Output = T>> Iterator for RangeFrom<T> {
    type Item = T;

    fn turns(&self, _: int) -> Turns {
        if in_clause() {
            return Turns::over(super::turns::Domain::Endless(exact(self.start)));
        }
        Turns::counting::<T>(exact(self.start))
    }

    /// It works out the next item before it gives this one.
    fn item(&mut self, _: int, index: Erased) -> Option<T> {
        let item: T = cast(index);
        let _next = item + cast::<int, T>(1);
        Some(item)
    }
}
