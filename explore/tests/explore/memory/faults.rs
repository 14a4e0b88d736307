//! What the search reports of races, stale reads and freed memory.

use crate::support::{Case, bounds, calls};
use vislin_explore::{
    Bounds, Counterexample, FaultKind, Finding, LinkKind, replay, search, weak_memory_finding,
};

fn refutation(case: &Case) -> Counterexample {
    let finding = case.search().finding;
    assert!(finding.refutes(), "{finding:#?}");
    let found = finding.counterexample().unwrap().clone();
    assert_eq!(replay(&case.program, &case.sources, &found.token).unwrap().trace, found.trace);
    found
}

fn assert_nothing_in_short_clients(case: &Case) {
    let finding =
        search(&case.program, &case.sources, &Bounds { operations: 3, values: 1, ..bounds() }).finding;
    assert!(!finding.refutes(), "{:#?}", finding.counterexample().unwrap().diagnostic);
}

#[test]
fn a_suggested_ordering_gives_the_mend() {
    for (fault, from, to) in [
        ("refuted/ready_flag_read_relaxed", "Relaxed", "Acquire"),
        ("refuted/unlock_is_relaxed", "Relaxed", "Release"),
        ("refuted/tail_read_relaxed", "Relaxed", "std::sync::atomic::Ordering::Acquire"),
    ] {
        let case = Case::edited(fault, &[]);
        let found = refutation(&case);
        let suggestion = found.diagnostic.suggestion.unwrap();
        assert_eq!((case.sources.text(suggestion.span), &*suggestion.replacement), (from, to));
        assert_eq!(found.diagnostic.secondary.len(), 1);
        assert_eq!(found.trace.links.iter().filter(|link| link.kind == LinkKind::Races).count(), 1);

        let mut text = case.sources.file(suggestion.span.file).text.clone();
        text.replace_range(suggestion.span.start..suggestion.span.end, to);
        let mended = Case::from_text(&text);
        assert!(matches!(
            replay(&mended.program, &mended.sources, &found.token).unwrap().finding,
            Finding::Nothing
        ));
    }
}

#[test]
fn no_ordering_is_suggested_where_one_is_not_enough() {
    let both = [("store(READY, Ordering::Release)", "store(READY, Ordering::Relaxed)")];
    for case in [
        Case::edited("refuted/ready_flag_read_relaxed", &both),
        Case::edited("refuted/version_recheck_has_no_fence", &[]),
    ] {
        let found = refutation(&case);
        assert_eq!((found.fault, found.diagnostic.suggestion), (Some(FaultKind::Race), None));
    }
}

#[test]
fn a_stale_read_names_the_write_that_it_missed() {
    let found = refutation(&Case::edited("examples/sequence_lock", &[("fence(Ordering::Acquire);", "")]));
    assert_eq!(found.fault, Some(FaultKind::Result));
    let missed = found.trace.links.iter().find(|link| link.kind == LinkKind::Missed).unwrap();
    let events = &found.trace.events;
    assert!(events[missed.from].source.contains(".store(") && events[missed.to].source.contains(".load("));
    let text = found.trace.to_string();
    assert!(text.contains("(stale: reads the ") && text.contains("(misses the "), "{text}");
}

#[test]
fn under_assume_sc_a_fault_of_orderings_is_a_warning() {
    let case = Case::edited("refuted/unlock_is_relaxed", &[("spec = Total", "spec = Total, assume_sc")]);
    assert_nothing_in_short_clients(&case);
    let Finding::NeedsWeakMemory(found) = weak_memory_finding(&case.program, &case.sources, &bounds()) else {
        panic!()
    };
    assert!(found.diagnostic.is_warning && found.diagnostic.suggestion.is_some());
    assert!(matches!(
        replay(&case.program, &case.sources, &found.token).unwrap().finding,
        Finding::NeedsWeakMemory(_)
    ));
}

#[test]
fn a_release_fence_covers_a_node_that_was_built_before_it() {
    let relaxed = ("layer, Release, Relaxed", "layer, Relaxed, Relaxed");
    assert_eq!(refutation(&Case::edited("examples/weak_treiber", &[relaxed])).fault, Some(FaultKind::Race));
    let fenced = (
        "layer.under.store(top, Relaxed);",
        "layer.under.store(top, Relaxed); std::sync::atomic::fence(Release);",
    );
    assert_nothing_in_short_clients(&Case::edited("examples/weak_treiber", &[relaxed, fenced]));
}

/// A register in a node that `set` retires. The orderings are all `SeqCst`.
fn boxed_register(get: &str) -> Case {
    Case::from_text(&format!(
        "use crossbeam_epoch::{{self as epoch, Atomic, Owned, Shared}};
        use std::sync::atomic::Ordering::SeqCst;
        use vislin::{{absolute, object, spec}};
        pub struct Plain {{ value: u64 }}
        #[spec] impl Plain {{
            pub fn new() -> Self {{ Self {{ value: 0 }} }}
            pub fn set(&mut self, value: u64) {{ self.value = value; }}
            pub fn get(&self) -> u64 {{ self.value }}
        }}
        struct Slot {{ value: u64 }}
        #[object(spec = Plain)] pub struct Boxed {{ slot: Atomic<Slot> }}
        impl Boxed {{
            pub fn new() -> Self {{ Self {{ slot: Atomic::new(Slot {{ value: 0 }}) }} }}
            #[absolute] pub fn set(&self, value: u64) {{
                let guard = &epoch::pin();
                #[lin] let old = self.slot.swap(Owned::new(Slot {{ value }}), SeqCst, guard);
                unsafe {{ guard.defer_destroy(old) }};
            }}
            #[absolute] pub fn get(&self) -> u64 {{ {get} }}
        }}"
    ))
}

#[test]
fn a_pointer_does_not_last_from_one_guard_to_the_next() {
    let get = |between: &str| {
        boxed_register(&format!(
            "let first = epoch::pin();
            #[lin] let slot = self.slot.load(SeqCst, &first).as_raw();
            {between}
            unsafe {{ (*slot).value }}"
        ))
    };
    let found = refutation(&get("drop(first); let _second = epoch::pin();"));
    assert_eq!((found.fault, calls(&found).len()), (Some(FaultKind::UseAfterFree), 2));
    // A thread stays pinned for as long as it has any guard.
    assert_nothing_in_short_clients(&get("let _second = epoch::pin(); drop(first);"));
}

#[test]
fn a_new_node_can_have_the_address_of_a_freed_one() {
    let found = refutation(&boxed_register(
        "let first = epoch::pin();
        #[lin] let slot = self.slot.load(SeqCst, &first);
        let (address, value) = (slot.as_raw(), unsafe { slot.deref() }.value);
        drop(first);
        let second = epoch::pin();
        let again = self.slot.load(SeqCst, &second);
        assert!(again.as_raw() != address || unsafe { again.deref() }.value == value);
        value",
    ));
    assert_eq!(found.fault, Some(FaultKind::Panic));
    assert!(found.trace.to_string().contains("at the address of n1"), "{}", found.trace);
}

#[test]
fn a_second_free_is_a_double_drop() {
    let edit = (
        "unsafe { let_go(old) };",
        "drop(unsafe { Box::from_raw(old) }); drop(unsafe { Box::from_raw(old) });",
    );
    assert_eq!(refutation(&Case::edited("proved/counted_cell", &[edit])).fault, Some(FaultKind::DoubleDrop));
}

#[test]
fn a_count_that_is_lowered_with_no_acquire_races_with_the_free() {
    let edits = [(", assume_sc", ""), ("fetch_sub(1, Ordering::AcqRel)", "fetch_sub(1, Ordering::Release)")];
    let found = refutation(&Case::edited("proved/counted_cell", &edits));
    assert_eq!(found.fault, Some(FaultKind::Race));
    assert_eq!(found.diagnostic.suggestion.unwrap().replacement, "AcqRel");
}
