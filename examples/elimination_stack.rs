//! A Treiber stack with one elimination slot. A push that loses its race offers its value, and a pop that loses may take it.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Lifo {
    items: Vec<u32>,
}

#[spec]
impl Lifo {
    pub fn new() -> Self {
        Self { items: Vec::new() }
    }
    pub fn push(&mut self, value: u32) {
        self.items.push(value);
    }
    pub fn pop(&mut self) -> Option<u32> {
        self.items.pop()
    }
}

struct Node {
    value: u32,
    next: Atomic<Node>,
}

const EMPTY: u64 = 0;
const TAKEN: u64 = 1;
/// An offer is the value plus this.
const OFFER: u64 = 2;

#[object(spec = Lifo)]
#[invariant(chain(self.top).map(|n| n.value).eq(abs.items.iter().rev()))]
#[invariant(self.slot < OFFER || waiting(self.slot).any(|o| o.is(push) && o.value + OFFER == self.slot))]
pub struct EliminationStack {
    top: Atomic<Node>,
    slot: AtomicU64,
}

impl EliminationStack {
    pub fn new() -> Self {
        Self { top: Atomic::null(), slot: AtomicU64::new(EMPTY) }
    }

    #[absolute]
    pub fn push(&self, value: u32) {
        let guard = &epoch::pin();
        let mut node = Owned::new(Node { value, next: Atomic::null() });
        loop {
            let top = self.top.load(SeqCst, guard);
            node.next.store(top, SeqCst);
            match self.top.compare_exchange(top, node, SeqCst, SeqCst, guard) {
                #[lin]
                Ok(_) => return,
                Err(lost) => node = lost.new,
            }
            if self.slot.compare_exchange(EMPTY, value as u64 + OFFER, SeqCst, SeqCst).is_ok() {
                std::hint::spin_loop();
                // If it was taken, this push took effect in that pop's exchange, just before the pop.
                #[invariant(was_helped(()) == (self.slot == TAKEN))]
                if self.slot.swap(EMPTY, SeqCst) == TAKEN {
                    return;
                }
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u32> {
        let guard = &epoch::pin();
        loop {
            let top = self.top.load(SeqCst, guard);
            let Some(node) = (unsafe { top.as_ref() }) else {
                #[lin]
                return None;
            };
            let next = node.next.load(SeqCst, guard);
            #[lin]
            if self.top.compare_exchange(top, next, SeqCst, SeqCst, guard).is_ok() {
                unsafe { guard.defer_destroy(top) };
                return Some(node.value);
            }
            let offer = self.slot.load(SeqCst);
            #[lin(after = self.slot)]
            if offer >= OFFER && self.slot.compare_exchange(offer, TAKEN, SeqCst, SeqCst).is_ok() {
                return Some((offer - OFFER) as u32);
            }
        }
    }
}
