//! What `filter`'s closure does to the item must last. `main` panics.

#![allow(unused)]
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct S {
    left: Option<u64>,
}
#[spec]
impl S {
    pub fn new() -> Self {
        Self { left: Some(2) }
    }
    pub fn use_it(&self) -> bool {
        true
    }
}
#[object(spec = S)]
#[invariant(self.ttl.is_some() && self.ttl.unwrap() == 2)]
pub struct O {
    ttl: Mutex<Option<AtomicU64>>,
}
impl O {
    pub fn new() -> Self {
        Self { ttl: Mutex::new(Some(AtomicU64::new(2))) }
    }
    #[absolute]
    pub fn use_it(&self) -> bool {
        let mut g = self.ttl.lock().unwrap();
        *g = g.take().filter(|t| t.fetch_sub(1, SeqCst) > 1);
        #[lin]
        g.is_some()
    }
}
fn main() {
    let o = O::new();
    assert_eq!([o.use_it(), o.use_it()], [true, true]);
}
