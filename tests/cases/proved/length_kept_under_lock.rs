//! A length is kept in an atomic, which is written under the lock and read without it.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Lines {
    lines: Vec<u64>,
}

#[spec]
impl Lines {
    pub fn new() -> Self {
        Self { lines: Vec::new() }
    }
    pub fn push(&mut self, line: u64) {
        self.lines.push(line);
    }
    pub fn last(&self) -> Option<u64> {
        self.lines.last().copied()
    }
    pub fn len(&self) -> usize {
        self.lines.len()
    }
}

#[object(spec = Lines)]
#[invariant(abs.lines == self.lines && self.len == abs.lines.len())]
pub struct Log {
    lines: Mutex<Vec<u64>>,
    len: AtomicUsize,
}

impl Log {
    pub fn new() -> Self {
        Self { lines: Mutex::new(Vec::new()), len: AtomicUsize::new(0) }
    }

    #[absolute]
    pub fn push(&self, line: u64) {
        let mut lines = self.lines.lock().unwrap();
        lines.push(line);
        #[lin]
        self.len.fetch_add(1, SeqCst);
    }

    #[absolute]
    pub fn last(&self) -> Option<u64> {
        #[lin]
        self.lines.lock().unwrap().last().copied()
    }

    #[absolute]
    pub fn len(&self) -> usize {
        #[lin]
        self.len.load(SeqCst)
    }
}
