//! A stack whose `push` writes the link of its own node through a `Shared`, before it is published.

use crossbeam_epoch::{self as epoch, Atomic, Owned, Shared};
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, monotonic, object, spec};

pub struct Lifo {
    v: Vec<u64>,
}

#[spec]
impl Lifo {
    pub fn new() -> Self {
        Self { v: Vec::new() }
    }
    pub fn push(&mut self, x: u64) {
        self.v.push(x)
    }
    pub fn pop(&mut self) -> Option<u64> {
        self.v.pop()
    }
    pub fn peek(&self) -> Option<u64> {
        self.v.last().copied()
    }
    pub fn clear(&mut self) {
        self.v.clear()
    }
    pub fn len(&self) -> usize {
        self.v.len()
    }
}

struct Node {
    x: u64,
    down: Atomic<Node>,
}

#[object(spec = Lifo)]
#[invariant(chain(self.top).map(|n| n.x).eq(abs.v.iter().rev()))]
pub struct Stack {
    top: Atomic<Node>,
}

impl Stack {
    pub fn new() -> Self {
        Self { top: Atomic::null() }
    }

    #[absolute]
    pub fn push(&self, x: u64) {
        let g = &epoch::pin();
        let n = Owned::new(Node { x, down: Atomic::null() }).into_shared(g);
        loop {
            let t = self.top.load(SeqCst, g);
            unsafe { n.deref() }.down.store(t, SeqCst);
            #[lin]
            if self.top.compare_exchange(t, n, SeqCst, SeqCst, g).is_ok() {
                return;
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> Option<u64> {
        let g = &epoch::pin();
        loop {
            let t = self.top.load(SeqCst, g);
            if t.is_null() {
                #[lin]
                return None;
            }
            let d = unsafe { t.deref() }.down.load(SeqCst, g);
            #[lin]
            if self.top.compare_exchange(t, d, SeqCst, SeqCst, g).is_ok() {
                unsafe { g.defer_destroy(t) };
                return Some(unsafe { t.deref() }.x);
            }
        }
    }

    #[absolute]
    pub fn peek(&self) -> Option<u64> {
        let g = &epoch::pin();
        #[lin]
        let t = self.top.load(SeqCst, g);
        unsafe { t.as_ref() }.map(|n| n.x)
    }

    #[absolute]
    pub fn clear(&self) {
        #[lin]
        self.top.store(Shared::null(), SeqCst);
    }

    #[monotonic]
    pub fn len(&self) -> usize {
        let g = &epoch::pin();
        let mut c = 0;
        let mut n = self.top.load(SeqCst, g);
        #[invariant(view.v.len() == c + chain(n).count())]
        while !n.is_null() {
            c += 1;
            n = unsafe { n.deref() }.down.load(SeqCst, g);
        }
        c
    }
}
