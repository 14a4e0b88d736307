//! A call holds two locks of one kind, which it has told apart. Another takes one lock twice, in turn.

use parking_lot::{Mutex, RwLock};
use vislin::{absolute, object, requires, spec};

pub struct Table {
    cells: Vec<u64>,
}

#[spec]
impl Table {
    pub fn new(size: usize) -> Self {
        Self { cells: vec![0; size] }
    }
    pub fn put(&mut self, index: usize, value: u64) {
        self.cells[index] = value;
    }
    pub fn agree(&self, a: usize, b: usize) -> bool {
        self.cells[a] == self.cells[b]
    }
    pub fn rest(&self, _early: bool) {}
}

#[object(spec = Table)]
#[invariant(abs.cells.len() == self.shards.len())]
#[invariant((0..self.shards.len()).all(|i| abs.cells[i] == self.shards[i]))]
pub struct Sharded {
    shards: Vec<Mutex<u64>>,
    gate: RwLock<()>,
}

impl Sharded {
    pub fn new(size: usize) -> Self {
        Self { shards: (0..size).map(|_| Mutex::new(0)).collect(), gate: RwLock::new(()) }
    }

    #[absolute]
    #[requires(index < self.shards.len())]
    pub fn put(&self, index: usize, value: u64) {
        let mut shard = self.shards[index].lock();
        #[lin]
        {
            *shard = value;
        }
    }

    #[absolute]
    #[requires(a < self.shards.len() && b < self.shards.len())]
    pub fn agree(&self, a: usize, b: usize) -> bool {
        if a == b {
            #[lin]
            return true;
        }
        let first = self.shards[a.min(b)].lock();
        let second = self.shards[a.max(b)].lock();
        #[lin]
        let same = *first == *second;
        same
    }

    #[absolute]
    pub fn rest(&self, early: bool) {
        #[lin]
        let mut first = Some(self.gate.read());
        if early {
            drop(first.take());
        }
        if let Some(shard) = self.shards.first() {
            drop(shard.lock());
        }
        if first.is_none() {
            drop(self.gate.write());
        }
    }
}
