//! Vyukov's bounded MPMC ring. As in crossbeam's ArrayQueue, "full" and "empty" are confirmed against the
//! other index: without that the original is not linearizable.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use vislin::{absolute, object, requires, spec};

pub struct Bounded {
    items: VecDeque<u64>,
    capacity: usize,
}

#[spec]
impl Bounded {
    pub fn new(capacity: usize) -> Self {
        Self { items: VecDeque::new(), capacity }
    }
    pub fn push(&mut self, value: u64) -> bool {
        if self.items.len() == self.capacity {
            return false;
        }
        self.items.push_back(value);
        true
    }
    pub fn pop(&mut self) -> Option<u64> {
        self.items.pop_front()
    }
}

struct Slot {
    stamp: AtomicUsize,
    value: AtomicU64,
}

#[object(spec = Bounded)]
#[invariant(self.slots.len() >= 2 && abs.capacity == self.slots.len())]
#[invariant(self.head + abs.items.len() == self.tail && abs.items.len() <= abs.capacity)]
#[invariant((self.head..self.tail).all(|p| self.slots[p % self.slots.len()].stamp == p
    || self.slots[p % self.slots.len()].stamp == p + 1 && self.slots[p % self.slots.len()].value == abs.items[p - self.head]))]
#[invariant((self.tail..self.head + self.slots.len()).all(|p| self.slots[p % self.slots.len()].stamp == p
    || self.slots[p % self.slots.len()].stamp + self.slots.len() == p + 1))]
pub struct VyukovRing {
    slots: Vec<Slot>,
    head: AtomicUsize,
    tail: AtomicUsize,
}

impl VyukovRing {
    #[requires(capacity >= 2)]
    pub fn new(capacity: usize) -> Self {
        let slots =
            (0..capacity).map(|i| Slot { stamp: AtomicUsize::new(i), value: AtomicU64::new(0) }).collect();
        Self { slots, head: AtomicUsize::new(0), tail: AtomicUsize::new(0) }
    }

    #[absolute]
    pub fn push(&self, value: u64) -> bool {
        loop {
            let tail = self.tail.load(SeqCst);
            let slot = &self.slots[tail % self.slots.len()];
            let stamp = slot.stamp.load(SeqCst);
            if stamp == tail {
                #[lin]
                if self.tail.compare_exchange_weak(tail, tail + 1, SeqCst, SeqCst).is_ok() {
                    #[invariant(slot.stamp == tail && self.head <= tail && abs.items[tail - self.head] == value)]
                    slot.value.store(value, SeqCst);
                    slot.stamp.store(tail + 1, SeqCst);
                    return true;
                }
            } else if stamp < tail && self.head.load(SeqCst) + self.slots.len() == tail {
                #[lin]
                return false;
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        loop {
            let head = self.head.load(SeqCst);
            let slot = &self.slots[head % self.slots.len()];
            let stamp = slot.stamp.load(SeqCst);
            if stamp == head + 1 {
                #[lin]
                if self.head.compare_exchange_weak(head, head + 1, SeqCst, SeqCst).is_ok() {
                    #[invariant(slot.stamp == head + 1 && self.tail <= head + self.slots.len())]
                    let value = slot.value.load(SeqCst);
                    slot.stamp.store(head + self.slots.len(), SeqCst);
                    return Some(value);
                }
            } else if stamp <= head && self.tail.load(SeqCst) == head {
                #[lin]
                return None;
            }
        }
    }
}
