//! The search refutes these cases before the command asks for a proof. The prover alone must name the same fault.

#[expect(dead_code, reason = "these tests start from cases, not from examples")]
mod support;

use support::{options, program, tools};
use vislin_cases::Case;
use vislin_prove::{Engine, Prover, Verdict};

/// `place` is in the text of the error's primary span.
fn fails(case: &str, message: &str, place: &str) {
    let (program, sources) = program(&Case::named(&format!("refuted/{case}")).try_file().unwrap());
    let proof = Prover::new(&program, &sources).prove(&tools(), &options(Engine::Steps), &|_| {}).unwrap();
    let Verdict::Unproved(errors) = proof.verdict else { panic!("expected errors: {:?}", proof.verdict) };
    let found: Vec<_> =
        errors.iter().map(|error| (&error.message, sources.text(error.primary.span))).collect();
    assert!(found.iter().any(|(said, at)| said.contains(message) && at.contains(place)), "{found:#?}");
}

macro_rules! cases {
    ($($name:ident: $message:literal at $place:literal;)+) => {
        $(#[test]
        fn $name() {
            fails(stringify!($name), $message, $place);
        })+
    };
}

cases! {
    race_of_a_part_with_the_whole: "data race" at "self.pair";
    race_under_a_read_lock: "data race" at "self.was_read";
    freed_before_it_is_read: "may have been freed" at "*node";
    freed_twice: "may be freed twice" at "from_raw";
    freed_after_it_is_retired: "may be freed twice" at "into_owned";
    freed_address_is_compared: "compare a pointer to a freed node" at "!= node";
    followed_under_a_later_guard: "follow a pointer that has outlived" at "top.as_ref()";
    compared_under_a_later_guard: "compare a pointer that has outlived" at "compare_exchange";
}
