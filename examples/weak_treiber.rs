//! A Treiber stack with weak orderings, whose items the collector does not drop.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::mem::ManuallyDrop;
use std::ptr;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use vislin::{absolute, object, spec};

pub struct Pile<T> {
    items: Vec<T>,
}

#[spec]
impl<T> Pile<T> {
    pub fn new() -> Self {
        Self { items: Vec::new() }
    }
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }
}

struct Layer<T> {
    item: ManuallyDrop<T>,
    under: Atomic<Layer<T>>,
}

#[object(spec = Pile<T>)]
#[invariant(chain(self.top).map(|n| n.item).eq(abs.items.iter().rev()))]
pub struct EpochPile<T> {
    top: Atomic<Layer<T>>,
}

impl<T> EpochPile<T> {
    pub fn new() -> Self {
        Self { top: Atomic::null() }
    }

    #[absolute]
    pub fn push(&self, item: T) {
        let guard = &epoch::pin();
        let mut layer = Owned::new(Layer { item: ManuallyDrop::new(item), under: Atomic::null() });
        loop {
            let top = self.top.load(Relaxed, guard);
            layer.under.store(top, Relaxed);
            match self.top.compare_exchange(top, layer, Release, Relaxed, guard) {
                #[lin]
                Ok(_) => return,
                Err(refused) => layer = refused.new,
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<T> {
        let guard = &epoch::pin();
        loop {
            let top = self.top.load(Acquire, guard);
            let Some(layer) = (unsafe { top.as_ref() }) else {
                #[lin]
                return None;
            };
            let under = layer.under.load(Relaxed, guard);
            #[lin]
            if self.top.compare_exchange(top, under, Relaxed, Relaxed, guard).is_ok() {
                let item = unsafe { ptr::read(&layer.item) };
                unsafe { guard.defer_destroy(top) };
                return Some(ManuallyDrop::into_inner(item));
            }
        }
    }
}
