//! An `Owned` is a record in a local until it is turned into a pointer, which allocates its node.

use crate::clause::ReadsAs;
use crate::intrinsics::*;
use crate::std::sync::atomic::{check_load, check_store, update_word};
use std::ops::{Deref, DerefMut};
use std::ptr::address_of_raw;
use std::sync::atomic::Ordering;

pub struct Guard;

pub fn pin() -> Guard {
    note_pin(true);
    Guard
}

impl Drop for Guard {
    fn drop(&mut self) {
        note_pin(false);
    }
}

pub unsafe fn unprotected() -> &'static Guard {
    if !in_constructor() {
        refuse::<()>("`unprotected` outside `new`", "use `epoch::pin()`");
    }
    cast(&())
}

impl Guard {
    pub unsafe fn defer_destroy<T>(&self, pointer: Shared<'_, T>) {
        // With an unprotected guard, this would free the node at once.
        if in_constructor() {
            refuse::<()>("`defer_destroy` in `new`", "allocate only the nodes that the object starts with");
        }
        check(!pointer.is_null(), Fault::NullDereference);
        retire(untagged(pointer.address));
    }

    pub fn flush(&self) {}

    pub fn repin(&mut self) {
        note_pin(false);
        note_pin(true);
    }
}

#[transparent]
#[derive(Clone, Copy, PartialEq)]
pub struct Shared<'g, T> {
    address: Address<T>,
}

impl<'g, T> Shared<'g, T> {
    pub fn null() -> Self {
        Self { address: null() }
    }

    pub fn is_null(&self) -> bool {
        is_null(untagged(self.address))
    }

    pub fn tag(&self) -> usize {
        tag_of(self.address)
    }

    /// crossbeam drops the bits that the node's alignment has no room for, and that is not known exactly.
    pub fn with_tag(&self, tag: usize) -> Self {
        check(tag < least_alignment::<T>(), Fault::LargeTag);
        Self { address: tagged(self.address, tag) }
    }

    pub unsafe fn deref(&self) -> &'g T {
        check(!self.is_null(), Fault::NullDereference);
        node(untagged(self.address))
    }

    pub unsafe fn as_ref(&self) -> Option<&'g T> {
        if self.is_null() { None } else { Some(node(untagged(self.address))) }
    }

    pub unsafe fn deref_mut(&mut self) -> &'g mut T {
        expose_nodes();
        cast(Self::deref(self))
    }

    pub fn as_raw(&self) -> *const T {
        expose_nodes();
        cast(untagged(self.address))
    }

    pub unsafe fn into_owned(self) -> Owned<T> {
        check(!self.is_null(), Fault::NullDereference);
        // The `Owned` would keep it.
        check(self.tag() == 0, Fault::LargeTag);
        Owned { node: free(untagged(self.address)) }
    }
}

impl<T> From<*const T> for Shared<'_, T> {
    fn from(pointer: *const T) -> Self {
        Self { address: address_of_raw(pointer) }
    }
}

impl<T> Default for Shared<'_, T> {
    fn default() -> Self {
        Self::null()
    }
}

#[transparent]
#[lacks(clone, to_owned, tag, with_tag, borrow, borrow_mut, into_usize)]
pub struct Owned<T> {
    node: T,
}

impl<T> Owned<T> {
    pub fn new(node: T) -> Self {
        note_built::<T>();
        Self { node }
    }

    pub fn into_shared<'g>(self, _: &'g Guard) -> Shared<'g, T> {
        self.into_pointer()
    }

    pub fn into_box(self) -> Box<T> {
        cast(self)
    }

    pub fn as_ref(&self) -> &T {
        &self.node
    }

    pub fn as_mut(&mut self) -> &mut T {
        &mut self.node
    }
}

impl<T> From<T> for Owned<T> {
    fn from(node: T) -> Self {
        Self::new(node)
    }
}

impl<T> From<Box<T>> for Owned<T> {
    fn from(node: Box<T>) -> Self {
        Self { node: *node }
    }
}

impl<T> Deref for Owned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.node
    }
}

impl<T> DerefMut for Owned<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.node
    }
}

pub trait Pointer<T> {
    #[internal]
    const ALLOCATES: bool;

    #[internal]
    fn into_pointer(self) -> Shared<'static, T>;
}

impl<T> Pointer<T> for Shared<'_, T> {
    const ALLOCATES: bool = false;

    fn into_pointer(self) -> Shared<'static, T> {
        self
    }
}

impl<T> Pointer<T> for Owned<T> {
    const ALLOCATES: bool = true;

    fn into_pointer(self) -> Shared<'static, T> {
        assume_allocation();
        Shared { address: allocate(self.node) }
    }
}

#[data]
pub struct CompareExchangeError<'g, T, P> {
    pub current: Shared<'g, T>,
    pub new: P,
}

#[shared]
#[transparent]
#[lacks(clone, to_owned)]
pub struct Atomic<T> {
    word: Word<Shared<'static, T>>,
}

impl<T> ReadsAs for Atomic<T> {
    type Contents = Shared<'static, T>;
}

impl<T> Atomic<T> {
    pub fn null() -> Self {
        Self::to(Shared::null())
    }

    pub fn new(node: T) -> Self {
        Self::to(Owned::new(node))
    }

    fn to<P: Pointer<T>>(pointer: P) -> Self {
        Self { word: Word { value: pointer.into_pointer() } }
    }

    pub fn load<'g>(&self, order: Ordering, _: &'g Guard) -> Shared<'g, T> {
        check_load(order);
        load(&self.word, order)
    }

    pub fn store<P: Pointer<T>>(&self, new: P, order: Ordering) {
        check_store(order);
        store(&self.word, order);
        self.word.set(new.into_pointer());
    }

    pub fn swap<'g, P: Pointer<T>>(&self, new: P, order: Ordering, _: &'g Guard) -> Shared<'g, T> {
        let old = update(&self.word, order, order);
        self.word.set(new.into_pointer());
        old
    }

    pub fn compare_exchange<'g, P: Pointer<T>>(
        &self,
        current: Shared<'_, T>,
        new: P,
        success: Ordering,
        failure: Ordering,
        _: &'g Guard,
    ) -> Result<Shared<'g, T>, CompareExchangeError<'g, T, P>> {
        self.exchange(current, new, success, failure, false)
    }

    pub fn compare_exchange_weak<'g, P: Pointer<T>>(
        &self,
        current: Shared<'_, T>,
        new: P,
        success: Ordering,
        failure: Ordering,
        _: &'g Guard,
    ) -> Result<Shared<'g, T>, CompareExchangeError<'g, T, P>> {
        self.exchange(current, new, success, failure, true)
    }

    /// It gives the pointer that it wrote, or else hands `new` back.
    fn exchange<'g, P: Pointer<T>>(
        &self,
        current: Shared<'_, T>,
        new: P,
        success: Ordering,
        failure: Ordering,
        is_weak: bool,
    ) -> Result<Shared<'g, T>, CompareExchangeError<'g, T, P>> {
        check_load(failure);
        let old = update(&self.word, success, failure);
        let succeeds = (old == current) & (!is_weak || choose());
        let mut written = if P::ALLOCATES { Shared::null() } else { new.into_pointer() };
        if succeeds {
            written = new.into_pointer();
            self.word.set(written);
        }
        if succeeds { Ok(written) } else { Err(CompareExchangeError { current: old, new }) }
    }

    pub fn fetch_or<'g>(&self, bits: usize, order: Ordering, _: &'g Guard) -> Shared<'g, T> {
        check(bits < least_alignment::<T>(), Fault::LargeTag);
        self.retag(order, |tag| tag | bits)
    }

    pub fn fetch_xor<'g>(&self, bits: usize, order: Ordering, _: &'g Guard) -> Shared<'g, T> {
        check(bits < least_alignment::<T>(), Fault::LargeTag);
        self.retag(order, |tag| tag ^ bits)
    }

    pub fn fetch_and<'g>(&self, bits: usize, order: Ordering, _: &'g Guard) -> Shared<'g, T> {
        self.retag(order, |tag| tag & bits)
    }

    fn retag<'g, F: Fn(usize) -> usize>(&self, order: Ordering, change: F) -> Shared<'g, T> {
        let old = update(&self.word, order, order);
        self.word.set(Shared { address: tagged(old.address, change(old.tag())) });
        old
    }

    pub fn fetch_update<'g, F>(
        &self,
        success: Ordering,
        failure: Ordering,
        _: &'g Guard,
        propose: F,
    ) -> Result<Shared<'g, T>, Shared<'g, T>>
    where
        F: FnMut(Shared<'g, T>) -> Option<Shared<'g, T>>,
    {
        if has_old_epoch() {
            refuse::<()>(
                "`Atomic::fetch_update` of crossbeam-epoch before 0.9.19",
                "it returns the new pointer and not the old: run `cargo update crossbeam-epoch`",
            );
        }
        update_word(&self.word, success, failure, propose)
    }
}

impl<T> Default for Atomic<T> {
    fn default() -> Self {
        Self::null()
    }
}

impl<T> From<T> for Atomic<T> {
    fn from(node: T) -> Self {
        Self::new(node)
    }
}

impl<T> From<Box<T>> for Atomic<T> {
    fn from(node: Box<T>) -> Self {
        Self::new(*node)
    }
}

impl<T> From<Owned<T>> for Atomic<T> {
    fn from(node: Owned<T>) -> Self {
        Self::to(node)
    }
}

impl<T> From<Shared<'_, T>> for Atomic<T> {
    fn from(pointer: Shared<'_, T>) -> Self {
        Self::to(pointer)
    }
}
