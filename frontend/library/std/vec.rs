//! `Vec` and `VecDeque` are one type with two kinds, so that they share their methods.

use crate::intrinsics::*;
use crate::std::iter::turns::Turns;
use crate::std::slice::{Iter, IterMut, at};
use std::ops::{Deref, DerefMut, RangeFull};

pub type Vec<T> = Sequence<T, Stack>;

pub struct Stack;
pub struct Deque;

#[plain]
#[transparent]
#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
pub struct Sequence<T, Kind> {
    items: [T],
}

/// `vec![value; count]`
pub fn repeated<T: Clone>(value: T, count: usize) -> Vec<T> {
    require_derived::<T>("Clone");
    assume_allocation();
    let mut items = empty();
    rebuild(&mut items, exact(count), |_| duplicate(&value));
    Vec { items }
}

/// `vec![a, b, c]`
pub fn listed<T, const N: usize>(items: [T; N]) -> Vec<T> {
    Vec::from(items)
}

/// All the items, in order.
pub fn gather<I: Iterator>(mut items: I) -> [I::Item] {
    let turns = items.only_turns();
    if turns.is_indexed() {
        let make = |position| items.item(0, turns.index_at(position)).unwrap();
        if let Some(all) = tabulate(turns.length(), make) {
            turns.run_out();
            return all;
        }
    }
    let mut all = empty();
    #[so_far(all)]
    for item in items {
        push(&mut all, item);
    }
    all
}

impl<T, Kind> Sequence<T, Kind> {
    pub fn new() -> Self {
        Self { items: empty() }
    }

    pub fn with_capacity(count: usize) -> Self {
        make_room(count);
        Self::new()
    }

    pub fn reserve(&mut self, count: usize) {
        make_room(count);
    }

    pub fn shrink_to_fit(&mut self) {
        assume_allocation();
    }

    pub fn clear(&mut self) {
        self.items = empty();
    }

    pub fn truncate(&mut self, length: usize) {
        let kept = exact(length).min(self.end());
        truncate(&mut self.items, kept);
    }

    pub fn insert(&mut self, index: usize, value: T) {
        check(index <= self.len(), Fault::IndexOutOfBounds);
        assume_allocation();
        let index = exact(index);
        let moved = |old: &[T], i| if i == index { duplicate(&value) } else { at(old, i - 1) };
        self.rewrite_from(index, self.end() + 1, moved);
    }

    pub fn split_off(&mut self, index: usize) -> Self {
        let tail = Self { items: duplicate(&self.items[index..]) };
        assume_allocation();
        truncate(&mut self.items, exact(index));
        tail
    }

    pub fn append(&mut self, other: &mut Self) {
        self.add_all(std::mem::take(other).items);
    }

    pub fn drain(&mut self, _: RangeFull) -> IntoIter<T> {
        std::mem::take(self).into_iter()
    }

    pub fn retain<F: FnMut(&T) -> bool>(&mut self, test: F) {
        let old = Self { items: duplicate(&self.items) };
        self.items = gather(old.into_iter().filter(test));
    }

    pub fn resize(&mut self, length: usize, value: T) {
        require_derived::<T>("Clone");
        self.resize_with(length, || duplicate(&value));
    }

    pub fn resize_with<F: FnMut() -> T>(&mut self, length: usize, mut make: F) {
        self.truncate(length);
        self.add_all(gather((0..exact(length) - self.end()).map(|_| make())));
    }

    fn end(&self) -> int {
        end(&self.items)
    }

    /// Keeps the elements before `from`. `make` takes the old ones and an index.
    fn rewrite_from<F: Fn(&[T], int) -> T>(&mut self, from: int, length: int, make: F) {
        let old = &self.items;
        let keeps_some = !is_constant(from) || from > 0;
        rebuild(&mut self.items, length, |i| if keeps_some && i < from { at(old, i) } else { make(old, i) });
    }

    fn add_all(&mut self, added: [T]) {
        assume_allocation();
        let length = self.end();
        self.rewrite_from(length, length + end(&added), |_, i| at(&added, i - length));
    }

    fn add_last(&mut self, value: T) {
        assume_allocation();
        push(&mut self.items, value);
    }

    fn take_last(&mut self) -> Option<T> {
        let last = self.last().map(duplicate);
        if last.is_some() {
            let kept = self.end() - 1;
            truncate(&mut self.items, kept);
        }
        last
    }

    fn take_at(&mut self, index: usize) -> Option<T> {
        let taken = self.get(index).map(duplicate);
        if taken.is_some() {
            self.rewrite_from(exact(index), self.end() - 1, |old, i| at(old, i + 1));
        }
        taken
    }
}

impl<T> Vec<T> {
    pub fn push(&mut self, value: T) {
        self.add_last(value);
    }

    pub fn pop(&mut self) -> Option<T> {
        self.take_last()
    }

    pub fn remove(&mut self, index: usize) -> T {
        let taken = duplicate(&self.items[index]);
        self.rewrite_from(exact(index), self.end() - 1, |old, i| at(old, i + 1));
        taken
    }

    pub fn swap_remove(&mut self, index: usize) -> T {
        check(index < self.len(), Fault::IndexOutOfBounds);
        let last = self.end() - 1;
        let moved = at(&self.items, last);
        let taken = exchange(element(&mut self.items, exact(index)), moved);
        truncate(&mut self.items, last);
        taken
    }

    pub fn extend_from_slice(&mut self, added: &[T]) {
        self.add_all(added.to_vec().items);
    }

    pub fn as_slice(&self) -> &[T] {
        &self.items
    }

    pub fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub fn into_boxed_slice(self) -> Box<[T]> {
        Box::new(self.items)
    }
}

impl<T> Sequence<T, Deque> {
    pub fn push_back(&mut self, value: T) {
        self.add_last(value);
    }

    pub fn push_front(&mut self, value: T) {
        self.insert(0, value);
    }

    pub fn pop_back(&mut self) -> Option<T> {
        self.take_last()
    }

    pub fn pop_front(&mut self) -> Option<T> {
        self.take_at(0)
    }

    pub fn remove(&mut self, index: usize) -> Option<T> {
        self.take_at(index)
    }

    pub fn front(&self) -> Option<&T> {
        self.first()
    }

    pub fn front_mut(&mut self) -> Option<&mut T> {
        self.first_mut()
    }

    pub fn back(&self) -> Option<&T> {
        self.last()
    }

    pub fn back_mut(&mut self) -> Option<&mut T> {
        self.last_mut()
    }
}

impl<T, Kind> Default for Sequence<T, Kind> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T, Kind> Deref for Sequence<T, Kind> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T, Kind> DerefMut for Sequence<T, Kind> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T> AsRef<[T]> for Vec<T> {
    fn as_ref(&self) -> &[T] {
        &self.items
    }
}

impl<T, Kind, const N: usize> From<[T; N]> for Sequence<T, Kind> {
    fn from(items: [T; N]) -> Self {
        assume_allocation();
        cast(items)
    }
}

impl<T: Clone> From<&[T]> for Vec<T> {
    fn from(items: &[T]) -> Self {
        items.to_vec()
    }
}

impl<T: Clone, const N: usize> From<&[T; N]> for Vec<T> {
    fn from(items: &[T; N]) -> Self {
        items.to_vec()
    }
}

impl<T> From<Box<[T]>> for Vec<T> {
    fn from(items: Box<[T]>) -> Self {
        cast(items)
    }
}

impl<T> From<Sequence<T, Deque>> for Vec<T> {
    fn from(items: Sequence<T, Deque>) -> Self {
        cast(items)
    }
}

impl<T> From<Vec<T>> for Sequence<T, Deque> {
    fn from(items: Vec<T>) -> Self {
        cast(items)
    }
}

impl<T, Kind> FromIterator<T> for Sequence<T, Kind> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        assume_allocation();
        Self { items: gather(items.into_iter()) }
    }
}

impl<T, Kind> Extend<T> for Sequence<T, Kind> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.add_all(gather(items.into_iter()));
    }
}

impl<'a, T: Copy, Kind> Extend<&'a T> for Sequence<T, Kind> {
    fn extend<I: IntoIterator<Item = &'a T>>(&mut self, items: I) {
        self.add_all(gather(items.into_iter().copied()));
    }
}

#[derive(Clone)]
pub struct IntoIter<T> {
    items: [T],
    /// An array's is a constant, which its value may not show.
    length: usize,
}

impl<T> Iterator for IntoIter<T> {
    type Item = T;

    fn turns(&self, _: int) -> Turns {
        Turns::range(0, exact(self.length))
    }

    fn item(&mut self, _: int, index: Erased) -> Option<T> {
        Some(at(&self.items, cast(index)))
    }
}

impl<T, Kind> IntoIterator for Sequence<T, Kind> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        IntoIter { length: self.len(), items: self.items }
    }
}

impl<'a, T, Kind> IntoIterator for &'a Sequence<T, Kind> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T, Kind> IntoIterator for &'a mut Sequence<T, Kind> {
    type Item = &'a mut T;
    type IntoIter = IterMut<'a, T>;

    fn into_iter(self) -> IterMut<'a, T> {
        self.iter_mut()
    }
}
