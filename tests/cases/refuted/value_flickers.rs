//! `set` shows the new value, takes it back, and shows it again. So a `get` can overlook what an
//! earlier `get` saw.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, spec};

pub struct Latest {
    value: u64,
}

#[spec]
impl Latest {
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

#[object(spec = Latest)]
#[invariant(abs.value == self.shown)]
pub struct Display {
    shown: AtomicU64,
    writer: Mutex<()>,
}

impl Display {
    pub fn new() -> Self {
        Self { shown: AtomicU64::new(0), writer: Mutex::new(()) }
    }

    #[absolute]
    pub fn set(&self, value: u64) {
        let _writer = self.writer.lock().unwrap();
        #[lin]
        let old = self.shown.swap(value, SeqCst);
        self.shown.store(old, SeqCst);
        self.shown.store(value, SeqCst);
    }

    #[monotonic] //~ ERROR `get` is not monotonic; it was basic on every run
    pub fn get(&self) -> u64 {
        self.shown.load(SeqCst)
    }
}
