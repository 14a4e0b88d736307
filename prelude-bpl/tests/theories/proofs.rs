//! The proofs go through without the lemmas' axioms, and nothing yields `false` even with them.

use crate::program::{
    ATOMIC, BITS, EXECUTION, HEAP, HINDSIGHT, INTEGERS, MASKS, Program, SEQUENCES, SUMS, WRITERS,
};
use crate::syntax::{Declaration, declarations};
use vislin_prelude_bpl::Theory;

macro_rules! proved {
    ($($test:ident: $unit:ident,)*) => {$(
        #[test]
        fn $test() {
            $unit.program().without_lemma_axioms().assert_verifies();
        }
    )*};
}

proved! {
    sequences: SEQUENCES,
    execution: EXECUTION,
    writers: WRITERS,
    hindsight: HINDSIGHT,
    consistency: ATOMIC,
    heap: HEAP,
    sums: SUMS,
    integers: INTEGERS,
    masks: MASKS,
    bits: BITS,
}

#[test]
fn false_does_not_follow() {
    // Each comes with the theories that it needs.
    for unit in [ATOMIC, HEAP, SUMS, MASKS, BITS] {
        unit.program().assert_verifies_without_contradiction();
    }
}

#[test]
fn consistency_is_proved_of_the_call_and_return_that_are_shipped() {
    let (shipped, proved) = (declarations(Theory::Atomic.text()), ATOMIC.program().0);
    for (action, step) in [("Call", "Step.call"), ("Execution.record", "Step.act"), ("Return", "Step.return")]
    {
        assert!(named(&shipped, action).body().is_some());
        assert_eq!(named(&proved, action).body(), named(&shipped, action).body());
        assert!(named(&proved, step).calls().iter().any(|call| call.0 == action));
    }
}

fn named<'a>(all: &'a [Declaration], name: &str) -> &'a Declaration {
    all.iter().find(|declaration| declaration.name() == name).unwrap()
}

#[test]
fn a_circular_proof_fails() {
    let source = "procedure {:decreases n} Same(n: int) ensures false; { call Same(n); }
        procedure {:decreases n} Endless(n: int) ensures false; { call Endless(n - 1); }
        procedure {:decreases n} Ends(n: int) { if (n > 0) { call Ends(n - 1); } }";
    let failures = Program(declarations(source)).failures();
    assert!(failures.iter().map(|failure| &failure.procedure).eq(["Endless", "Same"]), "{failures:?}");
}
