//! The striped counter with `Relaxed`. `sum` is basic; marked `#[monotonic]` it is refuted.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use vislin::{absolute, basic, object, requires, spec};

pub struct Total {
    total: i64,
}

#[spec]
impl Total {
    pub fn new(_stripes: usize) -> Self {
        Self { total: 0 }
    }
    pub fn add(&mut self, _stripe: usize, delta: i64) {
        self.total += delta;
    }
    pub fn sum(&self) -> i64 {
        self.total
    }
}

#[object(spec = Total)]
#[invariant(abs.total == self.cells.iter().sum())]
pub struct RelaxedStripes {
    cells: Box<[AtomicI64]>,
}

impl RelaxedStripes {
    pub fn new(stripes: usize) -> Self {
        Self { cells: (0..stripes).map(|_| AtomicI64::new(0)).collect() }
    }

    #[absolute]
    #[requires(stripe < self.cells.len())]
    pub fn add(&self, stripe: usize, delta: i64) {
        #[lin]
        self.cells[stripe].fetch_add(delta, Relaxed);
    }

    #[basic]
    pub fn sum(&self) -> i64 {
        let mut sum = 0;
        #[invariant(view.total == sum + self.cells[i..].iter().sum())]
        for (i, cell) in self.cells.iter().enumerate() {
            sum += cell.load(Relaxed);
        }
        sum
    }
}
