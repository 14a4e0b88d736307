//! A node from `alloc_zeroed`, a mask that clears low bits, and a `wrapping_add` that is assumed not to wrap.

use std::alloc::{Layout, alloc_zeroed, handle_alloc_error};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::SeqCst};
use vislin::{absolute, object, requires, spec};

pub struct Laps {
    steps: usize,
    lap: usize,
}

#[spec]
impl Laps {
    pub fn new(lap: usize) -> Self {
        Self { steps: 0, lap }
    }
    pub fn step(&mut self) -> usize {
        self.steps += 1;
        self.steps
    }
    pub fn start_of_lap(&self) -> usize {
        self.steps - (self.steps & (self.lap - 1))
    }
}

struct Block {
    steps: AtomicUsize,
}

#[object(spec = Laps, assume_no_wrap)]
#[invariant(!self.block.is_null() && self.block.steps == abs.steps)]
#[invariant(self.lap == abs.lap && self.lap.is_power_of_two())]
pub struct Track {
    block: AtomicPtr<Block>,
    lap: usize,
}

impl Track {
    #[requires(lap.is_power_of_two())]
    pub fn new(lap: usize) -> Self {
        let layout = Layout::new::<Block>();
        assert!(layout.size() != 0);
        let block = unsafe { alloc_zeroed(layout) };
        if block.is_null() {
            handle_alloc_error(layout);
        }
        Self { block: AtomicPtr::new(block.cast()), lap }
    }

    #[absolute]
    pub fn step(&self) -> usize {
        unsafe { (*self.block.load(SeqCst)).steps.fetch_add(1, SeqCst).wrapping_add(1) }
    }

    #[absolute]
    pub fn start_of_lap(&self) -> usize {
        unsafe { (*self.block.load(SeqCst)).steps.load(SeqCst) & !(self.lap - 1) }
    }
}
