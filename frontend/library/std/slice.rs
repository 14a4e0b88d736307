//! A subslice is its whole sequence with two bounds, so that its elements keep their places.

use crate::intrinsics::*;
use crate::std::iter::ranges::Bounds;
use crate::std::iter::turns::Turns;
use std::ops::{Index, IndexMut};

impl<T> [T] {
    pub fn len(&self) -> usize {
        len(self)
    }

    pub fn is_empty(&self) -> bool {
        len(self) == 0
    }

    pub fn get<I: SliceIndex<T>>(&self, index: I) -> Option<&I::Output> {
        if index.is_within(len(self)) { Some(index.select(self, start(self), end(self))) } else { None }
    }

    pub fn get_mut<I: SliceIndex<T>>(&mut self, index: I) -> Option<&mut I::Output> {
        if index.is_within(len(self)) { Some(index.select(&mut *self, start(self), end(self))) } else { None }
    }

    pub unsafe fn get_unchecked<I: SliceIndex<T>>(&self, index: I) -> &I::Output {
        self.index(index)
    }

    pub unsafe fn get_unchecked_mut<I: SliceIndex<T>>(&mut self, index: I) -> &mut I::Output {
        self.index_mut(index)
    }

    pub fn first(&self) -> Option<&T> {
        self.get(0)
    }

    pub fn first_mut(&mut self) -> Option<&mut T> {
        self.get_mut(0)
    }

    pub fn last(&self) -> Option<&T> {
        if 0 < len(self) { Some(element(self, end(self) - 1)) } else { None }
    }

    pub fn last_mut(&mut self) -> Option<&mut T> {
        if 0 < len(self) { Some(element(&mut *self, end(self) - 1)) } else { None }
    }

    pub fn iter(&self) -> Iter<'_, T> {
        Iter { slice: self }
    }

    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut { slice: self }
    }

    pub fn contains(&self, wanted: &T) -> bool
    where
        T: PartialEq,
    {
        self.iter().any(|item| item == wanted)
    }

    pub fn to_vec(&self) -> Vec<T> {
        require_derived::<T>("Clone");
        assume_allocation();
        Vec { items: duplicate(self) }
    }

    pub fn swap(&mut self, a: usize, b: usize) {
        std::mem::swap(&mut self[a], &mut self[b]);
    }

    pub fn fill(&mut self, value: T) {
        require_derived::<T>("Clone");
        self.rewrite(|_| duplicate(&value));
    }

    pub fn reverse(&mut self) {
        let (ends, old) = (start(self) + end(self) - 1, &*self);
        self.rewrite(|index| at(old, ends - index));
    }

    fn rewrite<F: Fn(int) -> T>(&mut self, make: F) {
        let (lo, hi, all) = (start(self), end(self), whole(self));
        let old = &*all;
        rebuild(all, end(old), |index| if (lo <= index) & (index < hi) { make(index) } else { at(old, index) });
    }
}

/// A copy of an element.
pub fn at<T>(slice: &[T], index: int) -> T {
    duplicate::<T>(element(slice, index))
}

pub trait SliceIndex<T> {
    type Output;

    #[internal]
    fn is_within(&self, length: usize) -> bool;

    /// `slice` runs from `start` to `end` of its whole sequence.
    #[internal]
    fn select<P, Q>(&self, slice: P, start: int, end: int) -> Q;
}

impl<T> SliceIndex<T> for usize {
    type Output = T;

    fn is_within(&self, length: usize) -> bool {
        // A clause's integers may be negative.
        (!in_clause() || 0 <= exact(self)) & (*self < length)
    }

    fn select<P, Q>(&self, slice: P, start: int, _: int) -> Q {
        element(slice, start + exact(self))
    }
}

impl<T, R: Bounds<usize>> SliceIndex<T> for R {
    type Output = [T];

    fn is_within(&self, length: usize) -> bool {
        let (lo, hi) = (self.lo().unwrap_or(0), self.hi().unwrap_or(exact(length)));
        (self.lo().is_none() || lo <= hi) & (hi <= exact(length))
    }

    fn select<P, Q>(&self, slice: P, start: int, end: int) -> Q {
        cast(match (self.lo(), self.hi()) {
            (None, None) => slice,
            (lo, hi) => subslice(slice, start + lo.unwrap_or(0), hi.map_or(end, |hi| start + hi)),
        })
    }
}

impl<T, I: SliceIndex<T>> Index<I> for [T] {
    type Output = I::Output;

    fn index(&self, index: I) -> &I::Output {
        check(index.is_within(len(self)), Fault::IndexOutOfBounds);
        index.select(self, start(self), end(self))
    }
}

impl<T, I: SliceIndex<T>> IndexMut<I> for [T] {
    fn index_mut(&mut self, index: I) -> &mut I::Output {
        check(index.is_within(len(self)), Fault::IndexOutOfBounds);
        index.select(&mut *self, start(self), end(self))
    }
}

impl<T: Clone> ToOwned for [T] {
    type Owned = Vec<T>;

    fn to_owned(&self) -> Vec<T> {
        self.to_vec()
    }
}

impl<T> AsRef<[T]> for [T] {
    fn as_ref(&self) -> &[T] {
        self
    }
}

pub struct Iter<'a, T> {
    slice: &'a [T],
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { slice: self.slice }
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;

    fn turns(&self, _: int) -> Turns {
        Turns::range(start(self.slice), end(self.slice))
    }

    fn item(&mut self, _: int, index: Erased) -> Option<&'a T> {
        Some(element(self.slice, index))
    }
}

pub struct IterMut<'a, T> {
    slice: &'a mut [T],
}

impl<'a, T> Iterator for IterMut<'a, T> {
    type Item = &'a mut T;

    fn turns(&self, _: int) -> Turns {
        Turns::range(start(self.slice), end(self.slice))
    }

    fn item(&mut self, _: int, index: Erased) -> Option<&'a mut T> {
        Some(element(&mut *self.slice, index))
    }
}

impl<'a, T> IntoIterator for &'a [T] {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut [T] {
    type Item = &'a mut T;
    type IntoIter = IterMut<'a, T>;

    fn into_iter(self) -> IterMut<'a, T> {
        self.iter_mut()
    }
}
