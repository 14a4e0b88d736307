//! Private items in a binary, where rustc reports the most dead code.
#![deny(warnings)]

use crossbeam_epoch::Atomic;
use limits::{Kind, MOST};
use specs::Count;
use std::cmp::max;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use vislin::{absolute, helper, invariant, lin, monotonic, object, requires, vis};

mod limits {
    pub const MOST: usize = 8;
    pub type Kind = u8;
}

mod specs {
    pub struct Count {
        count: usize,
        ghost: usize,
    }

    #[vislin::spec]
    impl Count {
        pub fn new() -> Self {
            Self { count: 0, ghost: 0 }
        }
        pub fn add(&mut self, _hint: usize) {
            self.count += 1;
        }
        pub fn get(&self) -> usize {
            self.count
        }
    }
}

fn same<T: PartialEq>(a: T, b: T) -> bool {
    a == b
}

struct Node {
    rank: u8,
}

#[object(spec = Count)]
#[invariant(same(abs.count, max(self.count, abs.ghost)) && self.is_sane())]
#[invariant(forall(|k: Kind| nodes().all(|n| n.rank != k)))]
struct Counter {
    count: AtomicUsize,
    limit: usize,
    first: Atomic<Node>,
}

impl Counter {
    fn is_sane(&self) -> bool {
        true
    }

    fn fits(&self, hint: usize) -> bool {
        hint > 0
    }

    #[helper]
    fn is_zero<T: Default + PartialEq>(&self, value: &T) -> bool {
        *value == T::default()
    }

    #[absolute]
    #[requires(hint < MOST && hint < self.limit && self.fits(hint) && !self.is_zero(&hint))]
    fn add(&self, hint: usize) {
        #[lin]
        self.count.fetch_add(1, SeqCst);
    }

    #[monotonic(reads)]
    fn get(&self) -> usize {
        let mut before = 0;
        #[invariant(before <= r#type)]
        for r#type in 0..2 {
            before = 1;
        }
        #[vis(writers(self.count))]
        self.count.load(SeqCst)
    }
}

fn main() {
    let first = Atomic::new(Node { rank: 0 });
    let counter = Counter { count: AtomicUsize::new(0), limit: 2, first };
    counter.add(1);
    assert_eq!(counter.get(), 1);
}
