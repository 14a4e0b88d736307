//! A mistake in the harness is explained, and never blamed on the object.

use crate::panic_message;
use std::collections::HashSet;
use std::time::Duration;
use vislin::check::{Harness, Level::Absolute};

fn empty() -> Harness<(), ()> {
    Harness::new(|| (), || ())
}

fn assert_refused<T>(expected: &str, task: impl FnOnce() -> T) {
    let message = panic_message(task);
    assert!(message.contains(expected), "{message}");
}

#[test]
fn settings_and_arguments_are_checked() {
    assert_refused("no method", || empty().run());
    assert_refused("2 to 4 threads", || empty().threads(5));
    assert_refused("2 to 12 operations", || empty().operations(13));
    assert_refused("at least one run", || empty().runs(0));
    assert_refused("no arguments", || empty().method("get", Absolute, 0..0, |(), _| (), |(), _| ()));
    assert_refused("over 10000", || empty().method("get", Absolute, 0..u64::MAX, |(), _| (), |(), _| ()));
    let with_get = |harness: Harness<(), ()>| harness.method("get", Absolute, (), |(), ()| (), |(), ()| ());
    assert_refused("already has `get`", || with_get(with_get(empty())));
}

#[test]
fn a_specification_that_always_panics_is_not_skipped() {
    let harness = empty().method("get", Absolute, (), |(), ()| (), |(), ()| unimplemented!());
    assert_refused("panics in every client that calls `get`", || harness.run());
}

#[test]
fn a_specification_that_hangs_is_no_deadlock_of_the_object() {
    let harness =
        empty().method("get", Absolute, (), |(), ()| (), |(), ()| std::thread::sleep(Duration::MAX));
    assert_refused("specification did not return", || harness.timeout(Duration::from_millis(200)).run());
}

#[test]
fn a_specification_that_varies_is_no_wrong_result() {
    let unsorted = |(): &mut (), ()| Vec::from_iter(HashSet::<u8>::from_iter(0..20));
    let harness = empty().method("keys", Absolute, (), |(), ()| Vec::from_iter(0..20), unsorted);
    assert_refused("must be deterministic", || harness.run());
}
