//! Handles that borrow the object by `&mut`, beside methods that have it to themselves.

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use vislin::{absolute, object, spec};

pub struct Letter {
    text: u64,
    is_there: bool,
}

#[spec]
impl Letter {
    pub fn new() -> Self {
        Self { text: 0, is_there: false }
    }
    pub fn split(&self) {}
    pub fn clear(&mut self) {
        self.is_there = false;
    }
    pub fn post(&mut self, text: u64) -> bool {
        if !self.is_there {
            self.text = text;
        }
        !std::mem::replace(&mut self.is_there, true)
    }
    pub fn collect(&mut self) -> Option<u64> {
        std::mem::replace(&mut self.is_there, false).then_some(self.text)
    }
    pub fn leave(&self) {}
}

#[object(spec = Letter)]
#[invariant(abs.is_there == self.is_full && (!self.is_full || abs.text == self.text))]
pub struct Mailbox {
    is_full: AtomicBool,
    text: UnsafeCell<u64>,
}

unsafe impl Sync for Mailbox {}

pub struct Writer<'a>(&'a Mailbox);
pub struct Reader<'a>(&'a Mailbox);

impl Mailbox {
    pub fn new() -> Self {
        Self { is_full: AtomicBool::new(false), text: UnsafeCell::new(0) }
    }

    #[absolute]
    pub fn split(&mut self) -> (Writer<'_>, Reader<'_>) {
        (Writer(self), Reader(self))
    }

    #[absolute]
    pub fn clear(&mut self) {
        self.is_full.store(false, SeqCst);
    }
}

impl Writer<'_> {
    #[absolute]
    pub fn post(&mut self, text: u64) -> bool {
        if self.0.is_full.load(SeqCst) {
            return false;
        }
        unsafe { *self.0.text.get() = text };
        #[lin]
        self.0.is_full.store(true, SeqCst);
        true
    }

    #[absolute]
    pub fn leave(self) {}
}

impl Reader<'_> {
    #[absolute]
    pub fn collect(&mut self) -> Option<u64> {
        if !self.0.is_full.load(SeqCst) {
            return None;
        }
        let text = unsafe { *self.0.text.get() };
        self.0.is_full.store(false, SeqCst);
        Some(text)
    }
}
