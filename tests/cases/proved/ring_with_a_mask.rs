//! A ring of a power of two. Its counters wrap around at 32 bits, and a mask makes indices of them.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::SeqCst};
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

#[object(spec = Bounded)]
#[invariant(self.slots.len() == abs.capacity && abs.items.len() <= abs.capacity && abs.capacity <= 1 << 31)]
#[invariant(self.slots.len().is_power_of_two() && self.mask == self.slots.len() - 1)]
#[invariant(self.tail == (self.head + abs.items.len()) as u32)]
#[invariant((0..abs.items.len()).all(|i| self.slots[(self.head + i) & self.mask] == abs.items[i]))]
pub struct Ring {
    slots: Vec<AtomicU64>,
    mask: u32,
    head: AtomicU32,
    tail: AtomicU32,
    pushing: Mutex<()>,
    popping: Mutex<()>,
}

impl Ring {
    #[requires(capacity.is_power_of_two() && capacity <= 1 << 31)]
    pub fn new(capacity: usize) -> Self {
        Self {
            slots: (0..capacity).map(|_| AtomicU64::new(0)).collect(),
            mask: capacity as u32 - 1,
            head: AtomicU32::new(0),
            tail: AtomicU32::new(0),
            pushing: Mutex::new(()),
            popping: Mutex::new(()),
        }
    }

    #[absolute]
    pub fn push(&self, value: u64) -> bool {
        let _pushing = self.pushing.lock().unwrap();
        let tail = self.tail.load(SeqCst);
        if tail.wrapping_sub(self.head.load(SeqCst)) > self.mask {
            return false;
        }
        self.slots[(tail & self.mask) as usize].store(value, SeqCst);
        #[lin]
        self.tail.store(tail.wrapping_add(1), SeqCst);
        true
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let _popping = self.popping.lock().unwrap();
        let head = self.head.load(SeqCst);
        if head == self.tail.load(SeqCst) {
            return None;
        }
        let value = self.slots[(head & self.mask) as usize].load(SeqCst);
        #[lin]
        self.head.store(head.wrapping_add(1), SeqCst);
        Some(value)
    }
}
