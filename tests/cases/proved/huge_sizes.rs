//! Each size that would overflow here asks for more memory than there is, which is outside the claim.

use std::sync::Mutex;
use vislin::{absolute, object, spec};

pub struct Sizes {
    capacity: usize,
}

#[spec]
impl Sizes {
    pub fn new(capacity: usize, _spare: usize, _warm: usize) -> Self {
        Self { capacity }
    }
    pub fn capacity(&self) -> usize {
        self.capacity
    }
}

#[object(spec = Sizes)]
#[invariant(self.slots.len() == abs.capacity + 1)]
pub struct Buffer {
    slots: Vec<u8>,
    spare: Mutex<Vec<u8>>,
    _limit: usize,
}

impl Buffer {
    pub fn new(capacity: usize, spare: usize, warm: usize) -> Self {
        let mut room = Vec::with_capacity(spare);
        let limit = spare + 1;
        for _ in 0..warm {
            room.push(0);
        }
        Self { slots: vec![0; capacity + 1], spare: Mutex::new(room), _limit: limit }
    }

    #[absolute]
    pub fn capacity(&self) -> usize {
        #[lin]
        let _spare = self.spare.lock().unwrap();
        self.slots.len() - 1
    }
}
