//! The objects of the cases, access for access, on loom's types.

use loom::cell::UnsafeCell;
use loom::hint::spin_loop;
use loom::sync::Mutex;
use loom::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use loom::sync::atomic::{AtomicPtr, AtomicU8, AtomicU64, AtomicUsize, fence};
use std::ptr::null_mut;

/// It has two methods: one takes a number and changes it, and the other only reads.
pub trait Object: Sync + 'static {
    fn new(is_mended: bool) -> Self;
    fn change(&self, number: u64);
    fn read(&self);
}

pub struct ReplySlot {
    is_mended: bool,
    stage: AtomicU8,
    reply: UnsafeCell<u64>,
}

unsafe impl Sync for ReplySlot {}

impl Object for ReplySlot {
    fn new(is_mended: bool) -> Self {
        Self { is_mended, stage: AtomicU8::new(0), reply: UnsafeCell::new(0) }
    }

    fn change(&self, reply: u64) {
        if self.stage.compare_exchange(0, 1, Acquire, Acquire).is_err() {
            while self.stage.load(Acquire) != 2 {
                spin_loop();
            }
            return;
        }
        self.reply.with_mut(|cell| unsafe { *cell = reply });
        self.stage.store(2, Release);
    }

    fn read(&self) {
        if self.stage.load(if self.is_mended { Acquire } else { Relaxed }) == 2 {
            self.reply.with(|cell| unsafe { *cell });
        }
    }
}

pub struct SpinTotal {
    is_mended: bool,
    holders: AtomicUsize,
    sum: UnsafeCell<u64>,
}

unsafe impl Sync for SpinTotal {}

impl Object for SpinTotal {
    fn new(is_mended: bool) -> Self {
        Self { is_mended, holders: AtomicUsize::new(0), sum: UnsafeCell::new(0) }
    }

    fn change(&self, amount: u64) {
        while self.holders.compare_exchange(0, 1, Acquire, Relaxed).is_err() {
            spin_loop();
        }
        self.sum.with_mut(|sum| unsafe { *sum += amount });
        self.holders.store(0, if self.is_mended { Release } else { Relaxed });
    }

    fn read(&self) {
        while self
            .holders
            .fetch_update(Acquire, Relaxed, |holders| (holders != 1).then_some(holders + 2))
            .is_err()
        {
            spin_loop();
        }
        self.sum.with(|sum| unsafe { *sum });
        self.holders.fetch_sub(2, Release);
    }
}

/// It retires nothing, so all that is left of an epoch guard is its fence.
pub struct JobQueue {
    is_mended: bool,
    head: AtomicPtr<Link>,
    tail: AtomicPtr<Link>,
}

struct Link {
    job: UnsafeCell<u64>,
    next: AtomicPtr<Link>,
}

fn link(job: u64) -> *mut Link {
    Box::into_raw(Box::new(Link { job: UnsafeCell::new(job), next: AtomicPtr::new(null_mut()) }))
}

impl Object for JobQueue {
    fn new(is_mended: bool) -> Self {
        let stub = link(0);
        Self { is_mended, head: AtomicPtr::new(stub), tail: AtomicPtr::new(stub) }
    }

    fn change(&self, job: u64) {
        fence(SeqCst);
        let mine = link(job);
        loop {
            let last = self.tail.load(if self.is_mended { Acquire } else { Relaxed });
            let hook = unsafe { &(*last).next };
            let after = hook.load(Acquire);
            if !after.is_null() {
                let _ = self.tail.compare_exchange(last, after, Release, Relaxed);
            } else if hook.compare_exchange(after, mine, Release, Relaxed).is_ok() {
                let _ = self.tail.compare_exchange(last, mine, Release, Relaxed);
                return;
            }
            // Without this loom could read the same stale value for ever.
            spin_loop();
        }
    }

    fn read(&self) {
        fence(SeqCst);
        let first = unsafe { &(*self.head.load(Acquire)).next }.load(Acquire);
        if let Some(first) = unsafe { first.as_ref() } {
            first.job.with(|job| unsafe { *job });
        }
    }
}

impl Drop for JobQueue {
    fn drop(&mut self) {
        let mut next = self.head.with_mut(|head| *head);
        while !next.is_null() {
            next = unsafe { Box::from_raw(next) }.next.with_mut(|next| *next);
        }
    }
}

/// The fault has plain cells and no fences.
pub struct DoubleBuffer {
    is_mended: bool,
    writer: Mutex<()>,
    version: AtomicUsize,
    /// By buffer, and then by coordinate.
    points: [[Coordinate; 2]; 2],
}

enum Coordinate {
    Plain(UnsafeCell<u64>),
    Atomic(AtomicU64),
}

unsafe impl Sync for DoubleBuffer {}

impl Object for DoubleBuffer {
    fn new(is_mended: bool) -> Self {
        let zero = |_| {
            if is_mended {
                Coordinate::Atomic(AtomicU64::new(0))
            } else {
                Coordinate::Plain(UnsafeCell::new(0))
            }
        };
        let points = std::array::from_fn(|_| std::array::from_fn(zero));
        Self { is_mended, writer: Mutex::new(()), version: AtomicUsize::new(0), points }
    }

    fn change(&self, number: u64) {
        let _only = self.writer.lock().unwrap();
        let next = self.version.load(Relaxed) + 1;
        if self.is_mended {
            fence(Release);
        }
        for coordinate in &self.points[next % 2] {
            match coordinate {
                Coordinate::Plain(cell) => cell.with_mut(|cell| unsafe { *cell = number }),
                Coordinate::Atomic(cell) => cell.store(number, Relaxed),
            }
        }
        self.version.store(next, Release);
    }

    fn read(&self) {
        loop {
            let seen = self.version.load(Acquire);
            for coordinate in &self.points[seen % 2] {
                match coordinate {
                    Coordinate::Plain(cell) => cell.with(|cell| unsafe { *cell }),
                    Coordinate::Atomic(cell) => cell.load(Relaxed),
                };
            }
            if self.is_mended {
                fence(Acquire);
            }
            if self.version.load(Acquire) == seen {
                return;
            }
        }
    }
}
