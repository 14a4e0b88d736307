//! A stack moves its items to a second vector when it holds 100, and moves them back in the wrong
//! order. Only a run that fills it past that and then drains it can tell.

use std::sync::Mutex;
use vislin::{absolute, object, spec};

const HOT: usize = 100;

pub struct Pile {
    items: Vec<u64>,
}

#[spec]
impl Pile {
    pub fn new() -> Self {
        Self { items: Vec::new() }
    }
    pub fn push(&mut self, item: u64) {
        self.items.push(item);
    }
    pub fn pop(&mut self) -> Option<u64> {
        self.items.pop()
    }
}

struct Tiers {
    hot: Vec<u64>,
    cold: Vec<u64>,
}

#[object(spec = Pile)]
pub struct SpillingStack {
    tiers: Mutex<Tiers>,
}

impl SpillingStack {
    pub fn new() -> Self {
        Self { tiers: Mutex::new(Tiers { hot: Vec::new(), cold: Vec::new() }) }
    }

    #[absolute]
    pub fn push(&self, item: u64) {
        let mut tiers = self.tiers.lock().unwrap();
        if tiers.hot.len() == HOT && tiers.cold.is_empty() {
            tiers.cold = std::mem::take(&mut tiers.hot);
        }
        #[lin]
        tiers.hot.push(item);
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let mut tiers = self.tiers.lock().unwrap();
        if tiers.hot.is_empty() {
            while let Some(item) = tiers.cold.pop() {
                tiers.hot.push(item);
            }
        }
        #[lin]
        tiers.hot.pop()
    }
}
