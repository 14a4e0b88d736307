//! Right code with a false clause or a misplaced mark.

use crate::support::{Case, calls};

#[test]
fn a_false_clause_comes_with_its_witness_and_its_values() {
    let edit = ("abs.slots[i] == self.table[i]", "abs.slots[i] == 0");
    let found = Case::edited("examples/array_map.rs", &[edit]).false_annotation();
    assert_eq!(found.diagnostic.message, "this clause is false after a step of `put`");
    assert_eq!(calls(&found), ["put(0, 1)"]);
    assert!(found.diagnostic.notes.contains(&"at the end, i = 0\n  and abs.slots = [1]".to_owned()));
}

#[test]
fn a_clause_that_another_thread_breaks_names_both_calls() {
    let edit = ("view.slots[i] != value", "abs.slots[i] != value");
    let found = Case::edited("examples/array_map.rs", &[edit]).false_annotation();
    assert_eq!(
        found.diagnostic.message,
        "this clause is false after another thread's `put`, while `has` waits here"
    );
    assert_eq!(found.trace.operations.len(), 2);
}

#[test]
fn an_unspecified_value_falsifies_no_clause() {
    let edit = ("#[object(spec = Slots)]", "#[object(spec = Slots)] #[invariant(abs.slots[9] == 7)]");
    assert!(Case::edited("examples/array_map.rs", &[edit]).search().finding.counterexample().is_none());
}

#[test]
fn a_witness_beyond_the_sampled_values_falsifies_no_clause() {
    let edit =
        ("#[object(spec = Slots)]", "#[object(spec = Slots)] #[invariant(!forall(|k: u64| k < 1000))]");
    assert!(Case::edited("examples/array_map.rs", &[edit]).search().finding.counterexample().is_none());
}

#[test]
fn each_rule_of_lin_is_checked() {
    let message = |set: &str, get: &str| {
        let methods = [("set(&self)", "self.value = 1;", set), ("get(&self) -> u64", "self.value", get)];
        let finding = Case::register("u64", &methods).search().finding;
        assert!(!finding.refutes());
        finding.counterexample().map(|found| found.diagnostic.message.clone()).unwrap_or_default()
    };
    let (store, load) = ("#[lin] self.cell.store(1, SeqCst);", "#[lin] self.cell.load(SeqCst)");
    assert_eq!(message(store, &format!("{load}; {load}")), "");
    assert_eq!(message(&store.repeat(2), load), "`set` passes `#[lin]` twice, and changes the state");
    assert_eq!(message(store, "self.cell.load(SeqCst)"), "");
    let unmarked = "self.cell.store(1, SeqCst);";
    assert_eq!(message(unmarked, load), "");
    assert_eq!(message(&unmarked.repeat(2), load), "`set` returns without `#[lin]`");
    assert_eq!(
        message(store, &format!("{load}; self.cell.load(SeqCst)")),
        "this result differs from the specification's at the `#[lin]` of `get`"
    );
}

#[test]
fn writers_that_do_not_justify_a_result_are_no_refutation() {
    let found = Case::edited("unproved/writers_miss_a_modifier", &[]).false_annotation();
    assert!(found.diagnostic.message.starts_with("the writers of what `get` read do not justify"));
    let reader = found.trace.operations.iter().find(|operation| operation.is_culprit).unwrap();
    assert_eq!(reader.saw, Some(Vec::new()));
}

#[test]
fn a_mark_that_hindsight_makes_needless_is_said_to_be() {
    let edit = (
        "        unsafe { curr.as_ref() }.is_some_and",
        "        #[lin] unsafe { curr.as_ref() }.is_some_and",
    );
    let no_clause = ("#[invariant(could_return(false) ||", "#[invariant(true ||");
    let help = Case::edited("examples/lazy_list.rs", &[edit, no_clause]).false_annotation().diagnostic.help;
    assert!(help.contains("no fixed mark may work: remove `#[lin]`"), "{help}");
}

#[test]
fn a_result_that_needs_a_pending_call_suggests_helping() {
    let edit = ("#[lin(after = self.slot)]", "#[lin]");
    let help = Case::edited("examples/elimination_stack.rs", &[edit]).false_annotation().diagnostic.help;
    assert!(help.contains("write `#[lin(after = cell)]`"), "{help}");
}
