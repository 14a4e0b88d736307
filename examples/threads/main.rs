//! Runs the map and the queue on real threads: `cargo run --example threads`.

// The examples are formatted, and have the methods, that suit a reader of their proofs.
#![allow(dead_code, clippy::new_without_default, clippy::len_without_is_empty)]

#[rustfmt::skip]
#[path = "../array_map.rs"]
mod array_map;
#[rustfmt::skip]
#[path = "../linked_queue.rs"]
mod linked_queue;

use array_map::ArrayMap;
use linked_queue::LinkedQueue;
use std::thread;

const THREADS: u64 = 4;
const EACH: u64 = 10_000;

/// Every thread swaps its own numbers into the same few cells. Each number must come out once.
fn swap_through_the_map() {
    const CELLS: usize = 3;
    let map = ArrayMap::new(CELLS);
    let mut out = on_threads(|number| map.put(number as usize % CELLS, number));
    assert!(map.has(map.get(0)));
    out.extend((0..CELLS).map(|key| map.get(key)));
    out.retain(|&number| number != 0);
    report("ArrayMap", out);
}

/// Every thread pushes its own numbers, and pops after each push. Each number must come out once.
fn pass_through_the_queue() {
    let queue = LinkedQueue::new();
    let out = on_threads(|number| {
        queue.push(number);
        queue.pop().expect("this thread has pushed more than it has popped")
    });
    assert_eq!(queue.len(), 0);
    report("LinkedQueue", out);
}

/// Shares out the numbers from 1 up, and gathers what `exchange` gives for each.
fn on_threads(exchange: impl Fn(u64) -> u64 + Sync) -> Vec<u64> {
    let work = |thread| (1..=EACH).map(|index| exchange(thread * EACH + index)).collect::<Vec<_>>();
    thread::scope(|scope| {
        let workers: Vec<_> = (0..THREADS).map(|thread| scope.spawn(move || work(thread))).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("a thread panicked")).collect()
    })
}

fn report(object: &str, mut out: Vec<u64>) {
    out.sort_unstable();
    assert!(out.iter().copied().eq(1..=THREADS * EACH), "{object} lost or repeated a number");
    println!("{object}: {THREADS} threads put in {} numbers, and each came out once", out.len());
}

fn main() {
    swap_through_the_map();
    pass_through_the_queue();
}

#[test]
fn every_number_comes_out_once() {
    main();
}
