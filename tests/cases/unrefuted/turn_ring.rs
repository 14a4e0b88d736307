//! A ring with a turn number in each slot. It looks at the other end before it says full or empty.

use std::cell::UnsafeCell;
use std::collections::VecDeque;
use std::sync::atomic::{
    AtomicUsize,
    Ordering::{Acquire, Relaxed, Release, SeqCst},
};
use vislin::{absolute, object, spec};

const CAP: usize = 2;

pub struct Bounded {
    items: VecDeque<u64>,
}

#[spec]
impl Bounded {
    pub fn new() -> Self {
        Self { items: VecDeque::new() }
    }
    pub fn push(&mut self, item: u64) -> bool {
        let room = self.items.len() < CAP;
        if room {
            self.items.push_back(item);
        }
        room
    }
    pub fn pop(&mut self) -> Option<u64> {
        self.items.pop_front()
    }
}

#[object(spec = Bounded, assume_sc)]
#[invariant(self.head + abs.items.len() == self.tail && abs.items.len() <= CAP)]
pub struct TurnRing {
    head: AtomicUsize,
    tail: AtomicUsize,
    turns: [AtomicUsize; CAP],
    items: [UnsafeCell<u64>; CAP],
}

unsafe impl Sync for TurnRing {}

impl TurnRing {
    pub fn new() -> Self {
        let turns = std::array::from_fn(|i| AtomicUsize::new(i));
        let items = std::array::from_fn(|_| UnsafeCell::new(0));
        Self { head: AtomicUsize::new(0), tail: AtomicUsize::new(0), turns, items }
    }

    #[absolute]
    pub fn push(&self, item: u64) -> bool {
        loop {
            let at = self.tail.load(SeqCst);
            let turn = self.turns[at % CAP].load(Acquire);
            if turn < at && self.head.load(SeqCst) + CAP == at {
                #[lin]
                return false;
            }
            #[lin]
            if turn == at && self.tail.compare_exchange(at, at + 1, SeqCst, Relaxed).is_ok() {
                unsafe { *self.items[at % CAP].get() = item };
                self.turns[at % CAP].store(at + 1, Release);
                return true;
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        loop {
            let at = self.head.load(SeqCst);
            let turn = self.turns[at % CAP].load(Acquire);
            if turn <= at && self.tail.load(SeqCst) == at {
                #[lin]
                return None;
            }
            #[lin]
            if turn == at + 1 && self.head.compare_exchange(at, at + 1, SeqCst, Relaxed).is_ok() {
                let item = unsafe { *self.items[at % CAP].get() };
                self.turns[at % CAP].store(at + CAP, Release);
                return Some(item);
            }
        }
    }
}
