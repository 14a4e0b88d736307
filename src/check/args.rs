//! The arguments that a method is tried with.

use std::fmt::Debug;
use std::ops::{Range, RangeInclusive};

/// Clients meet on the same key only if there are few keys, so more than this is a mistake.
const MAX_VALUES: usize = 10_000;

/// A small set of arguments for [`Harness::method`](super::Harness::method).
///
/// It is `()` for none, a range, an array, a `Vec`, or a tuple of these for every combination.
pub trait Args {
    /// What one call gets.
    type Item: Clone + Debug + Send + Sync + 'static;

    /// All of them.
    fn values(self) -> Vec<Self::Item>;
}

fn few<T>(values: impl Iterator<Item = T>) -> Vec<T> {
    let values: Vec<T> = values.take(MAX_VALUES + 1).collect();
    assert!(values.len() <= MAX_VALUES, "a method has over {MAX_VALUES} arguments; two or three work best");
    values
}

macro_rules! collections {
    ($([$($generics:tt)*] $ty:ty),*) => {$(
        impl<T: Clone + Debug + Send + Sync + 'static, $($generics)*> Args for $ty
        where
            Self: IntoIterator<Item = T>,
        {
            type Item = T;
            fn values(self) -> Vec<T> {
                few(self.into_iter())
            }
        }
    )*};
}

collections!([] Range<T>, [] RangeInclusive<T>, [] Vec<T>, [const N: usize] [T; N]);

impl Args for () {
    type Item = ();
    fn values(self) -> Vec<()> {
        vec![()]
    }
}

/// Implements `Args` for a tuple and, recursively, for each of its tails.
macro_rules! tuples {
    () => {};
    ($head:ident $($tail:ident)*) => {
        #[allow(non_snake_case)]
        impl<$head: Args, $($tail: Args),*> Args for ($head, $($tail,)*) {
            type Item = ($head::Item, $($tail::Item,)*);
            fn values(self) -> Vec<Self::Item> {
                let ($head, $($tail,)*) = self;
                let (heads, tails) = ($head.values(), ($($tail,)*).values());
                let pairs = heads.iter().flat_map(|head| tails.iter().map(move |tail| (head, tail)));
                few(pairs.map(|(head, ($($tail,)*))| (head.clone(), $($tail.clone(),)*)))
            }
        }
        tuples!($($tail)*);
    };
}

tuples!(A B C D E F);

/// `name(1, 2)`, with a tuple spread over the parentheses.
pub(super) fn call_text(name: &str, args: &impl Debug) -> String {
    let args = format!("{args:?}");
    let list = args.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(&args);
    format!("{name}({})", list.trim_end_matches(','))
}
