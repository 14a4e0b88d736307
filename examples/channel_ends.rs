//! A ring with a handle for each end. Each remembers the other's position, and looks again only when it must.

use std::cell::UnsafeCell;
use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Release};
use vislin::{basic, invariant, object, requires, spec};

pub struct Bounded<T> {
    items: VecDeque<T>,
    capacity: usize,
}

#[spec]
impl<T> Bounded<T> {
    pub fn channel(capacity: usize) -> Self {
        Self { items: VecDeque::new(), capacity }
    }
    pub fn send(&mut self, item: T) -> Result<(), T> {
        if self.items.len() == self.capacity {
            return Err(item);
        }
        self.items.push_back(item);
        Ok(())
    }
    pub fn receive(&mut self) -> Option<T> {
        self.items.pop_front()
    }
}

#[object(spec = Bounded<T>)]
#[invariant(abs.capacity == self.slots.len() && abs.capacity > 0)]
#[invariant(self.head + abs.items.len() == self.tail && self.tail <= self.head + self.slots.len())]
#[invariant((self.head..self.tail).all(|p| self.slots[p % self.slots.len()] == abs.items[p - self.head]))]
pub struct Ring<T> {
    slots: Box<[UnsafeCell<MaybeUninit<T>>]>,
    head: AtomicUsize,
    tail: AtomicUsize,
}

unsafe impl<T: Send> Sync for Ring<T> {}

#[invariant(self.tail == self.ring.tail)]
#[invariant(self.seen_head <= self.ring.head && self.tail <= self.seen_head + self.ring.slots.len())]
pub struct Sender<T> {
    ring: Arc<Ring<T>>,
    tail: usize,
    seen_head: usize,
}

#[invariant(self.head == self.ring.head)]
#[invariant(self.head <= self.seen_tail && self.seen_tail <= self.ring.tail)]
pub struct Receiver<T> {
    ring: Arc<Ring<T>>,
    head: usize,
    seen_tail: usize,
}

#[requires(capacity > 0)]
pub fn channel<T>(capacity: usize) -> (Sender<T>, Receiver<T>) {
    let slots = (0..capacity).map(|_| UnsafeCell::new(MaybeUninit::uninit())).collect();
    let ring = Arc::new(Ring { slots, head: AtomicUsize::new(0), tail: AtomicUsize::new(0) });
    (Sender { ring: ring.clone(), tail: 0, seen_head: 0 }, Receiver { ring, head: 0, seen_tail: 0 })
}

impl<T> Sender<T> {
    #[basic]
    pub fn send(&mut self, item: T) -> Result<(), T> {
        let capacity = self.ring.slots.len();
        if self.tail - self.seen_head == capacity {
            self.seen_head = self.ring.head.load(Acquire);
            if self.tail - self.seen_head == capacity {
                return Err(item);
            }
        }
        unsafe { (*self.ring.slots[self.tail % capacity].get()).write(item) };
        self.tail += 1;
        #[lin]
        self.ring.tail.store(self.tail, Release);
        Ok(())
    }
}

impl<T> Receiver<T> {
    #[basic]
    pub fn receive(&mut self) -> Option<T> {
        if self.head == self.seen_tail {
            self.seen_tail = self.ring.tail.load(Acquire);
            if self.head == self.seen_tail {
                return None;
            }
        }
        let item = unsafe { (*self.ring.slots[self.head % self.ring.slots.len()].get()).assume_init_read() };
        self.head += 1;
        self.ring.head.store(self.head, Release);
        Some(item)
    }
}
