//! A flag is cleared by moving on to the next generation, which has 16 bits. After 65,535 clears
//! the generation that stood for "never" comes round, and the flag is set though no one set it.

use std::sync::Mutex;
use vislin::{absolute, object, spec};

pub struct Flag {
    is_set: bool,
}

#[spec]
impl Flag {
    pub fn new() -> Self {
        Self { is_set: false }
    }
    pub fn set(&mut self) {
        self.is_set = true;
    }
    pub fn clear(&mut self) {
        self.is_set = false;
    }
    pub fn is_set(&self) -> bool {
        self.is_set
    }
}

struct Generations {
    current: u16,
    set_in: u16,
}

#[object(spec = Flag)]
pub struct Stamp {
    generations: Mutex<Generations>,
}

impl Stamp {
    pub fn new() -> Self {
        Self { generations: Mutex::new(Generations { current: 1, set_in: 0 }) }
    }

    #[absolute]
    pub fn set(&self) {
        let mut generations = self.generations.lock().unwrap();
        #[lin]
        generations.set_in = generations.current;
    }

    #[absolute]
    pub fn clear(&self) {
        let mut generations = self.generations.lock().unwrap();
        #[lin]
        generations.current = generations.current.wrapping_add(1);
    }

    #[absolute]
    pub fn is_set(&self) -> bool {
        let generations = self.generations.lock().unwrap();
        #[lin]
        return generations.set_in == generations.current;
    }
}
