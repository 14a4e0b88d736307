//! A fold whose closure reads shared memory is a loop, and takes the clauses of its statement.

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
    pub fn by_fold(&self) -> u64 {
        self.total
    }
    pub fn by_sum(&self) -> u64 {
        self.total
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
    pub fn by_fold(&self) -> u64 {
        #[invariant(view.total == sum + self.cells[i..].iter().sum())]
        self.cells.iter().enumerate().fold(0, |sum, (i, cell)| sum + cell.load(SeqCst))
    }

    #[monotonic]
    pub fn by_sum(&self) -> u64 {
        #[invariant(view.total == total + self.cells.iter().skip(i).sum())]
        let total = (0..self.cells.len()).map(|i| self.cells[i].load(SeqCst)).sum();
        total
    }

    #[monotonic]
    pub fn backwards(&self) -> u64 {
        let mut sum = 0;
        #[invariant(view.total == sum + self.cells[..=i].iter().sum())]
        for (i, cell) in self.cells.iter().enumerate().rev() {
            sum += cell.load(SeqCst);
        }
        sum
    }
}
