//! The checks that have been proved: in earlier rounds, and in earlier runs of the same tools.

use std::collections::{BTreeSet, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use vislin_codegen::Key;

/// Its clones are one ledger.
#[derive(Clone, Debug, Default)]
pub struct Ledger {
    earlier: Arc<HashSet<Key>>,
    current: Arc<Mutex<BTreeSet<Key>>>,
}

impl Ledger {
    /// `earlier` must have been proved by this build of vislin, with the same prelude and solvers.
    pub fn new(earlier: impl IntoIterator<Item = Key>) -> Self {
        Self { earlier: Arc::new(earlier.into_iter().collect()), current: Arc::default() }
    }

    /// The keys that were proved or relied on since it was made.
    pub fn in_use(&self) -> Vec<Key> {
        self.current().iter().copied().collect()
    }

    pub(crate) fn has(&self, key: &Key) -> bool {
        self.earlier.contains(key) || self.current().contains(key)
    }

    pub(crate) fn add<'a>(&self, proved: impl IntoIterator<Item = &'a Key>) {
        self.current().extend(proved);
    }

    fn current(&self) -> MutexGuard<'_, BTreeSet<Key>> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
