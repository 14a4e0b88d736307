//! Stands in for parking_lot in compiled snippets. Taking a lock that is held panics, where the
//! model waits for ever, and so a snippet can tell when a guard was dropped.

use std::cell::{Ref, RefCell, RefMut};

pub type MutexGuard<'a, T> = RefMut<'a, T>;

#[derive(Default)]
pub struct Mutex<T>(RefCell<T>);

impl<T> Mutex<T> {
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.borrow_mut()
    }
}

#[derive(Default)]
pub struct RwLock<T>(RefCell<T>);

impl<T> RwLock<T> {
    pub fn read(&self) -> Ref<'_, T> {
        self.0.borrow()
    }

    pub fn write(&self) -> RefMut<'_, T> {
        self.0.borrow_mut()
    }
}
