//! An iterator here is a set of turns, and a way to make the item of each.
//!
//! So a loop over any pipeline has one counter, and a fold whose closures have no effect is a quantifier.
//! The iterator itself never advances, which is why a method that would leave it half used `spends` it.

pub mod adapters;
pub mod ranges;
pub mod turns;

use crate::intrinsics::*;
use crate::std::num::{Integer, fitted};
pub use adapters::*;
use std::ops::Add;
use turns::{Domain, Turns};

pub trait Iterator {
    type Item;

    /// Those of one of the iterators that `chain` has joined.
    #[internal]
    fn turns(&self, piece: int) -> Turns {
        refuse::<Self>("the hand-written iterator `{T}`", "return an adapter of a range or of a collection")
    }

    /// `None` if this turn is skipped.
    #[internal]
    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item>;

    #[internal]
    fn only_turns(&self) -> Turns {
        let turns = self.turns(0);
        if turns.pieces > 1 {
            refuse::<()>("a loop or this fold over a `chain`", "go over the two iterators one after the other");
        }
        turns
    }

    /// A `for` loop calls this, `item` for each turn, and then `run_out`.
    #[internal]
    fn domain(&self) -> Domain {
        self.only_turns().domain
    }

    #[internal]
    fn run_out(&self) {
        self.turns(0).run_out();
    }

    fn map<B, F: FnMut(Self::Item) -> B>(self, function: F) -> Map<Self, F> {
        check_one_owner::<Self, F>();
        Map { inner: self, function }
    }

    fn filter<F: FnMut(&Self::Item) -> bool>(self, test: F) -> Filter<Self, F> {
        check_one_owner::<Self, F>();
        Filter { inner: self, test }
    }

    fn filter_map<B, F: FnMut(Self::Item) -> Option<B>>(self, function: F) -> FilterMap<Self, F> {
        check_one_owner::<Self, F>();
        FilterMap { inner: self, function }
    }

    fn flatten(self) -> Flatten<Self> {
        Flatten { inner: self }
    }

    fn copied(self) -> Copied<Self> {
        Copied { inner: self }
    }

    fn cloned(self) -> Cloned<Self> {
        Cloned { inner: self }
    }

    fn fuse(self) -> Self {
        self
    }

    fn rev(self) -> Rev<Self> {
        checked(Rev { inner: self })
    }

    fn take(self, count: usize) -> Take<Self> {
        checked(Take { inner: self, count })
    }

    fn skip(self, count: usize) -> Skip<Self> {
        checked(Skip { inner: self, count })
    }

    fn enumerate(self) -> Enumerate<Self> {
        checked(Enumerate { inner: self })
    }

    fn zip<I: IntoIterator>(self, other: I) -> Zip<Self, I::IntoIter> {
        check_one_owner::<Self, I>();
        checked(Zip { inner: self, other: other.into_iter() })
    }

    fn chain<I: IntoIterator<Item = Self::Item>>(self, second: I) -> Chain<Self, I::IntoIter> {
        check_one_owner::<Self, I>();
        Chain { first: self, second: second.into_iter() }
    }

    #[spends]
    fn all<F: FnMut(Self::Item) -> bool>(&mut self, test: F) -> bool {
        self.search(false, test)
    }

    #[spends]
    fn any<F: FnMut(Self::Item) -> bool>(&mut self, test: F) -> bool {
        self.search(true, test)
    }

    /// It stops at the first item of which `test` says `wanted`.
    #[internal]
    fn search<F: FnMut(Self::Item) -> bool>(&mut self, wanted: bool, mut test: F) -> bool {
        let mut piece: int = 0;
        #[unrolled]
        while piece < self.turns(0).pieces {
            let mut part = Piece { inner: &mut *self, piece };
            let turns = part.turns(0);
            match search(turns.domain, wanted, |index| part.item(0, index).map_or(!wanted, &mut test)) {
                Some(verdict) if verdict == wanted => return wanted,
                Some(_) => turns.run_out(),
                None => {
                    for item in part {
                        if test(item) == wanted {
                            return wanted;
                        }
                    }
                }
            }
            piece += 1;
        }
        !wanted
    }

    #[spends]
    fn next(&mut self) -> Option<Self::Item> {
        let turns = self.only_turns();
        let Some(position) = first(turns.domain, |index| self.item(0, index).is_some()) else {
            for item in (Lent { inner: self }) {
                return Some(item);
            }
            return None;
        };
        if position < turns.length() {
            return Some(certain(self.item(0, turns.index_at(position))));
        }
        turns.run_out();
        None
    }

    #[spends]
    fn find<F: FnMut(&Self::Item) -> bool>(&mut self, test: F) -> Option<Self::Item> {
        let mut found = Lent { inner: self }.filter(test);
        found.next()
    }

    #[spends]
    fn find_map<B, F: FnMut(Self::Item) -> Option<B>>(&mut self, function: F) -> Option<B> {
        let mut found = Lent { inner: self }.filter_map(function);
        found.next()
    }

    #[spends]
    fn position<F: FnMut(Self::Item) -> bool>(&mut self, mut test: F) -> Option<usize> {
        let turns = self.only_turns();
        if !turns.is_counted() {
            refuse::<()>("`position` on this iterator", turns::EARLIER);
        }
        let Some(position) = first(turns.domain, |index| self.item(0, index).is_some_and(&mut test)) else {
            for (position, item) in (Lent { inner: self }).enumerate() {
                if test(item) {
                    return Some(position);
                }
            }
            return None;
        };
        if position < turns.length() {
            return Some(cast(position));
        }
        turns.run_out();
        None
    }

    fn len(&self) -> usize {
        let turns = self.turns(0);
        if !turns.has_length() {
            refuse::<()>("`len` on this iterator", "use `count`");
        }
        cast(turns.length())
    }

    fn count(self) -> usize {
        let turns = self.turns(0);
        if !turns.has_length() || turns.runs_closures() {
            return self.add_up(|_| 1);
        }
        turns.run_out();
        if may_exceed_usize(turns.domain) { fitted(turns.length()) } else { cast(turns.length()) }
    }

    fn sum<S: Sum<Self::Item>>(self) -> S {
        S::sum(self)
    }

    #[internal]
    fn add_up<S: Add<Output = S>, F: Fn(Self::Item) -> int>(mut self, term: F) -> S {
        let turns = self.only_turns();
        if let Some(sum) = total(turns.domain, |index| self.item(0, index).map_or(0, &term)) {
            turns.run_out();
            return sum;
        }
        let mut sum: S = cast::<int, S>(0);
        #[so_far(sum)]
        for item in self {
            sum = sum + cast::<int, S>(term(item));
        }
        sum
    }

    fn collect<C: FromIterator<Self::Item>>(self) -> C {
        C::from_iter(self)
    }

    fn eq<I: IntoIterator>(self, other: I) -> bool
    where
        Self::Item: PartialEq<I::Item>,
    {
        require_derived::<(Self::Item, I::Item)>("PartialEq");
        turns::equal(self, other.into_iter())
    }

    fn ne<I: IntoIterator>(self, other: I) -> bool
    where
        Self::Item: PartialEq<I::Item>,
    {
        !Iterator::eq(self, other)
    }

    fn for_each<F: FnMut(Self::Item)>(self, mut function: F) {
        check_one_owner::<Self, F>();
        for item in self {
            function(item);
        }
    }

    fn fold<B, F: FnMut(B, Self::Item) -> B>(self, start: B, mut function: F) -> B {
        check_one_owner::<Self, F>();
        let mut result = start;
        #[so_far(result)]
        for item in self {
            result = function(result, item);
        }
        result
    }

    fn last(self) -> Option<Self::Item> {
        self.fold(None, |_, item| Some(item))
    }

    fn min(self) -> Option<Self::Item>
    where
        Self::Item: Ord,
    {
        self.best(Ord::min)
    }

    fn max(self) -> Option<Self::Item>
    where
        Self::Item: Ord,
    {
        self.best(Ord::max)
    }

    #[internal]
    fn best<F: Fn(Self::Item, Self::Item) -> Self::Item>(self, better: F) -> Option<Self::Item> {
        self.fold(None, |best, item| match best {
            Some(best) => Some(better(best, item)),
            None => Some(item),
        })
    }
}

/// In which order std drops the parts of an iterator depends on how it is used up.
fn check_one_owner<A, B>() {
    if needs_drop::<A>() && needs_drop::<B>() {
        refuse::<()>("an iterator with two parts that own guards", "keep the guards in variables, and let the closures borrow them");
    }
}

/// How many items std clones, and so drops, depends on how an iterator is used up.
pub fn check_clones<T>() {
    if needs_drop::<T>() {
        refuse::<T>("an iterator that clones `{T}`, which has a `Drop`,", "clone it in a loop");
    }
}

/// Refuses an adapter where it is made, if its turns cannot be worked out.
fn checked<I: Iterator>(adapter: I) -> I {
    adapter.turns(0);
    adapter
}

/// What is in an `Option` that is known to be `Some`.
#[intrinsic]
fn certain<T>(option: Option<T>) -> T {}

/// False only if it evidently has no more turns than a `usize` can count.
#[intrinsic]
fn may_exceed_usize(domain: Domain) -> bool {}

/// One of the iterators that `chain` has joined.
struct Piece<'a, I> {
    inner: &'a mut I,
    piece: int,
}

impl<I: Iterator> Iterator for Piece<'_, I> {
    type Item = I::Item;

    fn turns(&self, _: int) -> Turns {
        Turns { pieces: 1, ..self.inner.turns(self.piece) }
    }

    fn item(&mut self, _: int, index: Erased) -> Option<I::Item> {
        self.inner.item(self.piece, index)
    }
}

pub trait ExactSizeIterator: Iterator {}
impl<I: Iterator> ExactSizeIterator for I {}

pub trait DoubleEndedIterator: Iterator {}
impl<I: Iterator> DoubleEndedIterator for I {}

pub trait IntoIterator {
    type Item;
    type IntoIter: Iterator<Item = Self::Item>;

    fn into_iter(self) -> Self::IntoIter;
}

impl<I: Iterator> IntoIterator for I {
    type Item = I::Item;
    type IntoIter = I;

    fn into_iter(self) -> I {
        self
    }
}

pub trait FromIterator<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self;
}

pub trait Extend<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I);
}

pub trait Sum<T = Self> {
    fn sum<I: Iterator<Item = T>>(items: I) -> Self;
}

impl<T: Integer + Add<Output = T>> Sum<T> for T {
    fn sum<I: Iterator<Item = T>>(items: I) -> T {
        items.add_up(|item| exact(item))
    }
}

impl<T: Integer + Add<Output = T>> Sum<&T> for T {
    fn sum<I: Iterator<Item = &T>>(items: I) -> T {
        items.add_up(|item| exact(item))
    }
}

pub fn repeat<T: Clone>(value: T) -> Repeat<T> {
    check_clones::<T>();
    Repeat { value }
}

pub fn repeat_n<T: Clone>(value: T, count: usize) -> Take<Repeat<T>> {
    repeat(value).take(count)
}

pub fn repeat_with<T, F: FnMut() -> T>(make: F) -> RepeatWith<F> {
    RepeatWith { make }
}
