//! Wrong code, and levels that are too strong.

use crate::support::{Case, calls};
use vislin_explore::{Counterexample, Finding, Level};

const AS_ABSOLUTE: (&str, &str) = ("    #[monotonic]", "    #[absolute]");

fn marked_absolute(example: &str) -> (Level, Counterexample) {
    let case = Case::edited(&format!("examples/{example}.rs"), &[AS_ABSOLUTE]);
    match case.search().finding {
        Finding::LevelTooStrong { held, counterexample, .. } => (held, counterexample),
        other => panic!("{other:#?}"),
    }
}

#[test]
fn each_monotonic_method_is_not_absolute() {
    for (example, method, operations) in [
        ("array_map", "has", 4),
        ("linked_queue", "len", 4),
        ("sharded_set", "len", 4),
        ("striped_counter", "sum", 3),
    ] {
        let (held, found) = marked_absolute(example);
        assert_eq!(held, Level::Monotonic, "{example}");
        assert_eq!(
            found.diagnostic.message,
            format!("`{method}` is not absolute; it was monotonic on every run")
        );
        assert_eq!((found.trace.threads, found.trace.operations.len()), (2, operations), "{}", found.trace);
    }
}

#[test]
fn each_reported_fault_gets_its_smallest_client() {
    let cases: [(&str, &str, &[&str]); 4] = [
        ("count_after_the_fact", "`len` returns a result", &["insert(0)", "remove(0)", "insert(0)", "len()"]),
        ("create_without_second_look", "`get` returns a result", &["add(1, 1)", "add(1, 1)", "get(1)"]),
        ("len_underflows", "arithmetic underflows in `len`", &["len()", "send()", "receive()"]),
        ("read_then_zero", "`take` returns a result", &["add(1)", "take()", "take()"]),
    ];
    for (name, message, client) in cases {
        let found = Case::edited(&format!("refuted/{name}"), &[]).wrong_code();
        assert!(found.diagnostic.message.starts_with(message), "{}", found.diagnostic.message);
        assert_eq!((found.trace.threads, &calls(&found)[..]), (2, client));
    }
}

#[test]
fn a_counterexample_reads_as_a_table() {
    let found = Case::edited("refuted/read_then_zero", &[]).wrong_code();
    assert_eq!(format!("{}\n", found.trace), include_str!("read_then_zero.txt"));
    let culprit = found.trace.operations.iter().find(|operation| operation.is_culprit).unwrap();
    assert_eq!(culprit.allowed, Some(vec!["0".to_owned()]));
}

#[test]
fn a_stalled_call_is_left_pending() {
    let found = Case::edited("refuted/tail_on_retired_node", &[]).wrong_code();
    assert_eq!(found.diagnostic.message, "`pop` retires a node that is still reachable");
    assert_eq!(calls(&found), ["push(1)", "pop()"]);
    assert_eq!(found.trace.operations[0].returned_at, None);
}

#[test]
fn wrong_code_wins_over_a_false_clause_and_a_missing_mark() {
    let edits = [("abs.total == self.total", "abs.total != self.total"), ("#[lin]", "")];
    assert_eq!(calls(&Case::edited("refuted/read_then_zero", &edits).wrong_code()).len(), 3);
}

#[test]
fn wrong_code_wins_over_a_level_that_is_too_strong() {
    let edits = [AS_ABSOLUTE, ("sum += cell", "sum += 2 * cell")];
    assert_eq!(Case::edited("examples/striped_counter.rs", &edits).wrong_code().trace.threads, 1);
}

#[test]
fn a_node_retired_twice_is_found() {
    let retire = "guard.defer_destroy(top);";
    let found = Case::edited("examples/treiber_stack.rs", &[(retire, &retire.repeat(2))]).wrong_code();
    assert_eq!(found.diagnostic.message, "`pop` retires a node twice");
}

#[test]
fn a_weak_exchange_may_fail_for_no_reason() {
    let claim = |exchange| {
        let code = format!("#[lin] self.cell.{exchange}(0, 1, SeqCst, SeqCst).is_ok()");
        Case::register(
            "u64",
            &[("claim(&self) -> bool", "std::mem::replace(&mut self.value, 1) == 0", &code)],
        )
    };
    assert_eq!(calls(&claim("compare_exchange_weak").wrong_code()), ["claim()"]);
    assert!(!claim("compare_exchange").search().finding.refutes());
}

#[test]
fn a_fault_past_the_bounds_is_found_and_shrunk() {
    let spec = "self.value += 1; self.value";
    let code = "let count = self.cell.fetch_add(1, SeqCst) + 1; if count == 7 { 0 } else { count }";
    assert_eq!(
        calls(&Case::register("u64", &[("next(&self) -> u64", spec, code)]).wrong_code()),
        ["next()"; 7]
    );
}

#[test]
fn a_fault_at_the_end_of_a_narrow_type_is_found_and_shrunk() {
    let spec = "self.value = self.value.saturating_add(amount); self.value";
    let code = "self.cell.fetch_add(amount, SeqCst).wrapping_add(amount)";
    let found = Case::register("u16", &[("add(&self, amount: u16) -> u16", spec, code)]).wrong_code();
    assert_eq!((found.trace.threads, found.trace.operations.len()), (1, 2), "{}", found.trace);
}

#[test]
fn arguments_come_from_near_a_requirement_that_rejects_small_ones() {
    let method = ("get(&self, key: u64) -> u64", "key", "#[requires(key > 1000)] @ 0");
    assert_eq!(calls(&Case::register("u64", &[method]).wrong_code()), ["get(1001)"]);
}

#[test]
fn a_call_may_wait_while_its_specification_is_disabled_but_not_return() {
    let with_wait = |code| {
        let set = ("set(&self)", "self.value = 1;", "#[lin] self.cell.store(1, SeqCst);");
        Case::register("u64", &[set, ("wait(&self)", "assert!(self.value == 1);", code)])
    };
    assert!(!with_wait("while self.cell.load(SeqCst) == 0 {}").search().finding.refutes());
    assert_eq!(
        with_wait("self.cell.load(SeqCst);").wrong_code().trace.operations[0].allowed,
        Some(Vec::new())
    );
}

#[test]
fn a_result_that_goes_back_in_time_is_only_basic() {
    let finding = Case::edited("refuted/value_flickers", &[]).search().finding;
    assert!(matches!(finding, Finding::LevelTooStrong { held: Level::Basic, .. }), "{finding:#?}");
}

#[test]
fn the_first_state_must_exist_in_the_specification() {
    let found =
        Case::edited("examples/array_map.rs", &[("vec![0; size]", "vec![0; size - 1 + 1]")]).wrong_code();
    assert_eq!(
        found.diagnostic.message,
        "the specification's `new` panics on arguments that the object accepts"
    );
    assert_eq!((found.trace.constructor.as_str(), found.trace.operations.len()), ("ArrayMap::new(0)", 0));
}

#[test]
fn a_third_thread_is_tried() {
    let code = "assert!(self.cell.fetch_add(1, SeqCst) < 2); self.cell.fetch_sub(1, SeqCst);";
    assert_eq!(Case::register("u64", &[("visit(&self)", "", code)]).wrong_code().trace.threads, 3);
}
