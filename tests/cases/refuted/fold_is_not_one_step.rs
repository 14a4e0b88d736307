//! A fold reads one cell at a time, so it is not absolute.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, requires, spec};

pub struct Total {
    total: u64,
}

#[spec]
impl Total {
    pub fn new(_stripes: usize) -> Self {
        Self { total: 0 }
    }
    pub fn add(&mut self, _stripe: usize, amount: u64) {
        self.total += amount;
    }
    pub fn by_fold(&self) -> u64 {
        self.total
    }
}

#[object(spec = Total)]
#[invariant(abs.total == self.cells.iter().sum())]
pub struct Stripes {
    cells: Vec<AtomicU64>,
}

impl Stripes {
    pub fn new(stripes: usize) -> Self {
        Self { cells: std::iter::repeat_with(AtomicU64::default).take(stripes).collect() }
    }

    #[absolute]
    #[requires(stripe < self.cells.len())]
    pub fn add(&self, stripe: usize, amount: u64) {
        #[lin]
        self.cells[stripe].fetch_add(amount, SeqCst);
    }

    #[absolute]
    pub fn by_fold(&self) -> u64 {
        #[lin]
        self.cells.iter().enumerate().fold(0, |sum, (i, cell)| sum + cell.load(SeqCst))
    }
}
