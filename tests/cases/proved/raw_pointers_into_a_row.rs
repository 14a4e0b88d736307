//! A row behind a lock is shifted through raw pointers, and its oldest item leaves through a `MaybeUninit`.

use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::ptr::NonNull;
use std::sync::Mutex;
use std::sync::atomic::{Ordering::SeqCst, compiler_fence};
use vislin::{absolute, object, spec};

pub struct Recent {
    row: [u8; 3],
}

#[spec]
impl Recent {
    pub fn new() -> Self {
        Self { row: [0; 3] }
    }
    pub fn shift(&mut self, item: u8) -> u8 {
        let oldest = self.row[2];
        self.row = [item, self.row[0], self.row[1]];
        oldest
    }
}

#[object(spec = Recent)]
#[invariant(abs.row == self.row)]
pub struct Shifter {
    turn: Mutex<()>,
    row: UnsafeCell<[u8; 3]>,
}

unsafe impl Sync for Shifter {}

impl Shifter {
    pub fn new() -> Self {
        Self { turn: Mutex::new(()), row: UnsafeCell::new([0; 3]) }
    }

    #[absolute]
    pub fn shift(&self, item: u8) -> u8 {
        #[lin]
        let _turn = self.turn.lock().unwrap();
        let mut oldest = MaybeUninit::<u8>::uninit();
        unsafe {
            let last = (*self.row.get()).as_mut_ptr().offset(2);
            oldest.write(*last);
            *last = *last.offset(-1);
            compiler_fence(SeqCst);
            *last.sub(1) = *last.sub(2);
            *NonNull::new_unchecked(last.sub(2)).as_ptr() = item;
            oldest.assume_init()
        }
    }
}
