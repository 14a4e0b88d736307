//! An array's length comes from its type, through a const parameter, a constant or an alias.

use crossbeam_utils::CachePadded;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use vislin::{absolute, object, requires, spec};

const PAIR: usize = 1 << 1;
type Cell = CachePadded<AtomicU32>;

pub struct Registers<const N: usize> {
    main: [u32; N],
    spare: [u32; PAIR],
}

#[spec]
impl<const N: usize> Registers<N> {
    pub fn new() -> Self {
        Self { main: [0; N], spare: [7, 7] }
    }
    pub fn swap(&mut self, index: usize, value: u32) -> u32 {
        std::mem::replace(&mut self.main[index % N], value)
    }
    pub fn spare(&self, second: bool) -> u32 {
        self.spare[second as usize]
    }
}

#[object(spec = Registers<N>)]
#[invariant(N > 0 && abs.main == self.main && abs.spare == self.spare)]
pub struct Bank<const N: usize> {
    main: [Cell; N],
    spare: [AtomicU32; PAIR],
}

impl<const N: usize> Bank<N> {
    #[requires(N > 0)]
    pub fn new() -> Self {
        Self { main: std::array::from_fn(|_| Cell::default()), spare: [const { AtomicU32::new(7) }; PAIR] }
    }

    #[absolute]
    pub fn swap(&self, index: usize, value: u32) -> u32 {
        #[lin]
        self.main[index % self.main.len()].swap(value, SeqCst)
    }

    #[absolute]
    pub fn spare(&self, second: bool) -> u32 {
        #[lin]
        self.spare[usize::from(second)].load(SeqCst)
    }
}
