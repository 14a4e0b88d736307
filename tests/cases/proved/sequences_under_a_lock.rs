//! A `Vec` that grows at its end, against a `VecDeque` that grows at its front.

use std::collections::VecDeque;
use std::sync::Mutex;
use vislin::{absolute, object, spec};

pub struct Recent<T> {
    newest_first: VecDeque<T>,
}

#[spec]
impl<T: Clone + PartialEq> Recent<T> {
    pub fn new() -> Self {
        Self { newest_first: VecDeque::new() }
    }
    pub fn push(&mut self, item: T) {
        self.newest_first.push_front(item);
    }
    pub fn pop(&mut self) -> Option<T> {
        self.newest_first.pop_front()
    }
    pub fn oldest(&self) -> Option<T> {
        self.newest_first.back().cloned()
    }
    pub fn to_vec(&self) -> Vec<T> {
        self.newest_first.iter().rev().cloned().collect()
    }
}

#[object(spec = Recent<T>)]
#[invariant(self.items.iter().eq(abs.newest_first.iter().rev()))]
pub struct Log<T> {
    items: Mutex<Vec<T>>,
}

impl<T: Clone + PartialEq> Log<T> {
    pub fn new() -> Self {
        Self { items: Mutex::new(Vec::new()) }
    }

    fn with<R>(&self, work: impl FnOnce(&mut Vec<T>) -> R) -> R {
        work(&mut self.items.lock().unwrap())
    }

    #[absolute]
    pub fn push(&self, item: T) {
        #[lin]
        self.with(|items| items.push(item))
    }

    #[absolute]
    pub fn pop(&self) -> Option<T> {
        #[lin]
        self.with(Vec::pop)
    }

    #[absolute]
    pub fn oldest(&self) -> Option<T> {
        #[lin]
        self.with(|items| items.first().cloned())
    }

    #[absolute]
    pub fn to_vec(&self) -> Vec<T> {
        #[lin]
        self.with(|items| items.clone())
    }
}
