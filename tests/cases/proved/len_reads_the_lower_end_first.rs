//! A mend of `refuted/len_underflows.rs`: `len` overlooks each `receive` after its first read.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, spec};

pub struct Backlog {
    waiting: u64,
}

#[spec]
impl Backlog {
    pub fn new() -> Self {
        Self { waiting: 0 }
    }
    pub fn send(&mut self) {
        self.waiting += 1;
    }
    pub fn receive(&mut self) -> bool {
        let any = self.waiting > 0;
        if any {
            self.waiting -= 1;
        }
        any
    }
    pub fn len(&self) -> u64 {
        self.waiting
    }
}

#[object(spec = Backlog)]
#[invariant(abs.waiting + self.received == self.sent)]
pub struct Tickets {
    sent: AtomicU64,
    received: AtomicU64,
}

impl Tickets {
    pub fn new() -> Self {
        Self { sent: AtomicU64::new(0), received: AtomicU64::new(0) }
    }

    #[absolute]
    pub fn send(&self) {
        #[lin]
        self.sent.fetch_add(1, SeqCst);
    }

    #[absolute]
    pub fn receive(&self) -> bool {
        loop {
            let received = self.received.load(SeqCst);
            if received == self.sent.load(SeqCst) {
                #[lin]
                return false;
            }
            #[lin]
            if self.received.compare_exchange(received, received + 1, SeqCst, SeqCst).is_ok() {
                return true;
            }
        }
    }

    #[monotonic]
    pub fn len(&self) -> u64 {
        let received = self.received.load(SeqCst);
        #[invariant(view.waiting + received == self.sent)]
        let sent = self.sent.load(SeqCst);
        sent - received
    }
}
