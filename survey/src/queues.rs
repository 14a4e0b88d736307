//! The queues, against a `VecDeque`. Neither can be iterated while it is shared.

use crate::{Observer, classify};
use crossbeam_queue::{ArrayQueue, SegQueue};
use std::collections::VecDeque;
use vislin::check::{Classification, Failure, Harness, Level::Absolute};

pub trait Queue: Sync + 'static {
    const CAPACITY: usize;

    fn new() -> Self;
    /// Whether there was room.
    fn push(&self, item: u8) -> bool;
    fn pop(&self) -> Option<u8>;
    fn len(&self) -> usize;
    fn is_empty(&self) -> bool;
}

pub fn survey<Q: Queue>(observer: Observer, clients: usize) -> Option<Result<Classification, Failure>> {
    let push =
        |spec: &mut VecDeque<u8>, item| (spec.len() < Q::CAPACITY).then(|| spec.push_back(item)).is_some();
    let basic = Harness::new(Q::new, VecDeque::new).method("push", Absolute, 0..3, Q::push, push).method(
        "pop",
        Absolute,
        (),
        |queue, ()| queue.pop(),
        |spec, ()| spec.pop_front(),
    );
    let harness = match observer {
        Observer::None => basic,
        Observer::Len => basic.method("len", Absolute, (), |queue, ()| queue.len(), |spec, ()| spec.len()),
        Observer::IsEmpty => {
            basic.method("is_empty", Absolute, (), |queue, ()| queue.is_empty(), |spec, ()| spec.is_empty())
        }
        Observer::Iter => return None,
    };
    Some(classify(harness, clients))
}

macro_rules! queue {
    ($queue:ty, $capacity:expr, $new:expr, $push:expr) => {
        impl Queue for $queue {
            const CAPACITY: usize = $capacity;

            fn new() -> Self {
                $new
            }
            fn push(&self, item: u8) -> bool {
                $push(self.push(item))
            }
            fn pop(&self) -> Option<u8> {
                self.pop()
            }
            fn len(&self) -> usize {
                self.len()
            }
            fn is_empty(&self) -> bool {
                self.is_empty()
            }
        }
    };
}

queue!(ArrayQueue<u8>, 2, ArrayQueue::new(2), |pushed: Result<(), u8>| pushed.is_ok());
queue!(SegQueue<u8>, usize::MAX, SegQueue::new(), |()| true);
