//! Vyukov's ring with its usual orderings: only the stamps acquire and release.

use std::cell::UnsafeCell;
use std::collections::VecDeque;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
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
    value: UnsafeCell<u64>,
}

#[object(spec = Bounded, assume_fresh)]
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

unsafe impl Sync for VyukovRing {}

impl VyukovRing {
    #[requires(capacity >= 2)]
    pub fn new(capacity: usize) -> Self {
        let slots =
            (0..capacity).map(|i| Slot { stamp: AtomicUsize::new(i), value: UnsafeCell::new(0) }).collect();
        Self { slots, head: AtomicUsize::new(0), tail: AtomicUsize::new(0) }
    }

    #[absolute]
    pub fn push(&self, value: u64) -> bool {
        loop {
            let tail = self.tail.load(Relaxed);
            let slot = &self.slots[tail % self.slots.len()];
            let stamp = slot.stamp.load(Acquire);
            if stamp == tail {
                #[lin]
                if self.tail.compare_exchange_weak(tail, tail + 1, Relaxed, Relaxed).is_ok() {
                    #[invariant(slot.stamp == tail && self.head <= tail && abs.items[tail - self.head] == value)]
                    unsafe { *slot.value.get() = value };
                    slot.stamp.store(tail + 1, Release);
                    return true;
                }
            } else if stamp < tail && self.head.load(Relaxed) + self.slots.len() == tail {
                #[lin]
                return false;
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        loop {
            let head = self.head.load(Relaxed);
            let slot = &self.slots[head % self.slots.len()];
            let stamp = slot.stamp.load(Acquire);
            if stamp == head + 1 {
                #[lin]
                if self.head.compare_exchange_weak(head, head + 1, Relaxed, Relaxed).is_ok() {
                    #[invariant(slot.stamp == head + 1 && self.tail <= head + self.slots.len())]
                    let value = unsafe { *slot.value.get() };
                    slot.stamp.store(head + self.slots.len(), Release);
                    return Some(value);
                }
            } else if stamp <= head && self.tail.load(Relaxed) == head {
                #[lin]
                return None;
            }
        }
    }
}
