//! A one-shot reply in a plain cell, behind a flag that is released and acquired.

use std::cell::UnsafeCell;
use std::hint::spin_loop;
use std::sync::atomic::{AtomicU8, Ordering};
use vislin::{absolute, object, spec};

pub struct Once {
    reply: Option<u64>,
}

#[spec]
impl Once {
    pub fn new() -> Self {
        Self { reply: None }
    }
    pub fn answer(&mut self, reply: u64) -> bool {
        let first = self.reply.is_none();
        if first {
            self.reply = Some(reply);
        }
        first
    }
    pub fn poll(&self) -> Option<u64> {
        self.reply
    }
}

const VACANT: u8 = 0;
const FILLING: u8 = 1;
const READY: u8 = 2;

#[object(spec = Once)]
#[invariant(self.stage <= READY)]
#[invariant(if self.stage == READY { abs.reply == Some(self.reply) } else { abs.reply.is_none() })]
pub struct ReplySlot {
    stage: AtomicU8,
    reply: UnsafeCell<u64>,
}

unsafe impl Sync for ReplySlot {}

impl ReplySlot {
    pub fn new() -> Self {
        Self { stage: AtomicU8::new(VACANT), reply: UnsafeCell::new(0) }
    }

    #[absolute]
    pub fn answer(&self, reply: u64) -> bool {
        if self.stage.compare_exchange(VACANT, FILLING, Ordering::Acquire, Ordering::Acquire).is_err() {
            while self.stage.load(Ordering::Acquire) != READY {
                spin_loop();
            }
            #[lin]
            return false;
        }
        unsafe { *self.reply.get() = reply };
        #[lin]
        self.stage.store(READY, Ordering::Release);
        true
    }

    #[absolute]
    pub fn poll(&self) -> Option<u64> {
        if self.stage.load(Ordering::Acquire) != READY {
            #[lin]
            return None;
        }
        #[lin]
        Some(unsafe { *self.reply.get() })
    }
}
