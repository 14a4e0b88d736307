//! A method and its specification must take and return the same plain data.

use crossbeam_epoch::{Atomic, Guard, Shared};
use vislin::{absolute, monotonic, object, spec};

pub struct Model {}

#[spec]
impl Model {
    pub fn new() -> Self {
        Self {}
    }
    pub fn narrow(&self, value: u32) {}
    pub fn silent(&self) {}
    pub fn changing(&mut self) {}
    pub fn pointer(&self) {}
    pub fn output(&self) {}
    pub fn generic(&self) {}
}

pub struct Node {}

#[object(spec = Model)]
pub struct Thing {
    head: Atomic<Node>,
}

impl Thing {
    pub fn new() -> Self {
        Self { head: Atomic::null() }
    }

    #[absolute]
    pub fn narrow(&self, value: u8) {} //~ ERROR takes `(u8)`, but its specification takes `(u32)`

    #[absolute]
    pub fn silent(&self) -> bool { true } //~ ERROR returns `bool`, but its specification returns `()`

    #[monotonic]
    pub fn changing(&self) {} //~ ERROR its specification takes `&mut self`

    #[absolute]
    pub fn missing(&self) {} //~ ERROR has no `missing`

    #[absolute]
    pub fn pointer<'g>(&self, _: &'g Guard) -> Shared<'g, Node> { Shared::null() } //~ ERROR in a result

    #[absolute]
    pub fn output(&self, into: &mut u8) {} //~ ERROR in a parameter

    #[absolute]
    pub fn generic<T: Ord>(&self) {} //~ ERROR the generic parameter `T`
}
