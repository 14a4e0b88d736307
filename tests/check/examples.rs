//! Every example holds at its declared levels.

use std::collections::BTreeSet;
use std::time::Duration;
use vislin::check::{FailureKind, Harness, Level::*, harness};
use vislin_cases::Suite;

macro_rules! examples {
    ($($file:ident = $path:literal: $object:ident $(without $without:ident)?),* $(,)?) => {
        const FILES: &[&str] = &[$(stringify!($file)),*];
        crate::verbatim!($($file = $path),*);
        $(
            #[test]
            fn $file() {
                assert_eq!(harness!($file::$object, without($($without)?)).clients(60).runs(50).check().runs, 3000);
                assert!(harness!($file::$object, without($($without)?)).controlled().clients(60).runs(15).check().overlapped > 0);
            }
        )*
    };
}

examples! {
    acquire_map = "../../examples/acquire_map.rs": AcquireMap,
    array_map = "../../examples/array_map.rs": ArrayMap,
    bit_set = "../../examples/bit_set.rs": BitSet,
    elimination_stack = "../../examples/elimination_stack.rs": EliminationStack,
    harris_michael = "../../examples/harris_michael.rs": HarrisMichael,
    lazy_list = "../../examples/lazy_list.rs": LazySet,
    linked_queue = "../../examples/linked_queue.rs": LinkedQueue,
    ms_queue = "../../examples/ms_queue.rs": MsQueue,
    once_cell = "../../examples/once_cell.rs": ReplySlot,
    paper_map = "../../examples/paper_map.rs": PaperMap,
    paper_queue = "../../examples/paper_queue.rs": PaperQueue without pop,
    probe_set = "../../examples/probe_set.rs": ProbeSet,
    queue_to_vec = "../../examples/queue_to_vec.rs": ListedQueue,
    relaxed_counter = "../../examples/relaxed_counter.rs": RelaxedCounter,
    relaxed_max = "../../examples/relaxed_max.rs": RelaxedMax,
    relaxed_stripes = "../../examples/relaxed_stripes.rs": RelaxedStripes,
    sequence_lock = "../../examples/sequence_lock.rs": DoubleBuffer,
    sharded_map = "../../examples/sharded_map.rs": ShardedMap,
    sharded_set = "../../examples/sharded_set.rs": ShardedSet,
    sorted_set = "../../examples/sorted_set.rs": SortedSet,
    spin_lock = "../../examples/spin_lock.rs": SpinCell,
    spin_rw_lock = "../../examples/spin_rw_lock.rs": SpinTotal,
    spsc_ring = "../../examples/spsc_ring.rs": SpscRing,
    striped_counter = "../../examples/striped_counter.rs": StripedCounter,
    ticket_lock = "../../examples/ticket_lock.rs": TicketCounter,
    tickets = "../../examples/tickets.rs": Tickets,
    treiber_stack = "../../examples/treiber_stack.rs": TreiberStack,
    two_lock_queue = "../../examples/two_lock_queue.rs": TwoLockQueue,
    vyukov = "../../examples/vyukov.rs": VyukovRing,
    weak_treiber = "../../examples/weak_treiber.rs": EpochPile,
}

#[test]
fn no_example_is_left_out() {
    let mut on_disk: BTreeSet<_> = Suite::Examples.cases().into_iter().map(|case| case.stem).collect();
    // A harness has no handles to call.
    on_disk.retain(|stem| !["channel_ends", "guarded_cell"].contains(&stem.as_str()));
    assert_eq!(on_disk, FILES.iter().map(ToString::to_string).collect(), "list each example in this file");
}

/// Only a later `push` moves its tail, so `pop` waits even for an item that is there. Termination is
/// outside the proof, but a test sees it.
#[test]
fn the_papers_pop_never_gets_the_last_item() {
    let harness = harness!(paper_queue::PaperQueue).controlled().timeout(Duration::from_secs(1));
    let failure = harness.run().unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Deadlock);
    assert!(failure.to_string().contains("pop()"), "{failure}");
}

#[test]
fn the_papers_pop_is_absolute_on_a_queue_that_never_runs_out() {
    use paper_queue::{Fifo, PaperQueue};
    const STOCK: u64 = 8;
    let queue = || {
        let queue = PaperQueue::new();
        (0..STOCK).for_each(|item| queue.push(item));
        queue
    };
    let spec = || {
        let mut spec = Fifo::new();
        (0..STOCK).for_each(|item| spec.push(item));
        spec
    };
    let harness = Harness::new(queue, spec)
        .method("push", Absolute, 0..2, PaperQueue::push, Fifo::push)
        .method("pop", Absolute, (), |queue, ()| queue.pop(), |spec, ()| spec.pop())
        .method("size", Monotonic, (), |queue, ()| queue.size(), |spec, ()| spec.size());
    assert!(harness.controlled().clients(60).runs(15).check().overlapped > 0);
}

#[test]
fn a_generic_object_takes_the_type_given() {
    let summary = harness!(treiber_stack::TreiberStack<String>).controlled().clients(20).check();
    assert!(summary.overlapped > 0);
}

#[test]
fn a_controlled_campaign_repeats() {
    let summary = |seed| harness!(linked_queue::LinkedQueue).controlled().clients(15).seed(seed).check();
    assert_eq!(summary(1), summary(1));
    assert_ne!(summary(1), summary(2));
}

#[test]
fn a_sum_over_cells_is_classified_as_monotonic() {
    let found = harness!(striped_counter::StripedCounter).controlled().classify().unwrap();
    let levels: Vec<_> = found.methods.iter().map(|method| method.level.unwrap().to_string()).collect();
    assert_eq!(levels, ["absolute", "monotonic"], "{found}");
}

/// It takes four particular calls, which few random clients make.
#[test]
fn the_defaults_find_that_has_is_not_absolute_whatever_the_seed() {
    for seed in 0..8 {
        let harness = harness!(array_map::ArrayMap, without(has)).method(
            "has",
            Absolute,
            0..3,
            array_map::ArrayMap::has,
            |spec, value| spec.has(value),
        );
        let failure = harness.controlled().seed(seed).run().unwrap_err();
        assert_eq!(failure.kind(), FailureKind::WrongResult);
        assert!(failure.to_string().contains("`has("), "{failure}");
    }
}
