//! A ring whose indices wrap around, with one slot to spare. Pushes share one lock, and pops another.

use std::collections::VecDeque;
use std::sync::Mutex;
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

#[object(spec = Bounded)]
#[invariant(self.slots.len() == abs.capacity + 1 && abs.items.len() <= abs.capacity && self.head < self.slots.len())]
#[invariant(self.tail == (self.head + abs.items.len()) % self.slots.len())]
#[invariant((0..abs.items.len()).all(|i| self.slots[(self.head + i) % self.slots.len()] == abs.items[i]))]
pub struct Ring {
    slots: Vec<AtomicU64>,
    head: AtomicUsize,
    tail: AtomicUsize,
    pushing: Mutex<()>,
    popping: Mutex<()>,
}

impl Ring {
    #[requires(capacity < 1 << 32)]
    pub fn new(capacity: usize) -> Self {
        Self {
            slots: (0..capacity + 1).map(|_| AtomicU64::new(0)).collect(),
            head: AtomicUsize::new(0),
            tail: AtomicUsize::new(0),
            pushing: Mutex::new(()),
            popping: Mutex::new(()),
        }
    }

    #[absolute]
    pub fn push(&self, value: u64) -> bool {
        let _pushing = self.pushing.lock().unwrap();
        let tail = self.tail.load(SeqCst);
        let next = (tail + 1) % self.slots.len();
        if next == self.head.load(SeqCst) {
            return false;
        }
        self.slots[tail].store(value, SeqCst);
        #[lin]
        self.tail.store(next, SeqCst);
        true
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let _popping = self.popping.lock().unwrap();
        let head = self.head.load(SeqCst);
        if head == self.tail.load(SeqCst) {
            return None;
        }
        let value = self.slots[head].load(SeqCst);
        #[lin]
        self.head.store((head + 1) % self.slots.len(), SeqCst);
        Some(value)
    }
}
