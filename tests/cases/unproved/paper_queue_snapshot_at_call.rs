//! `size` takes its first `vis` when it is called, as the paper prints it, and not when it reads `head`.
//! A `pop` in between is then overlooked, though `size` does not count its node. Another `vis` would do.

use crossbeam_epoch::{self as epoch, Atomic, Owned};
use std::collections::VecDeque;
use std::sync::atomic::Ordering::SeqCst;
use vislin::{absolute, monotonic, object, spec};

pub struct Fifo {
    items: VecDeque<u64>,
}

#[spec]
impl Fifo {
    pub fn new() -> Self {
        Self { items: VecDeque::new() }
    }
    pub fn push(&mut self, value: u64) {
        self.items.push_back(value);
    }
    /// No call may take effect while the queue is empty.
    pub fn pop(&mut self) -> u64 {
        self.items.pop_front().unwrap()
    }
    pub fn size(&self) -> usize {
        self.items.len()
    }
}

struct Node {
    data: u64,
    next: Atomic<Node>,
}

#[object(spec = Fifo)]
#[invariant(!self.tail.is_null() && reach(self.head, self.tail))]
#[invariant(nodes().all(|n| reach(n, self.head) || reach(self.head, n)))]
#[invariant(chain(self.head.next).map(|n| n.data).eq(abs.items))]
// Each link that is set was written by one `push`, and those took effect in the order of the list.
#[invariant(nodes().all(|n| n.next.is_null() == writers(n.next).is_empty()))]
#[invariant(nodes().all(|n| writers(n.next).all(|o| lin.contains(o) && o.is(push))))]
#[invariant(nodes().all(|n| chain(n).all(|m| writers(n.next).all(|o| {
    writers(m.next).all(|p| if n == m { o == p } else { lin.before(o, p) })
}))))]
pub struct PaperQueue {
    head: Atomic<Node>,
    tail: Atomic<Node>,
}

impl PaperQueue {
    pub fn new() -> Self {
        let guard = &epoch::pin();
        let sentinel = Owned::new(Node { data: 0, next: Atomic::null() }).into_shared(guard);
        Self { head: Atomic::from(sentinel), tail: Atomic::from(sentinel) }
    }

    #[absolute]
    pub fn push(&self, value: u64) {
        let guard = &epoch::pin();
        let node = Owned::new(Node { data: value, next: Atomic::null() }).into_shared(guard);
        loop {
            let tail = self.tail.load(SeqCst, guard);
            let link = &unsafe { tail.deref() }.next;
            let next = link.load(SeqCst, guard);
            if next.is_null() {
                #[lin]
                if link.compare_exchange(next, node, SeqCst, SeqCst, guard).is_ok() {
                    break;
                }
            } else {
                let _ = self.tail.compare_exchange(tail, next, SeqCst, SeqCst, guard);
            }
        }
    }

    #[absolute]
    pub fn pop(&self) -> u64 {
        let guard = &epoch::pin();
        loop {
            let head = self.head.load(SeqCst, guard);
            let tail = self.tail.load(SeqCst, guard);
            let next = unsafe { head.deref() }.next.load(SeqCst, guard);
            if head != tail {
                let value = unsafe { next.deref() }.data;
                #[lin]
                if self.head.compare_exchange(head, next, SeqCst, SeqCst, guard).is_ok() {
                    return value;
                }
            }
        }
    }

    #[monotonic(reads)]
    pub fn size(&self) -> usize {
        #[vis(lin)]
        let guard = &epoch::pin();
        let mut count = 0;
        let mut node = self.head.load(SeqCst, guard);
        // The view holds the nodes counted so far, and the first few of those to come.
        #[invariant(count <= view.items.len() && view.items.len() < count + chain(node).count())]
        #[invariant(chain(node).all(|n| writers(n.next).all(|o| { //~ ERROR this clause is false
            if count + chain(node).count() - chain(n).count() < view.items.len() {
                vis.contains(o)
            } else {
                vis.all(|p| lin.before(p, o))
            }
        })))]
        loop {
            node = unsafe { node.deref() }.next.load(SeqCst, guard);
            if node.is_null() {
                return count;
            }
            count += 1;
        }
    }
}
