//! A load of the clock does not order two setters, so each thread may miss the other.
//! Fault: level

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::*};
use vislin::{absolute, object, spec};
pub struct S {
    a: bool,
    b: bool,
}
#[spec]
impl S {
    pub fn new() -> Self {
        Self { a: false, b: false }
    }
    pub fn set_a(&mut self) {
        self.a = true;
    }
    pub fn set_b(&mut self) {
        self.b = true;
    }
    pub fn get_a(&self) -> bool {
        self.a
    }
    pub fn get_b(&self) -> bool {
        self.b
    }
    pub fn tick(&self) {}
}
#[object(spec = S)]
#[invariant(self.clock <= 1 && abs.a == self.la && abs.b == self.lb && (self.a || !abs.a) && (self.b || !abs.b))]
pub struct O {
    la: Mutex<bool>,
    lb: Mutex<bool>,
    clock: AtomicU64,
    a: AtomicBool,
    b: AtomicBool,
}
impl O {
    pub fn new() -> Self {
        Self {
            la: Mutex::new(false),
            lb: Mutex::new(false),
            clock: AtomicU64::new(0),
            a: AtomicBool::new(false),
            b: AtomicBool::new(false),
        }
    }
    #[absolute]
    pub fn tick(&self) {
        let _a = self.la.lock().unwrap();
        let _b = self.lb.lock().unwrap();
        #[lin]
        self.clock.store(1, Release);
    }
    #[absolute]
    pub fn set_a(&self) {
        self.a.swap(true, AcqRel);
        let mut g = self.la.lock().unwrap();
        *g = true;
        #[lin]
        self.clock.load(Acquire);
    }
    #[absolute]
    pub fn set_b(&self) {
        self.b.swap(true, AcqRel);
        let mut g = self.lb.lock().unwrap();
        *g = true;
        #[lin]
        self.clock.load(Acquire);
    }
    #[absolute]
    pub fn get_a(&self) -> bool {
        assert!(self.clock.load(Acquire) <= 1);
        if !self.a.load(Acquire) {
            return false;
        }
        *self.la.lock().unwrap()
    }
    #[absolute]
    pub fn get_b(&self) -> bool {
        assert!(self.clock.load(Acquire) <= 1);
        if !self.b.load(Acquire) {
            return false;
        }
        *self.lb.lock().unwrap()
    }
}
