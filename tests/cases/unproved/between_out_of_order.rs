//! `between` takes its nodes in the order of the links.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, object, spec};

pub struct Height {
    height: usize,
}

#[spec]
impl Height {
    pub fn new() -> Self {
        Self { height: 0 }
    }
    pub fn grow(&mut self) {
        self.height += 1;
    }
    pub fn is_flat(&self) -> bool {
        self.height == 0
    }
}

struct Brick {
    below: Atomic<Brick>,
}

#[object(spec = Height)]
#[invariant(abs.is_flat() == self.top.is_null() && abs.height == chain(self.top).count())]
#[invariant(chain(self.top).skip(1).all(|brick| between(self.top, brick, self.top.below)))] //~ ERROR this clause is false
pub struct Tower {
    top: Atomic<Brick>,
}

impl Tower {
    pub fn new() -> Self {
        Self { top: Atomic::default() }
    }

    #[absolute]
    pub fn grow(&self) {
        let guard = &epoch::pin();
        loop {
            let top = self.top.load(SeqCst, guard);
            let brick = Owned::new(Brick { below: top.into() });
            if self.top.compare_exchange_weak(top, brick, SeqCst, SeqCst, guard).is_ok() {
                #[lin]
                break;
            }
        }
    }

    #[absolute]
    pub fn is_flat(&self) -> bool {
        #[lin]
        unsafe { self.top.load(SeqCst, &epoch::pin()).as_ref().is_none() }
    }
}
