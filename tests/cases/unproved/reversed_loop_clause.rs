//! In a reversed loop the index is still the next to visit, so the cells that are left include it.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, requires, spec};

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
    pub fn backwards(&self) -> u64 {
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

    #[monotonic]
    pub fn backwards(&self) -> u64 {
        let mut sum = 0;
        #[invariant(view.total == sum + self.cells[..i].iter().sum())] //~ ERROR this clause is false
        for (i, cell) in self.cells.iter().enumerate().rev() {
            sum += cell.load(SeqCst);
        }
        sum
    }
}
