//! `push` sets its node's link only once, so a retry cuts off what was pushed in between.

use crossbeam_epoch::{self as epoch, Atomic, Guard, Owned};
use std::mem::ManuallyDrop;
use std::ptr;
use std::sync::atomic::Ordering;
use vislin::{absolute, object, spec};

pub struct Lifo<T> {
    items: Vec<T>,
}

#[spec]
impl<T> Lifo<T> {
    pub fn new() -> Self {
        Self { items: Vec::new() }
    }
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

struct Node<T> {
    item: ManuallyDrop<T>,
    below: Atomic<Node<T>>,
}

#[object(spec = Lifo<T>)]
#[invariant(chain(self.top).map(|n| n.item).eq(abs.items.iter().rev()))]
pub struct TreiberStack<T> {
    top: Atomic<Node<T>>,
}

impl<T> TreiberStack<T> {
    pub fn new() -> Self {
        Self { top: Atomic::null() }
    }

    #[absolute]
    pub fn push(&self, item: T) {
        let mut node = Owned::new(Node { item: ManuallyDrop::new(item), below: Atomic::null() });
        let guard = epoch::pin();
        node.below.store(self.top.load(Ordering::SeqCst, &guard), Ordering::SeqCst);
        loop {
            let top = self.top.load(Ordering::SeqCst, &guard);
            match self.top.compare_exchange(top, node, Ordering::SeqCst, Ordering::SeqCst, &guard) { //~ ERROR makes a retired node reachable
                #[lin]
                Ok(_) => break,
                Err(lost) => node = lost.new,
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<T> {
        let guard = epoch::pin();
        loop {
            if let Ok(item) = self.try_pop(&guard) {
                return item;
            }
        }
    }

    #[absolute]
    pub fn is_empty(&self) -> bool {
        #[lin]
        self.top.load(Ordering::SeqCst, &epoch::pin()).is_null()
    }

    #[vislin::helper]
    fn try_pop(&self, guard: &Guard) -> Result<Option<T>, ()> {
        let top = self.top.load(Ordering::SeqCst, guard);
        let Some(node) = (unsafe { top.as_ref() }) else {
            #[lin]
            return Ok(None);
        };
        let below = node.below.load(Ordering::SeqCst, guard);
        match self.top.compare_exchange(top, below, Ordering::SeqCst, Ordering::SeqCst, guard) {
            #[lin]
            Ok(_) => unsafe {
                guard.defer_destroy(top);
                Ok(Some(ManuallyDrop::into_inner(ptr::read(&node.item))))
            },
            Err(_) => Err(()),
        }
    }
}
