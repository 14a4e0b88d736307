//! An object whose fields are its handles. The reader clears a flag, and needs no acquire to hear its own echo.

use std::sync::Arc;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use vislin::{absolute, object, spec};

pub struct Bell(bool);

#[spec]
impl Bell {
    pub fn new() -> Self {
        Self(false)
    }
    pub fn ring(&mut self) {
        self.0 = true;
    }
    pub fn answer(&mut self) -> bool {
        std::mem::replace(&mut self.0, false)
    }
}

#[object(spec = Bell)]
#[invariant(*self.door.wire == abs.0 as u8)]
pub struct House {
    door: Door,
    hall: Hall,
}

pub struct Door {
    wire: Arc<AtomicU8>,
}

pub struct Hall {
    wire: Arc<AtomicU8>,
}

impl House {
    pub fn new() -> Self {
        let wire = Arc::new(AtomicU8::new(0));
        Self { door: Door { wire: wire.clone() }, hall: Hall { wire } }
    }

    pub fn split(self) -> (Door, Hall) {
        (self.door, self.hall)
    }
}

impl Door {
    #[absolute]
    pub fn ring(&mut self) {
        self.wire.swap(1, AcqRel);
    }
}

impl Hall {
    #[absolute]
    pub fn answer(&mut self) -> bool {
        if self.wire.load(Relaxed) == 0 {
            return false;
        }
        self.wire.swap(0, AcqRel);
        true
    }
}
