//! The maps, against a `BTreeMap`.

use crate::{Observer, classify};
use std::collections::BTreeMap;
use vislin::check::{Classification, Failure, Harness, Level::Absolute, pause};

pub trait Map: Default + Sync + 'static {
    /// The specification of `insert`.
    const INSERT: fn(&mut BTreeMap<u8, u8>, u8, u8) -> Option<u8> = BTreeMap::insert;

    fn insert(&self, key: u8, value: u8) -> Option<u8>;
    fn remove(&self, key: u8) -> Option<u8>;
    fn get(&self, key: u8) -> Option<u8>;
    fn len(&self) -> usize;
    fn is_empty(&self) -> bool;
    fn for_each(&self, visit: impl FnMut(u8, u8));
}

pub fn survey<M: Map>(observer: Observer, clients: usize) -> Option<Result<Classification, Failure>> {
    let keys = 0..3;
    let basic = Harness::new(M::default, BTreeMap::new)
        .method(
            "insert",
            Absolute,
            (keys.clone(), 0..2),
            |map, (key, value)| map.insert(key, value),
            |spec, (key, value)| M::INSERT(spec, key, value),
        )
        .method("remove", Absolute, keys.clone(), M::remove, |spec, key| spec.remove(&key));
    let harness = match observer {
        Observer::None => basic.method("get", Absolute, keys, M::get, |spec, key| spec.get(&key).copied()),
        Observer::Len => basic.method("len", Absolute, (), |map, ()| map.len(), |spec, ()| spec.len()),
        Observer::IsEmpty => {
            basic.method("is_empty", Absolute, (), |map, ()| map.is_empty(), |spec, ()| spec.is_empty())
        }
        Observer::Iter => basic.method(
            "iter",
            Absolute,
            (),
            |map, ()| entries(map),
            |spec, ()| Vec::from_iter(spec.clone()),
        ),
    };
    Some(classify(harness, clients))
}

/// Sorted, since order is not at issue, but with any key that came twice left in.
fn entries(map: &impl Map) -> Vec<(u8, u8)> {
    let mut entries = Vec::new();
    map.for_each(|key, value| {
        entries.push((key, value));
        pause();
    });
    entries.sort_unstable();
    entries
}

/// `len` and `is_empty` are spelled alike in all the hash maps.
macro_rules! sizes {
    () => {
        fn len(&self) -> usize {
            self.len()
        }
        fn is_empty(&self) -> bool {
            self.is_empty()
        }
    };
}

impl Map for dashmap::DashMap<u8, u8> {
    fn insert(&self, key: u8, value: u8) -> Option<u8> {
        self.insert(key, value)
    }
    fn remove(&self, key: u8) -> Option<u8> {
        self.remove(&key).map(|(_, value)| value)
    }
    fn get(&self, key: u8) -> Option<u8> {
        self.get(&key).map(|entry| *entry)
    }
    fn for_each(&self, mut visit: impl FnMut(u8, u8)) {
        self.iter().for_each(|entry| visit(*entry.key(), *entry));
    }
    sizes!();
}

impl Map for scc::HashMap<u8, u8> {
    fn insert(&self, key: u8, value: u8) -> Option<u8> {
        self.upsert_sync(key, value)
    }
    fn remove(&self, key: u8) -> Option<u8> {
        self.remove_sync(&key).map(|(_, value)| value)
    }
    fn get(&self, key: u8) -> Option<u8> {
        self.read_sync(&key, |_, value| *value)
    }
    fn for_each(&self, mut visit: impl FnMut(u8, u8)) {
        self.iter_sync(|key, value| {
            visit(*key, *value);
            true
        });
    }
    sizes!();
}

/// Its `insert` overwrites, and its `get_or_insert` does not. Neither tells what was there before.
#[derive(Default)]
pub struct SkipMap<const OVERWRITES: bool>(crossbeam_skiplist::SkipMap<u8, u8>);

impl<const OVERWRITES: bool> Map for SkipMap<OVERWRITES> {
    const INSERT: fn(&mut BTreeMap<u8, u8>, u8, u8) -> Option<u8> = |spec, key, value| {
        if OVERWRITES {
            spec.remove(&key);
        }
        Some(*spec.entry(key).or_insert(value))
    };

    fn insert(&self, key: u8, value: u8) -> Option<u8> {
        let entry = if OVERWRITES { self.0.insert(key, value) } else { self.0.get_or_insert(key, value) };
        Some(*entry.value())
    }
    fn remove(&self, key: u8) -> Option<u8> {
        self.0.remove(&key).map(|entry| *entry.value())
    }
    fn get(&self, key: u8) -> Option<u8> {
        self.0.get(&key).map(|entry| *entry.value())
    }
    fn for_each(&self, mut visit: impl FnMut(u8, u8)) {
        self.0.iter().for_each(|entry| visit(*entry.key(), *entry.value()));
    }
    fn len(&self) -> usize {
        self.0.len()
    }
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

macro_rules! pinned_maps {
    ($($map:ty),*) => {$(
        impl Map for $map {
            fn insert(&self, key: u8, value: u8) -> Option<u8> {
                self.pin().insert(key, value).copied()
            }
            fn remove(&self, key: u8) -> Option<u8> {
                self.pin().remove(&key).copied()
            }
            fn get(&self, key: u8) -> Option<u8> {
                self.pin().get(&key).copied()
            }
            fn for_each(&self, mut visit: impl FnMut(u8, u8)) {
                self.pin().iter().for_each(|(key, value)| visit(*key, *value));
            }
            sizes!();
        }
    )*};
}

pinned_maps!(papaya::HashMap<u8, u8>, flurry::HashMap<u8, u8>);
