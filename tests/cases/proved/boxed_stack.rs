//! A stack of boxes behind raw pointers. `pop` and `clear` free their nodes once they have let go of the lock.

use std::ptr::null_mut;
use std::sync::Mutex;
use vislin::{absolute, object, spec};

pub struct Lifo {
    items: Vec<u64>,
}

#[spec]
impl Lifo {
    pub fn new() -> Self {
        Self { items: Vec::new() }
    }
    pub fn push(&mut self, item: u64) {
        self.items.push(item);
    }
    pub fn pop(&mut self) -> Option<u64> {
        self.items.pop()
    }
    pub fn clear(&mut self) {
        self.items.clear();
    }
    pub fn peek(&self) -> Option<u64> {
        self.items.last().copied()
    }
}

struct Node {
    item: u64,
    below: *mut Node,
}

#[object(spec = Lifo)]
#[invariant(chain(self.top).map(|n| n.item).eq(abs.items.iter().rev()))]
pub struct BoxedStack {
    top: Mutex<*mut Node>,
}

unsafe impl Sync for BoxedStack {}

impl BoxedStack {
    pub fn new() -> Self {
        Self { top: Mutex::new(null_mut()) }
    }

    #[absolute]
    pub fn push(&self, item: u64) {
        let node = Box::into_raw(Box::new(Node { item, below: null_mut() }));
        let mut top = self.top.lock().unwrap();
        unsafe { (*node).below = *top };
        #[lin]
        {
            *top = node;
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let mut top = self.top.lock().unwrap();
        let node = *top;
        if node.is_null() {
            #[lin]
            return None;
        }
        #[lin]
        {
            *top = unsafe { (*node).below };
        }
        drop(top);
        let node = unsafe { Box::from_raw(node) };
        Some(node.item)
    }

    #[absolute]
    pub fn clear(&self) {
        #[lin]
        let mut rest = std::mem::replace(&mut *self.top.lock().unwrap(), null_mut());
        while !rest.is_null() {
            rest = unsafe { Box::from_raw(rest) }.below;
        }
    }

    #[absolute]
    pub fn peek(&self) -> Option<u64> {
        #[lin]
        let top = self.top.lock().unwrap();
        let node = *top;
        if node.is_null() { None } else { Some(unsafe { (*node).item }) }
    }
}
