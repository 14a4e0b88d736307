//! What a call wrote under a lock can be seen once it lets go, even if it then loops for ever.

use std::sync::Mutex;
use vislin::{absolute, object, spec};

pub struct Value {
    value: u64,
}

#[spec]
impl Value {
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

#[object(spec = Value)]
#[invariant(abs.value == self.value)] //~ ERROR not kept by this step
pub struct Register {
    value: Mutex<u64>,
}

impl Register {
    pub fn new() -> Self {
        Self { value: Mutex::new(0) }
    }

    #[absolute]
    pub fn set(&self, value: u64) {
        let mut guard = self.value.lock().unwrap();
        if value / 3 == 77777 {
            *guard = 1;
            drop(guard);
            loop {
                std::hint::spin_loop();
            }
        }
        #[lin]
        *guard = value;
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        #[lin]
        *self.value.lock().unwrap()
    }
}
