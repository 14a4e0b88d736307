//! An elimination stack the other way round, with several slots: a pop asks, and a push that loses its race answers.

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
const ASKED: u64 = 1;
/// An answer is the value plus this.
const ANSWER: u64 = 2;
const SLOTS: usize = 4;

#[object(spec = Lifo)]
#[invariant(chain(self.top).map(|n| n.value).eq(abs.items.iter().rev()))]
#[invariant((0..SLOTS).all(|i| self.slots[i] != ASKED || waiting(self.slots[i]).any(|o| o.is(pop))))]
pub struct EliminationStack {
    top: Atomic<Node>,
    slots: [AtomicU64; SLOTS],
}

impl EliminationStack {
    pub fn new() -> Self {
        Self { top: Atomic::null(), slots: std::array::from_fn(|_| AtomicU64::new(EMPTY)) }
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
            let slot = &self.slots[value as usize % SLOTS];
            #[lin(before = slot)]
            if slot.compare_exchange(ASKED, value as u64 + ANSWER, SeqCst, SeqCst).is_ok() {
                return;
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
            let slot = &self.slots[node.value as usize % SLOTS];
            if slot.compare_exchange(EMPTY, ASKED, SeqCst, SeqCst).is_ok() {
                #[invariant(slot == ASKED || slot >= ANSWER && was_helped(Some((slot - ANSWER) as u32)))]
                let answer = slot.swap(EMPTY, SeqCst);
                if answer != ASKED {
                    return Some((answer - ANSWER) as u32);
                }
            }
        }
    }
}
