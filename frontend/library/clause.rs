//! The words and methods that only clauses have.

use crate::intrinsics::*;
use crate::std::iter::turns::{Domain, Turns, equal};
use crossbeam_epoch::Shared;

/// In a clause, a value of this type reads as its `Contents`, which is held in the same place.
pub trait ReadsAs {
    type Contents;
}

/// A clause can compare the two, since they differ only in references, cells, wrappers and kinds of collection.
#[builtin]
pub trait Alike<T> {}

/// In a clause these come before the methods of `Iterator`.
pub trait ClauseIterator: Iterator {
    fn sum<S: crate::std::num::Integer>(self) -> S {
        cast(self.add_up::<int, _>(|item| exact(item)))
    }

    fn eq<I: IntoIterator>(self, other: I) -> bool
    where
        Self::Item: Alike<I::Item>,
    {
        equal(self, other.into_iter())
    }

    fn ne<I: IntoIterator>(self, other: I) -> bool
    where
        Self::Item: Alike<I::Item>,
    {
        !equal(self, other.into_iter())
    }

    fn contains<T>(&self, wanted: T) -> bool
    where
        Self::Item: Alike<T>,
    {
        if let Domain::Operations = self.turns(0).domain {
            return has_operation(duplicate(self), own_key(wanted));
        }
        duplicate(self).any(|item| same(&item, &wanted))
    }

    fn is_empty(&self) -> bool {
        let turns = self.turns(0);
        if turns.has_length() { turns.length() == 0 } else { duplicate(self).all(|_| false) }
    }
}

impl<I: Iterator> ClauseIterator for I {}

pub struct Nodes<N> {
    domain: Domain,
}

impl<N> Iterator for Nodes<N> {
    type Item = Shared<'static, N>;

    fn turns(&self, _: int) -> Turns {
        Turns::over(self.domain)
    }

    /// A chain has nodes of only one type.
    fn item(&mut self, _: int, index: Erased) -> Option<Self::Item> {
        let is_wanted = matches!(self.domain, Domain::Chain(_)) || is_of_type::<N>(cast(index));
        is_wanted.then_some(cast(index))
    }
}

pub fn nodes<N>() -> Nodes<N> {
    Nodes { domain: Domain::Nodes }
}

pub fn chain<N>(start: Shared<'_, N>) -> Nodes<N> {
    link(start.address);
    Nodes { domain: Domain::Chain(cast(start)) }
}

pub fn reach<N>(from: Shared<'_, N>, to: Shared<'_, N>) -> bool {
    reaches(from.address, to.address)
}

pub fn between<N>(first: Shared<'_, N>, middle: Shared<'_, N>, last: Shared<'_, N>) -> bool {
    reach(first, middle) && reach(middle, last)
}

/// One call of a method.
#[data]
#[derive(Clone, Copy, PartialEq)]
pub struct Operation;

pub enum Operations {
    Linearized,
    Visible,
    Writers(Erased),
    Waiting(Erased),
}

impl Operations {
    pub fn before(self, first: Operation, second: Operation) -> bool {
        match self {
            Operations::Linearized => came_before(cast(first), cast(second)),
            _ => refuse::<()>("`before` on this set", "write `lin.before(o, p)`"),
        }
    }
}

impl Iterator for Operations {
    type Item = Operation;

    fn turns(&self, _: int) -> Turns {
        Turns::over(Domain::Operations).filtered()
    }

    fn item(&mut self, _: int, operation: Erased) -> Option<Operation> {
        let is_member = match *self {
            Operations::Linearized => is_linearized(operation),
            Operations::Visible => is_visible(operation),
            Operations::Writers(cell) => wrote(operation, cell),
            Operations::Waiting(cell) => waits(operation, cell),
        };
        if is_member { Some(cast(operation)) } else { None }
    }
}

pub fn lin() -> Operations {
    Operations::Linearized
}

pub fn vis() -> Operations {
    Operations::Visible
}

pub fn writers<C>(cell: &C) -> Operations {
    Operations::Writers(cast(cell))
}

pub fn waiting<C>(cell: &C) -> Operations {
    Operations::Waiting(cast(cell))
}

/// What `#[vis(set)]` asks of each operation.
pub fn sees<I: Iterator<Item = Operation>>(set: I, operation: Operation) -> bool {
    has_operation(set, operation)
}

fn has_operation<I: Iterator>(mut set: I, operation: Operation) -> bool {
    let (mut piece, mut found): (int, _) = (0, false);
    #[unrolled]
    while piece < set.turns(0).pieces {
        let turns = set.turns(piece);
        if turns.maps || !matches!(turns.domain, Domain::Operations) {
            refuse::<()>("this as a set of operations", "use `lin`, `vis` or `writers(cell)`, with any `filter`");
        }
        found = found || set.item(piece, cast(operation)).is_some();
        piece += 1;
    }
    found
}
