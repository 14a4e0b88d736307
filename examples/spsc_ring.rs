//! A ring for one producer and one consumer, of any capacity. A lock on each end keeps it to one of each.
//!
//! It is only basic: one side may find the ring full while the other finds it empty.

use std::cell::UnsafeCell;
use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use vislin::{basic, object, requires, spec};

pub struct Bounded<T> {
    items: VecDeque<T>,
    capacity: usize,
}

#[spec]
impl<T> Bounded<T> {
    pub fn new(capacity: usize) -> Self {
        Self { items: VecDeque::new(), capacity }
    }
    pub fn push(&mut self, item: T) -> Result<(), T> {
        if self.items.len() == self.capacity {
            return Err(item);
        }
        self.items.push_back(item);
        Ok(())
    }
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop_front()
    }
}

#[object(spec = Bounded<T>)]
#[invariant(abs.capacity == self.slots.len() && abs.capacity > 0)]
#[invariant(self.head + abs.items.len() == self.tail && self.tail <= self.head + self.slots.len())]
#[invariant((self.head..self.tail).all(|p| self.slots[p % self.slots.len()] == abs.items[p - self.head]))]
pub struct SpscRing<T> {
    slots: Box<[UnsafeCell<MaybeUninit<T>>]>,
    head: AtomicUsize,
    tail: AtomicUsize,
    producer: Mutex<()>,
    consumer: Mutex<()>,
}

unsafe impl<T: Send> Sync for SpscRing<T> {}

impl<T> SpscRing<T> {
    #[requires(capacity > 0)]
    pub fn new(capacity: usize) -> Self {
        Self {
            slots: (0..capacity).map(|_| UnsafeCell::new(MaybeUninit::uninit())).collect(),
            head: AtomicUsize::new(0),
            tail: AtomicUsize::new(0),
            producer: Mutex::new(()),
            consumer: Mutex::new(()),
        }
    }

    #[basic]
    pub fn push(&self, item: T) -> Result<(), T> {
        let _producer = self.producer.lock().unwrap();
        let tail = self.tail.load(Relaxed);
        if tail - self.head.load(Acquire) == self.slots.len() {
            return Err(item);
        }
        unsafe { (*self.slots[tail % self.slots.len()].get()).write(item) };
        #[lin]
        self.tail.store(tail + 1, Release);
        Ok(())
    }

    #[basic]
    pub fn pop(&self) -> Option<T> {
        let _consumer = self.consumer.lock().unwrap();
        let head = self.head.load(Relaxed);
        if self.tail.load(Acquire) == head {
            return None;
        }
        let item = unsafe { (*self.slots[head % self.slots.len()].get()).assume_init_read() };
        #[lin]
        self.head.store(head + 1, Release);
        Some(item)
    }
}
