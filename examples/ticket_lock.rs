//! A ticket lock around a counter that is read and then written.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Count {
    value: u64,
}

#[spec]
impl Count {
    pub fn new() -> Self {
        Self { value: 0 }
    }
    pub fn increment(&mut self) -> u64 {
        self.value += 1;
        self.value
    }
    pub fn get(&self) -> u64 {
        self.value
    }
}

#[object(spec = Count)]
#[invariant(abs.value == self.value)]
#[invariant(self.serving <= self.next)]
pub struct TicketCounter {
    next: AtomicU64,
    serving: AtomicU64,
    value: AtomicU64,
}

impl TicketCounter {
    pub fn new() -> Self {
        Self { next: AtomicU64::new(0), serving: AtomicU64::new(0), value: AtomicU64::new(0) }
    }

    fn lock(&self) -> u64 {
        let ticket = self.next.fetch_add(1, SeqCst);
        while self.serving.load(SeqCst) != ticket {
            std::hint::spin_loop();
        }
        ticket
    }

    fn unlock(&self, ticket: u64) {
        self.serving.store(ticket + 1, SeqCst);
    }

    #[absolute]
    pub fn increment(&self) -> u64 {
        let ticket = self.lock();
        let value = self.value.load(SeqCst) + 1;
        #[lin]
        self.value.store(value, SeqCst);
        self.unlock(ticket);
        value
    }

    #[absolute]
    pub fn get(&self) -> u64 {
        let ticket = self.lock();
        #[lin]
        let value = self.value.load(SeqCst);
        self.unlock(ticket);
        value
    }
}
