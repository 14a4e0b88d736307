use crate::intrinsics::*;

pub enum Entry<'a, K, V> {
    Vacant(VacantEntry<'a, K, V>),
    Occupied(OccupiedEntry<'a, K, V>),
}

pub struct VacantEntry<'a, K, V> {
    table: &'a mut Table<K, V>,
    key: K,
}

pub struct OccupiedEntry<'a, K, V> {
    table: &'a mut Table<K, V>,
    key: K,
}

impl<'a, K, V> Entry<'a, K, V> {
    fn of(table: &'a mut Table<K, V>, key: K) -> Self {
        if contains(table, &key) {
            Self::Occupied(OccupiedEntry { table, key })
        } else {
            Self::Vacant(VacantEntry { table, key })
        }
    }

    pub fn key(&self) -> &K {
        match self {
            Self::Occupied(entry) => &entry.key,
            Self::Vacant(entry) => &entry.key,
        }
    }

    pub fn or_insert(self, value: V) -> &'a mut V {
        self.or_insert_with_key(|_| value)
    }

    pub fn or_insert_with<F: FnOnce() -> V>(self, make: F) -> &'a mut V {
        self.or_insert_with_key(|_| make())
    }

    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with_key(|_| V::default())
    }

    pub fn or_insert_with_key<F: FnOnce(&K) -> V>(self, make: F) -> &'a mut V {
        match self {
            Self::Occupied(entry) => entry.into_mut(),
            Self::Vacant(entry) => {
                let value = make(&entry.key);
                entry.insert(value)
            }
        }
    }

    pub fn and_modify<F: FnOnce(&mut V)>(mut self, change: F) -> Self {
        if let Self::Occupied(entry) = &mut self {
            change(entry.get_mut());
        }
        self
    }
}

impl<'a, K, V> VacantEntry<'a, K, V> {
    pub fn key(&self) -> &K {
        &self.key
    }

    pub fn into_key(self) -> K {
        self.key
    }

    pub fn insert(self, value: V) -> &'a mut V {
        assume_allocation();
        insert(self.table, duplicate(&self.key), value);
        element(self.table, self.key)
    }
}

impl<'a, K, V> OccupiedEntry<'a, K, V> {
    pub fn key(&self) -> &K {
        &self.key
    }

    pub fn get(&self) -> &V {
        element(&*self.table, &self.key)
    }

    pub fn get_mut(&mut self) -> &mut V {
        element(&mut *self.table, &self.key)
    }

    pub fn into_mut(self) -> &'a mut V {
        element(self.table, self.key)
    }

    pub fn insert(&mut self, value: V) -> V {
        exchange(self.get_mut(), value)
    }

    pub fn remove(self) -> V {
        self.remove_entry().1
    }

    pub fn remove_entry(self) -> (K, V) {
        let value = duplicate(self.get());
        remove(self.table, &self.key);
        (self.key, value)
    }
}
