//! Two amounts that were stored by two calls are compared with a limit, and never added.

use std::sync::Mutex;
use vislin::{absolute, object, requires, spec};

pub struct Pair {
    loads: [u64; 2],
}

#[spec]
impl Pair {
    pub fn new() -> Self {
        Self { loads: [0; 2] }
    }
    pub fn set(&mut self, side: usize, load: u64) {
        self.loads[side] = load;
    }
    pub fn is_within(&self, limit: u64) -> bool {
        self.loads[0].checked_add(self.loads[1]).is_some_and(|total| total <= limit)
    }
}

#[object(spec = Pair)]
#[invariant(abs.loads.len() == 2 && self.loads.len() == 2 && abs.loads == self.loads)]
pub struct Scales {
    loads: Mutex<[u64; 2]>,
}

impl Scales {
    pub fn new() -> Self {
        Self { loads: Mutex::new([0; 2]) }
    }

    #[absolute]
    #[requires(side < 2)]
    pub fn set(&self, side: usize, load: u64) {
        let mut loads = self.loads.lock().unwrap();
        #[lin]
        {
            loads[side] = load;
        }
    }

    #[absolute]
    pub fn is_within(&self, limit: u64) -> bool {
        #[lin]
        let loads = self.loads.lock().unwrap();
        loads[0] <= limit && loads[1] <= limit - loads[0]
    }
}
