//! A reader copies one of two buffers of atomics, and checks the version again after a fence.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering, fence};
use vislin::{absolute, object, spec};

pub struct Point {
    x: u64,
    y: u64,
}

#[spec]
impl Point {
    pub fn new() -> Self {
        Self { x: 0, y: 0 }
    }
    pub fn set(&mut self, x: u64, y: u64) {
        self.x = x;
        self.y = y;
    }
    pub fn get(&self) -> (u64, u64) {
        (self.x, self.y)
    }
}

#[object(spec = Point)]
#[invariant(abs.x == self.xs[self.version % 2] && abs.y == self.ys[self.version % 2])]
pub struct DoubleBuffer {
    writer: Mutex<()>,
    version: AtomicUsize,
    xs: [AtomicU64; 2],
    ys: [AtomicU64; 2],
}

impl DoubleBuffer {
    pub fn new() -> Self {
        let zeros = || [AtomicU64::new(0), AtomicU64::new(0)];
        Self { writer: Mutex::new(()), version: AtomicUsize::new(0), xs: zeros(), ys: zeros() }
    }

    #[absolute]
    pub fn set(&self, x: u64, y: u64) {
        let _only = self.writer.lock().unwrap();
        let next = self.version.load(Ordering::Relaxed) + 1;
        fence(Ordering::Release);
        self.xs[next % 2].store(x, Ordering::Relaxed);
        self.ys[next % 2].store(y, Ordering::Relaxed);
        #[lin]
        self.version.store(next, Ordering::Release);
    }

    #[absolute]
    pub fn get(&self) -> (u64, u64) {
        loop {
            let seen = self.version.load(Ordering::Acquire);
            #[invariant(seen <= self.version)]
            let x = self.xs[seen % 2].load(Ordering::Relaxed);
            #[invariant(seen <= self.version && (seen != self.version || x == abs.x))]
            let y = self.ys[seen % 2].load(Ordering::Relaxed);
            fence(Ordering::Acquire);
            #[invariant(seen <= self.version && (seen != self.version || x == abs.x && y == abs.y))]
            #[lin]
            if self.version.load(Ordering::Acquire) == seen {
                return (x, y);
            }
        }
    }
}
