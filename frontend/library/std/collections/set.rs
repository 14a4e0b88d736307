use super::map::{Entries, Key};
use super::{Hashed, Ordered, Search};
use crate::intrinsics::*;
use std::borrow::Borrow;
use std::hash::RandomState;

#[plain]
#[transparent]
#[derive(Clone, PartialEq)]
pub struct Set<K, Kind> {
    table: Table<K, NoValue>,
}

impl<K> Set<K, Ordered> {
    pub fn new() -> Self {
        Self::default()
    }
}

impl<K> Set<K, Hashed<RandomState>> {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_capacity(count: usize) -> Self {
        make_room(count);
        Self::default()
    }
}

impl<K, S> Set<K, Hashed<S>> {
    pub fn with_hasher(_: S) -> Self {
        Self::default()
    }

    pub fn with_capacity_and_hasher(count: usize, _: S) -> Self {
        make_room(count);
        Self::default()
    }
}

impl<K, Kind> Default for Set<K, Kind> {
    fn default() -> Self {
        Self { table: empty() }
    }
}

impl<K, Kind: Search> Set<K, Kind> {
    pub fn len(&self) -> usize {
        len(&self.table)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn clear(&mut self) {
        self.table = empty();
    }

    pub fn reserve(&mut self, count: usize) {
        make_room(count);
    }

    pub fn shrink_to_fit(&mut self) {
        assume_allocation();
    }

    pub fn contains<Q>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        Kind::check::<K>();
        contains(&self.table, key)
    }

    pub fn get<Q>(&self, key: &Q) -> Option<&K>
    where
        K: Borrow<Q>,
    {
        self.contains(key).then_some(&own_key(key))
    }

    pub fn insert(&mut self, key: K) -> bool {
        let is_new = !self.contains::<K>(&key);
        assume_allocation();
        insert(&mut self.table, key, NoValue);
        is_new
    }

    pub fn remove<Q>(&mut self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        let was_there = self.contains(key);
        remove(&mut self.table, key);
        was_there
    }

    pub fn take<Q>(&mut self, key: &Q) -> Option<K>
    where
        K: Borrow<Q>,
    {
        self.remove(key).then_some(own_key(key))
    }

    pub fn iter(&self) -> Entries<&Table<K, NoValue>, Key> {
        Entries { table: &self.table }
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|key| other.contains::<K>(key))
    }

    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }

    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.iter().all(|key| !other.contains::<K>(key))
    }
}

impl<K, Kind: Search> FromIterator<K> for Set<K, Kind> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::default();
        #[so_far(set)]
        for key in keys {
            set.insert(key);
        }
        set
    }
}

impl<K, const N: usize> From<[K; N]> for Set<K, Ordered> {
    fn from(keys: [K; N]) -> Self {
        Self::from_iter(keys)
    }
}

impl<K, const N: usize> From<[K; N]> for Set<K, Hashed<RandomState>> {
    fn from(keys: [K; N]) -> Self {
        Self::from_iter(keys)
    }
}

impl<'a, K, Kind: Search> IntoIterator for &'a Set<K, Kind> {
    type Item = &'a K;
    type IntoIter = Entries<&'a Table<K, NoValue>, Key>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K, Kind> IntoIterator for Set<K, Kind> {
    type Item = K;
    type IntoIter = Entries<Table<K, NoValue>, Key>;

    fn into_iter(self) -> Self::IntoIter {
        Entries { table: self.table }
    }
}
