//! The hashed and the ordered collections are one type with two kinds. Nothing depends on the order of keys.

mod entry;
mod map;
mod set;

use crate::intrinsics::*;
use crate::std::vec::{Deque, Sequence};
use std::hash::RandomState;

pub type VecDeque<T> = Sequence<T, Deque>;
pub type HashMap<K, V, S = RandomState> = map::Map<K, V, Hashed<S>>;
pub type BTreeMap<K, V> = map::Map<K, V, Ordered>;
pub type HashSet<K, S = RandomState> = set::Set<K, Hashed<S>>;
pub type BTreeSet<K> = set::Set<K, Ordered>;

pub mod hash_map {
    pub use super::entry::{Entry, OccupiedEntry, VacantEntry};
}

pub mod btree_map {
    pub use super::entry::{Entry, OccupiedEntry, VacantEntry};
}

/// No result depends on the hasher.
pub struct Hashed<S>;
pub struct Ordered;

pub trait Search {
    /// Refuses keys whose own code would run in a search.
    fn check<K>();
}

impl<S> Search for Hashed<S> {
    fn check<K>() {
        assume_lawful_hasher::<S>();
        require_derived::<K>("PartialEq");
        require_derived::<K>("Hash");
    }
}

impl Search for Ordered {
    fn check<K>() {
        require_derived::<K>("PartialEq");
        require_derived::<K>("PartialOrd");
        require_derived::<K>("Ord");
    }
}
