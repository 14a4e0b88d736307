//! A linked queue with the weakest orderings that it can have.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::collections::VecDeque;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use vislin::{absolute, object, spec};

pub struct Line {
    jobs: VecDeque<u64>,
}

#[spec]
impl Line {
    pub fn new() -> Self {
        Self { jobs: VecDeque::new() }
    }
    pub fn send(&mut self, job: u64) {
        self.jobs.push_back(job);
    }
    pub fn oldest(&self) -> Option<u64> {
        self.jobs.front().copied()
    }
}

struct Link {
    job: u64,
    next: Atomic<Link>,
}

#[object(spec = Line)]
#[invariant(!self.head.is_null() && !self.tail.is_null())]
#[invariant(nodes().all(|n| reach(self.head, n)))]
#[invariant(chain(self.head.next).map(|n| n.job).eq(abs.jobs))]
pub struct JobQueue {
    head: Atomic<Link>,
    tail: Atomic<Link>,
}

impl JobQueue {
    pub fn new() -> Self {
        let guard = &epoch::pin();
        let stub = Owned::new(Link { job: 0, next: Atomic::null() }).into_shared(guard);
        Self { head: Atomic::from(stub), tail: Atomic::from(stub) }
    }

    #[absolute]
    pub fn send(&self, job: u64) {
        let guard = &epoch::pin();
        let mine = Owned::new(Link { job, next: Atomic::null() }).into_shared(guard);
        loop {
            let last = self.tail.load(Acquire, guard);
            let hook = &unsafe { last.deref() }.next;
            let after = hook.load(Acquire, guard);
            if !after.is_null() {
                let _ = self.tail.compare_exchange(last, after, Release, Relaxed, guard);
                continue;
            }
            #[lin]
            if hook.compare_exchange(after, mine, Release, Relaxed, guard).is_ok() {
                let _ = self.tail.compare_exchange(last, mine, Release, Relaxed, guard);
                return;
            }
        }
    }

    #[absolute]
    pub fn oldest(&self) -> Option<u64> {
        let guard = &epoch::pin();
        let stub = self.head.load(Acquire, guard);
        #[lin]
        let first = unsafe { stub.deref() }.next.load(Acquire, guard);
        unsafe { first.as_ref() }.map(|link| link.job)
    }
}
