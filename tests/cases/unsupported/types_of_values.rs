//! Types that the model has no values for.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

static TOTAL: AtomicU64 = AtomicU64::new(0);

struct List(Option<Box<List>>); //~ ERROR recursive

pub struct Model {}

#[spec]
impl Model {
    pub fn new() -> Self {
        Self {}
    }
    pub fn run(&self, n: usize) {}
}

#[object(spec = Model)]
pub struct Thing {
    count: AtomicU64,
}

impl Thing {
    pub fn new() -> Self {
        Self { count: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn run(&self, n: usize) {
        let wide = n as u128; //~ ERROR the type `u128`
        let half = 0.5; //~ ERROR floating-point
        let letter = 'a'; //~ ERROR this kind of literal
        let cell = std::cell::Cell::new(n); //~ ERROR the function `std::cell::Cell::new`
        let shared: std::rc::Rc<u64>; //~ ERROR the type `std::rc::Rc`
        let function: fn() = || {}; //~ ERROR a function pointer
        let keys = std::collections::HashSet::<Vec<u8>>::new(); //~ ERROR a key of type `Vec<u8>`
        let list: Option<List> = None;
        TOTAL.load(SeqCst); //~ ERROR a `static`
        let raw = &n as *const usize; //~ ERROR keeping a raw pointer
    }
}
