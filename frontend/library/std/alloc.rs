//! Only nodes can be allocated by hand, and only zeroed.

use crate::intrinsics::*;
use crate::std::ptr::{Aim, aimed};

#[transparent]
#[derive(Clone, Copy)]
pub struct Layout {
    kind_of_node: usize,
}

impl Layout {
    pub fn new<T>() -> Self {
        Self { kind_of_node: kind_of_node::<T>() }
    }

    pub fn size(&self) -> usize {
        some_size()
    }
}

pub unsafe fn alloc_zeroed(layout: Layout) -> *mut u8 {
    assume_allocation();
    aimed(Aim::Bytes(allocate_zeroed(layout.kind_of_node), layout.kind_of_node))
}

pub fn handle_alloc_error(_layout: Layout) -> ! {
    fail(Fault::Unreachable)
}
