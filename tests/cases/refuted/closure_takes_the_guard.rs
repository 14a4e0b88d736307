//! A closure that moves out of an enum captures all of it, and so drops the guard.
//! In edition 2018 the same holds of a tuple. `main` counts short.

#![allow(unused)]
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct S {
    n: u64,
}
#[spec]
impl S {
    pub fn new() -> Self {
        S { n: 0 }
    }
    pub fn next(&mut self) -> u64 {
        self.n += 1;
        self.n
    }
}
#[object(spec = S)]
#[invariant(abs.n == self.n)]
pub struct C {
    lock: Mutex<()>,
    n: AtomicU64,
}
impl C {
    pub fn new() -> Self {
        C { lock: Mutex::new(()), n: AtomicU64::new(0) }
    }
    #[absolute]
    pub fn next(&self) -> u64 {
        let held = Some((self.lock.lock().unwrap(), Vec::<u64>::new()));
        let discard = || {
            if let Some((_, scratch)) = held {
                drop(scratch)
            }
        };
        discard();
        let n = self.n.load(SeqCst) + 1;
        #[lin]
        self.n.store(n, SeqCst);
        n
    }
}
fn main() {
    let c = C::new();
    std::thread::scope(|s| {
        for _ in 0..4 {
            s.spawn(|| {
                for _ in 0..500_000 {
                    c.next();
                }
            });
        }
    });
    println!("{} (should be 2000001)", c.next());
}
