//! Iterators that are made from others.

use super::turns::{Domain, Turns};
use crate::intrinsics::*;

#[derive(Clone)]
pub struct Map<I, F> {
    inner: I,
    function: F,
}

impl<B, I: Iterator, F: FnMut(I::Item) -> B> Iterator for Map<I, F> {
    type Item = B;

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece).mapped()
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index).map(&mut self.function)
    }
}

#[derive(Clone)]
pub struct Filter<I, F> {
    inner: I,
    test: F,
}

impl<I: Iterator, F: FnMut(&I::Item) -> bool> Iterator for Filter<I, F> {
    type Item = I::Item;

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece).filtered()
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index).filter(&mut self.test)
    }
}

#[derive(Clone)]
pub struct FilterMap<I, F> {
    inner: I,
    function: F,
}

impl<B, I: Iterator, F: FnMut(I::Item) -> Option<B>> Iterator for FilterMap<I, F> {
    type Item = B;

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece).mapped().filtered()
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index).and_then(&mut self.function)
    }
}

#[derive(Clone)]
pub struct Flatten<I> {
    inner: I,
}

impl<I: Iterator> Iterator for Flatten<I>
where
    I::Item: AtMostOne,
{
    type Item = <I::Item as AtMostOne>::Item;

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece).filtered()
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index).and_then(AtMostOne::only)
    }
}

/// What `flatten` takes.
pub trait AtMostOne {
    type Item;

    fn only(self) -> Option<Self::Item>;
}

impl<T> AtMostOne for Option<T> {
    type Item = T;

    fn only(self) -> Option<T> {
        self
    }
}

impl<'a, T> AtMostOne for &'a Option<T> {
    type Item = &'a T;

    fn only(self) -> Option<&'a T> {
        self.as_ref()
    }
}

#[derive(Clone)]
pub struct Copied<I> {
    inner: I,
}

impl<'a, T, I: Iterator<Item = &'a T>> Iterator for Copied<I> {
    type Item = T;

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece)
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index).copied()
    }
}

#[derive(Clone)]
pub struct Cloned<I> {
    inner: I,
}

impl<'a, T: Clone, I: Iterator<Item = &'a T>> Iterator for Cloned<I> {
    type Item = T;

    fn turns(&self, piece: int) -> Turns {
        super::check_clones::<T>();
        self.inner.turns(piece)
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index).cloned()
    }
}

#[derive(Clone)]
pub struct Rev<I> {
    inner: I,
}

impl<I: Iterator> Iterator for Rev<I> {
    type Item = I::Item;

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece).reversed()
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index)
    }
}

#[derive(Clone)]
pub struct Take<I> {
    inner: I,
    count: usize,
}

impl<I: Iterator> Iterator for Take<I> {
    type Item = I::Item;

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece).take(exact(self.count))
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index)
    }
}

#[derive(Clone)]
pub struct Skip<I> {
    inner: I,
    count: usize,
}

impl<I: Iterator> Iterator for Skip<I> {
    type Item = I::Item;

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece).skip(exact(self.count))
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index)
    }
}

#[derive(Clone)]
pub struct Enumerate<I> {
    inner: I,
}

impl<I: Iterator> Iterator for Enumerate<I> {
    type Item = (usize, I::Item);

    fn turns(&self, piece: int) -> Turns {
        let turns = self.inner.turns(piece);
        if !turns.is_counted() {
            refuse::<()>("`enumerate` on this iterator", super::turns::EARLIER);
        }
        turns
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        let position = self.inner.turns(piece).position_of(index);
        self.inner.item(piece, index).map(|item| (cast(position), item))
    }
}

#[derive(Clone)]
pub struct Zip<A, B> {
    inner: A,
    other: B,
}

impl<A: Iterator, B: Iterator> Iterator for Zip<A, B> {
    type Item = (A::Item, B::Item);

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece).zip(self.other.turns(0))
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        let theirs = self.other.turns(0).index_at(self.inner.turns(piece).position_of(index));
        self.inner.item(piece, index).zip(self.other.item(0, theirs))
    }
}

#[derive(Clone)]
pub struct Chain<A, B> {
    first: A,
    second: B,
}

impl<A: Iterator, B: Iterator<Item = A::Item>> Iterator for Chain<A, B> {
    type Item = A::Item;

    fn turns(&self, piece: int) -> Turns {
        let (before, after) = (self.first.turns(0).pieces, self.second.turns(0).pieces);
        let turns = if piece < before { self.first.turns(piece) } else { self.second.turns(piece - before) };
        Turns { pieces: before + after, ..turns }
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        let before = self.first.turns(0).pieces;
        if piece < before { self.first.item(piece, index) } else { self.second.item(piece - before, index) }
    }
}

/// Lets a method that borrows an iterator use what consumes one.
pub struct Lent<'a, I> {
    inner: &'a mut I,
}

impl<'a, I: Iterator> Iterator for Lent<'a, I> {
    type Item = I::Item;

    fn turns(&self, piece: int) -> Turns {
        self.inner.turns(piece)
    }

    fn item(&mut self, piece: int, index: Erased) -> Option<Self::Item> {
        self.inner.item(piece, index)
    }
}

#[derive(Clone)]
pub struct Repeat<T> {
    value: T,
}

impl<T: Clone> Iterator for Repeat<T> {
    type Item = T;

    fn turns(&self, _: int) -> Turns {
        Turns::over(Domain::Endless(0))
    }

    fn item(&mut self, _: int, _: Erased) -> Option<T> {
        Some(self.value.clone())
    }
}

#[derive(Clone)]
pub struct RepeatWith<F> {
    make: F,
}

impl<T, F: FnMut() -> T> Iterator for RepeatWith<F> {
    type Item = T;

    fn turns(&self, _: int) -> Turns {
        Turns::over(Domain::Endless(0)).mapped()
    }

    fn item(&mut self, _: int, _: Erased) -> Option<T> {
        Some((self.make)())
    }
}
