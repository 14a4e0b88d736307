//! Two flags are kept in the tag of a pointer, which may be null.

use crossbeam_epoch::{self as epoch, Atomic, Owned, Shared};
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, object, requires, spec};

pub struct Flagged {
    flags: usize,
    value: Option<u32>,
}

#[spec]
impl Flagged {
    pub fn new() -> Self {
        Self { flags: 0, value: None }
    }
    pub fn raise(&mut self, flags: usize) -> usize {
        let old = self.flags;
        self.flags |= flags;
        old
    }
    pub fn flip_first(&mut self) {
        self.flags ^= 1;
    }
    pub fn lower_second(&mut self) {
        self.flags &= !2;
    }
    /// Only an empty cell with no flag takes a value.
    pub fn fill(&mut self, value: u32) -> bool {
        let is_blank = self.flags == 0 && self.value.is_none();
        if is_blank {
            (self.flags, self.value) = (3, Some(value));
        }
        is_blank
    }
    pub fn get(&self) -> (usize, Option<u32>) {
        (self.flags, self.value)
    }
}

struct Node {
    value: u32,
}

#[object(spec = Flagged)]
#[invariant(abs.flags == self.node.tag())]
#[invariant(abs.value == if self.node.is_null() { None } else { Some(self.node.value) })]
pub struct Tagged {
    node: Atomic<Node>,
}

impl Tagged {
    pub fn new() -> Self {
        Self { node: Atomic::null() }
    }

    #[absolute]
    #[requires(flags < 4)]
    pub fn raise(&self, flags: usize) -> usize {
        #[lin]
        self.node.fetch_or(flags, SeqCst, &epoch::pin()).tag()
    }

    #[absolute]
    pub fn flip_first(&self) {
        #[lin]
        self.node.fetch_xor(1, SeqCst, &epoch::pin());
    }

    #[absolute]
    pub fn lower_second(&self) {
        #[lin]
        self.node.fetch_and(!2, SeqCst, &epoch::pin());
    }

    #[absolute]
    pub fn fill(&self, value: u32) -> bool {
        let guard = &epoch::pin();
        let node = Owned::new(Node { value }).into_shared(guard).with_tag(3);
        #[lin]
        self.node.compare_exchange(Shared::null(), node, SeqCst, SeqCst, guard).is_ok()
    }

    #[absolute]
    pub fn get(&self) -> (usize, Option<u32>) {
        let guard = &epoch::pin();
        let node = self.node.load(SeqCst, guard);
        (node.tag(), unsafe { node.as_ref() }.map(|node| node.value))
    }
}
