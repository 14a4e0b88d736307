use super::entry::Entry;
use super::{Hashed, Ordered, Search};
use crate::intrinsics::*;
use crate::std::iter::turns::{Domain, Turns};
use std::borrow::Borrow;
use std::hash::RandomState;
use std::ops::Index;

#[plain]
#[transparent]
#[derive(Clone, PartialEq)]
pub struct Map<K, V, Kind> {
    table: Table<K, V>,
}

impl<K, V> Map<K, V, Ordered> {
    pub fn new() -> Self {
        Self::default()
    }
}

impl<K, V> Map<K, V, Hashed<RandomState>> {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_capacity(count: usize) -> Self {
        make_room(count);
        Self::default()
    }
}

impl<K, V, S> Map<K, V, Hashed<S>> {
    pub fn with_hasher(_: S) -> Self {
        Self::default()
    }

    pub fn with_capacity_and_hasher(count: usize, _: S) -> Self {
        make_room(count);
        Self::default()
    }
}

impl<K, V, Kind> Default for Map<K, V, Kind> {
    fn default() -> Self {
        Self { table: empty() }
    }
}

impl<K, V, Kind: Search> Map<K, V, Kind> {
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

    pub fn contains_key<Q>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        Kind::check::<K>();
        contains(&self.table, key)
    }

    pub fn get<Q>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let key: K = own_key(key);
        if self.has(&key) { Some(element(&self.table, key)) } else { None }
    }

    pub fn get_mut<Q>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        let key: K = own_key(key);
        if self.has(&key) { Some(element(&mut self.table, key)) } else { None }
    }

    pub fn get_key_value<Q>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        let key: K = own_key(key);
        if self.has(&key) { Some((&key, element(&self.table, &key))) } else { None }
    }

    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let old = self.copy_at(&key);
        assume_allocation();
        insert(&mut self.table, key, value);
        old
    }

    pub fn remove<Q>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        let old = self.copy_at(&own_key(key));
        remove(&mut self.table, key);
        old
    }

    pub fn remove_entry<Q>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
    {
        self.remove(key).map(|value| (own_key(key), value))
    }

    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Kind::check::<K>();
        Entry::of(&mut self.table, key)
    }

    pub fn iter(&self) -> Entries<&Table<K, V>, Both> {
        Entries { table: &self.table }
    }

    pub fn keys(&self) -> Entries<&Table<K, V>, Key> {
        Entries { table: &self.table }
    }

    pub fn values(&self) -> Entries<&Table<K, V>, Value> {
        Entries { table: &self.table }
    }

    fn has(&self, key: &K) -> bool {
        Kind::check::<K>();
        contains(&self.table, key)
    }

    fn copy_at(&self, key: &K) -> Option<V> {
        let value = duplicate::<V>(element(&self.table, key));
        if self.has(key) { Some(value) } else { None }
    }
}

impl<K: Borrow<Q>, V, Kind: Search, Q> Index<&Q> for Map<K, V, Kind> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        check(self.contains_key(key), Fault::MissingKey);
        element(&self.table, key)
    }
}

impl<K, V, Kind: Search> FromIterator<(K, V)> for Map<K, V, Kind> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = Self::default();
        #[so_far(map)]
        for (key, value) in pairs {
            map.insert(key, value);
        }
        map
    }
}

impl<K, V, const N: usize> From<[(K, V); N]> for Map<K, V, Ordered> {
    fn from(pairs: [(K, V); N]) -> Self {
        Self::from_iter(pairs)
    }
}

impl<K, V, const N: usize> From<[(K, V); N]> for Map<K, V, Hashed<RandomState>> {
    fn from(pairs: [(K, V); N]) -> Self {
        Self::from_iter(pairs)
    }
}

impl<'a, K, V, Kind: Search> IntoIterator for &'a Map<K, V, Kind> {
    type Item = (&'a K, &'a V);
    type IntoIter = Entries<&'a Table<K, V>, Both>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K, V, Kind> IntoIterator for Map<K, V, Kind> {
    type Item = (K, V);
    type IntoIter = Entries<Table<K, V>, Both>;

    fn into_iter(self) -> Self::IntoIter {
        Entries { table: self.table }
    }
}

/// `T` is a table or a reference to one, and `P` says which part of each entry is the item.
pub struct Entries<T, P> {
    table: T,
}

impl<T: Clone, P> Clone for Entries<T, P> {
    fn clone(&self) -> Self {
        Self { table: self.table.clone() }
    }
}

pub struct Key;
pub struct Value;
pub struct Both;

pub trait Part<K, V> {
    type Item;

    fn pick(key: K, value: impl FnOnce() -> V) -> Self::Item;
}

impl<K, V> Part<K, V> for Key {
    type Item = K;

    fn pick(key: K, _: impl FnOnce() -> V) -> K {
        key
    }
}

impl<K, V> Part<K, V> for Value {
    type Item = V;

    fn pick(_: K, value: impl FnOnce() -> V) -> V {
        value()
    }
}

impl<K, V> Part<K, V> for Both {
    type Item = (K, V);

    fn pick(key: K, value: impl FnOnce() -> V) -> (K, V) {
        (key, value())
    }
}

impl<'a, K, V, P: Part<&'a K, &'a V>> Iterator for Entries<&'a Table<K, V>, P> {
    type Item = P::Item;

    fn turns(&self, _: int) -> Turns {
        Turns::over(Domain::Keys(cast(self.table)))
    }

    fn item(&mut self, _: int, key: Erased) -> Option<P::Item> {
        Some(P::pick(&cast(key), || element(self.table, key)))
    }
}

impl<K, V, P: Part<K, V>> Iterator for Entries<Table<K, V>, P> {
    type Item = P::Item;

    fn turns(&self, _: int) -> Turns {
        Turns::over(Domain::Keys(cast(&self.table)))
    }

    fn item(&mut self, _: int, key: Erased) -> Option<P::Item> {
        Some(P::pick(cast(key), || duplicate::<V>(element(&self.table, key))))
    }
}
