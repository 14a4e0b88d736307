//! Examples 3 to 5 of the paper, and a history that tells each level from the next.

use crate::map::Answer::{Bool, Number};
use crate::map::Call::{Get, Has, Len, Put, Take};
use crate::map::{Answer, Call, History, Map};
use crate::naive::is_explanation;
use vislin_history::{Cycle, Judge, Level, OpSet};

const HAS: usize = 4;

fn history(operations: &[(Call, Answer)], order: &[(usize, usize)]) -> History {
    let mut history = History::new();
    for &(call, result) in operations {
        history.add(call, Some(result), if call == Has(1) { Level::Monotonic } else { Level::Absolute });
    }
    order.iter().for_each(|&(first, second)| history.order(first, second).unwrap());
    history
}

/// `has` comes after the operation numbered `after`.
fn example(has: bool, after: usize) -> History {
    let operations = [
        (Put(1, 1), Bool(true)),
        (Get(1), Number(Some(1))),
        (Put(0, 1), Bool(true)),
        (Put(1, 0), Bool(false)),
        (Has(1), Bool(has)),
    ];
    history(&operations, &[(0, 1), (1, 2), (2, 3), (after, HAS)])
}

#[test]
fn examples_3_and_4_have_the_papers_witness() {
    let history = example(false, 1);
    let lin = Judge::new(Map).explain(&history).unwrap().lin;
    assert!(is_explanation(&history, &lin));
    assert_eq!(lin.iter().map(|entry| entry.op).collect::<Vec<_>>(), [0, 1, 2, 3, HAS]);
    assert_eq!(lin[HAS].vis, OpSet::from_iter([0, 3]));
    assert!(lin[3].modifies, "a put that overwrites is a modifier, although it returns false");
}

#[test]
fn example_3_is_monotonic_and_no_more() {
    let strongest = Judge::new(Map).strongest(&example(false, 1), |call| *call == Has(1));
    assert_eq!(strongest, Some(Level::Monotonic));
}

#[test]
fn example_5_may_weaken_the_order_and_then_the_result() {
    let mut judge = Judge::new(Map);
    assert_eq!(judge.allowed(&example(true, 3), HAS), [Bool(true)]);
    assert_eq!(judge.allowed(&example(true, 1), HAS), [Bool(true), Bool(false)]);
    assert!(judge.explain(&example(false, 3)).is_none());
}

#[test]
fn each_level_differs_from_the_next() {
    let strongest = |operations: &[_], order: &[_]| {
        Judge::new(Map).strongest(&history(operations, order), |call| matches!(call, Len | Has(_)))
    };
    let put = |key, value| (Put(key, value), Bool(true));
    let len = |count| (Len, Number(Some(count)));
    let get = |key, value| (Get(key), Number(value));
    assert_eq!(strongest(&[len(1)], &[]), None);
    assert_eq!(strongest(&[put(0, 0), len(0)], &[(0, 1)]), Some(Level::Weak));
    assert_eq!(strongest(&[put(0, 0), len(1), len(0)], &[(1, 2)]), Some(Level::Basic));

    // The second put is linearized after the first, but does not happen after it.
    let peer = [put(0, 0), put(1, 1), get(1, None), (Has(1), Bool(true)), (Has(0), Bool(false))];
    assert_eq!(strongest(&peer, &[(0, 2), (3, 4)]), Some(Level::Peer));

    // Each thread puts, and then overlooks the put of the other.
    let mut causal = history(&[put(0, 0), (Has(1), Bool(false)), put(1, 1), (Has(0), Bool(false))], &[]);
    causal.order(0, 1).unwrap();
    causal.order(2, 3).unwrap();
    assert_eq!(Judge::new(Map).strongest(&causal, |_| true), Some(Level::Causal));
}

#[test]
fn a_disabled_call_may_wait_but_not_return() {
    let mut history = History::new();
    let take = history.begin(Take(0), Level::Absolute);
    assert!(Judge::new(Map).explain(&history).is_some());
    history.finish(take, Number(Some(0)));
    assert!(Judge::new(Map).explain(&history).is_none());
    assert_eq!(Judge::new(Map).allowed(&history, take), []);
}

#[test]
fn a_cycle_is_refused() {
    assert_eq!(example(true, 3).order(HAS, 0), Err(Cycle));
}
