//! `--weaken`.

use crate::support::*;

const SPIN_LOCK: &str = include_str!("../../../examples/spin_lock.rs");

/// What each warning says, after the object's name.
fn advice(text: &str) -> Vec<String> {
    let run = Sandbox::with("object.rs", text).json(&["object.rs", "--weaken"]).exits(0);
    let messages = run.messages("compiler-message");
    let said =
        messages.iter().filter_map(|it| it["message"]["message"].as_str()?.split_once("is still proved "));
    said.map(|(_, change)| change.to_owned()).collect()
}

#[test]
fn each_ordering_of_a_counter_can_be_a_step_weaker() {
    assert_eq!(advice(COUNTER), ["with `AcqRel` for this `SeqCst`", "with `Acquire` for this `SeqCst`"]);
}

#[test]
fn a_lock_keeps_the_orderings_that_it_needs() {
    assert_eq!(advice(SPIN_LOCK), [""; 0]);
    let stronger = replaced(SPIN_LOCK, "false, Release)", "false, std::sync::atomic::Ordering::SeqCst)");
    assert_eq!(advice(&stronger), ["with `Release` for this `SeqCst`"]);
}
