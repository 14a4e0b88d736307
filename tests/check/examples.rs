//! Every example holds at its declared levels.

use std::collections::BTreeSet;
use vislin::check::harness;

macro_rules! examples {
    ($($file:ident = $path:literal: $object:ident),* $(,)?) => {
        const FILES: &[&str] = &[$(stringify!($file)),*];
        crate::verbatim!($($file = $path),*);
        $(
            #[test]
            fn $file() {
                assert_eq!(harness!($file::$object).clients(60).runs(50).check().runs, 3000);
                assert!(harness!($file::$object).controlled().clients(60).runs(15).check().overlapped > 0);
            }
        )*
    };
}

examples! {
    array_map = "../../examples/array_map.rs": ArrayMap,
    linked_queue = "../../examples/linked_queue.rs": LinkedQueue,
    paper_map = "../../examples/paper_map.rs": PaperMap,
    queue_to_vec = "../../examples/queue_to_vec.rs": ListedQueue,
    sharded_map = "../../examples/sharded_map.rs": ShardedMap,
    sharded_set = "../../examples/sharded_set.rs": ShardedSet,
    striped_counter = "../../examples/striped_counter.rs": StripedCounter,
    tickets = "../../examples/tickets.rs": Tickets,
    treiber_stack = "../../examples/treiber_stack.rs": TreiberStack,
    two_lock_queue = "../../examples/two_lock_queue.rs": TwoLockQueue,
}

#[test]
fn no_example_is_left_out() {
    let entries = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let on_disk: BTreeSet<_> = names.filter_map(|name| name.strip_suffix(".rs").map(String::from)).collect();
    assert_eq!(on_disk, FILES.iter().map(ToString::to_string).collect(), "list each example in this file");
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
