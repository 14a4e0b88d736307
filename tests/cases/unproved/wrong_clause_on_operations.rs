//! Only the last `set` is sure to have left its argument in the cell.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, spec};

pub struct Register {
    value: u64,
}

#[spec]
impl Register {
    pub fn new() -> Self {
        Self { value: 0 }
    }
    pub fn set(&mut self, value: u64) {
        self.value = value;
    }
    pub fn get(&self) -> u64 {
        self.value
    }
}

#[object(spec = Register)]
#[invariant(abs.value == self.cell)]
#[invariant(lin.all(|o| o.is(set) && writers(self.cell).contains(o) && !lin.before(o, o)))]
#[invariant(lin.all(|o| o.value == self.cell))] //~ ERROR this clause is false
pub struct Cell {
    cell: AtomicU64,
}

impl Cell {
    pub fn new() -> Self {
        Self { cell: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn set(&self, value: u64) {
        #[lin]
        self.cell.store(value, SeqCst);
    }

    #[monotonic(reads)]
    pub fn get(&self) -> u64 {
        #[vis(lin.filter(|o| o.is(set)))]
        let value = self.cell.load(SeqCst);
        value
    }
}
