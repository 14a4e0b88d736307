use crate::intrinsics::*;
use crate::std::vec::{IntoIter, gather};
use std::ops::{Deref, DerefMut};

#[plain]
#[transparent]
#[lacks(borrow, borrow_mut, assume_init, downcast, partial_cmp)]
#[derive(Clone, PartialEq, PartialOrd, Ord, Hash)]
pub struct Box<T> {
    value: T,
}

impl<T> Box<T> {
    pub fn new(value: T) -> Self {
        assume_allocation();
        note_built::<T>();
        Self { value }
    }

    /// Only now does it become a node.
    pub fn into_raw(this: Self) -> *mut T {
        cast(allocate(this.value))
    }

    /// A `Box` is the only way to its contents, so any later use of the pointer is as bad as one after the drop.
    pub unsafe fn from_raw(pointer: *mut T) -> Self {
        check(!pointer.is_null(), Fault::NullDereference);
        Self { value: free(std::ptr::address_of_raw(pointer)) }
    }
}

impl<T> Box<[T]> {
    pub fn into_vec(self) -> Vec<T> {
        cast(self)
    }
}

impl<T> Deref for Box<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Box<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T> AsRef<T> for Box<T> {
    fn as_ref(&self) -> &T {
        &self.value
    }
}

impl<T> AsMut<T> for Box<T> {
    fn as_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Default> Default for Box<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> Default for Box<[T]> {
    fn default() -> Self {
        Self { value: empty() }
    }
}

impl<T> From<T> for Box<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T> From<Vec<T>> for Box<[T]> {
    fn from(items: Vec<T>) -> Self {
        items.into_boxed_slice()
    }
}

impl<T, const N: usize> From<[T; N]> for Box<[T]> {
    fn from(items: [T; N]) -> Self {
        Self::new(cast(items))
    }
}

impl<T: Clone> From<&[T]> for Box<[T]> {
    fn from(items: &[T]) -> Self {
        items.to_vec().into_boxed_slice()
    }
}

impl<T> FromIterator<T> for Box<[T]> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::new(gather(items.into_iter()))
    }
}

#[by_method_since(2024)]
impl<T> IntoIterator for Box<[T]> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        self.into_vec().into_iter()
    }
}

impl<'a, T> IntoIterator for &'a Box<[T]> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Box<[T]> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}
