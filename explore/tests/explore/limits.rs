//! A search ends on any input, and says how far it got.

use crate::support::{Case, bounds};
use std::time::Duration;
use vislin_explore::{Bounds, Coverage, Finding, Limit, search};

fn coverage(case: &Case, bounds: &Bounds) -> Coverage {
    let search = search(&case.program, &case.sources, bounds);
    assert!(matches!(search.finding, Finding::Nothing), "{:#?}", search.finding);
    search.coverage
}

fn only_method(code: &str) -> Case {
    Case::register("u64", &[("run(&self)", "", code)])
}

#[test]
fn the_default_bound_is_reached() {
    let coverage = coverage(&Case::edited("examples/linked_queue.rs", &[]), &bounds());
    assert!(
        coverage.operations >= 4 && coverage.stopped_by.is_none() && !coverage.gave_up_runs,
        "{coverage}"
    );
    assert!(coverage.to_string().contains("and of 3 threads with one each, for sizes up to 2 and 3 values"));
}

#[test]
fn spinning_for_ever_is_searched_in_full() {
    let coverage = coverage(&only_method("while self.cell.load(SeqCst) == 0 {}"), &bounds());
    assert!(coverage.operations >= 4 && !coverage.gave_up_runs, "{coverage}");
}

#[test]
fn endless_loops_are_given_up() {
    for turn in ["", "self.cell.load(SeqCst);"] {
        let case = only_method(&format!("let mut turns = 1u64; while turns != 0 {{ turns += 1; {turn} }}"));
        assert!(coverage(&case, &Bounds { threads: 1, ..bounds() }).gave_up_runs);
    }
}

#[test]
fn a_huge_sequence_is_given_up() {
    let edits = [("vec![0; size]", "vec![0; size + (1 << 30)]"), ("(0..size)", "(0..size + (1 << 30))")];
    let coverage = coverage(&Case::edited("examples/array_map.rs", &edits), &bounds());
    assert!(coverage.gave_up_runs);
    assert_eq!(coverage.never_called, ["put", "get", "has"]);
}

#[test]
fn a_cycle_of_links_ends() {
    let edits = [
        ("let mut node = Owned::new(", "let guard = epoch::pin(); let node = Owned::new("),
        ("Atomic::null() });\n        let guard = epoch::pin();", "Atomic::null() }).into_shared(&guard);"),
        ("node.below.store(top,", "unsafe { node.deref() }.below.store(node,"),
        ("Err(lost) => node = lost.new,", "Err(_) => {}"),
    ];
    let found = Case::edited("examples/treiber_stack.rs", &edits).wrong_code();
    assert_eq!(found.diagnostic.message, "`pop` retires a node that is still reachable");
}

#[test]
fn each_budget_stops_the_search_and_is_named() {
    let case = Case::edited("examples/linked_queue.rs", &[]);
    let out_of_time = coverage(&case, &Bounds { time: Duration::ZERO, ..bounds() });
    assert_eq!(out_of_time.to_string(), "searched no client in full; time ran out");
    let out_of_memory = coverage(&case, &Bounds { memory: 200_000, ..bounds() });
    assert_eq!(out_of_memory.stopped_by, Some(Limit::Memory));
    assert!((1..4).contains(&out_of_memory.operations), "{out_of_memory}");
}

#[test]
fn an_overflow_of_64_bits_is_assumed_away() {
    let code = "#[requires(amount > u64::MAX - 9)] @ #[lin] self.cell.fetch_add(amount, SeqCst);";
    let case = Case::register("u64", &[("add(&self, amount: u64)", "self.value += amount;", code)]);
    let coverage = coverage(&case, &bounds());
    assert!(coverage.never_called.is_empty() && !coverage.gave_up_runs, "{coverage}");
}
