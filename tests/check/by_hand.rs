//! Objects with no annotations: panics, deadlocks, and calls that wait.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use std::sync::{Condvar, Mutex};
use std::time::Duration;
use vislin::check::{FailureKind, Harness, Level::Absolute, pause};

/// Only for objects that do hang: a busy machine may stall a correct one for this long.
const SOON: Duration = Duration::from_secs(1);

#[test]
fn a_wrong_result_on_free_threads_shrinks_to_a_sequence() {
    let failure = Harness::new(AtomicU8::default, || 0)
        .method("add", Absolute, [1], |it, n| _ = it.fetch_or(n, SeqCst), |spec, n| *spec += n)
        .method("get", Absolute, (), |it, ()| it.load(SeqCst), |spec, ()| *spec)
        .runs(20)
        .seed(7)
        .run()
        .unwrap_err();
    let expected = "\
the specification does not explain this run

thread 1
-----------
add(1)
  returns
add(1)
  returns
get()
  returns 1

`get()` returned 1. At the level absolute, it could return 2.

To run the same clients again, use `.seed(7)`.";
    assert_eq!(failure.to_string(), expected);
}

#[test]
fn a_panic_is_reported_and_not_its_echo_from_a_poisoned_lock() {
    let bump = |count: &Mutex<u8>, ()| {
        let mut count = count.lock().unwrap();
        *count += 1;
        assert!(*count < 2, "too many");
    };
    let failure = Harness::new(Mutex::default, || ()).method("bump", Absolute, (), bump, |(), ()| ()).run();
    let failure = failure.unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Panic);
    let text = failure.to_string();
    assert!(text.starts_with("`bump()` panicked at tests") && text.contains("too many"), "{text}");
}

#[test]
fn a_constructor_that_panics_or_hangs_is_reported() {
    let failure = |new: fn()| {
        Harness::new(new, || ()).method("get", Absolute, (), |(), ()| (), |(), ()| ()).timeout(SOON).run()
    };
    let text = failure(|| panic!("no")).unwrap_err().to_string();
    assert!(text.starts_with("the constructor panicked"), "{text}");
    let sleep = || std::thread::sleep(Duration::MAX);
    assert_eq!(failure(sleep).unwrap_err().kind(), FailureKind::Deadlock);
}

#[test]
fn locks_taken_in_two_orders_deadlock() {
    let both = |locks: &[Mutex<()>; 2], first: usize| {
        let _first = locks[first].lock();
        pause();
        let _second = locks[1 - first].lock();
        pause();
    };
    let harness = Harness::new(Default::default, || ()).method("both", Absolute, 0..2, both, |(), _| ());
    let failure = harness.controlled().threads(2).timeout(SOON).run().unwrap_err();
    assert_eq!(failure.kind(), FailureKind::Deadlock);
    assert_eq!(failure.to_string().matches("never returns").count(), 2, "{failure}");
}

#[test]
fn a_lock_that_is_never_released_is_found_on_free_threads() {
    let acquire = |held: &AtomicBool, ()| {
        while held.swap(true, SeqCst) {
            pause();
        }
    };
    let harness = Harness::new(Default::default, || ()).method("acquire", Absolute, (), acquire, |(), ()| ());
    assert_eq!(harness.timeout(SOON).run().unwrap_err().kind(), FailureKind::Deadlock);
}

#[test]
fn a_spin_with_no_pause_does_not_stop_a_controlled_run() {
    let visit = |held: &AtomicBool, ()| {
        while held.swap(true, SeqCst) {}
        pause();
        held.store(false, SeqCst);
    };
    let harness = Harness::new(Default::default, || ()).method("visit", Absolute, (), visit, |(), ()| ());
    assert!(harness.controlled().operations(2).clients(1).runs(12).check().overlapped > 0);
}

#[test]
fn a_call_that_rightly_waits_is_no_deadlock() {
    type Channel = (Mutex<VecDeque<u8>>, Condvar);
    let push = |(items, pushed): &Channel, item| {
        items.lock().unwrap().push_back(item);
        pushed.notify_one();
    };
    let pop = |(items, pushed): &Channel, ()| {
        pushed.wait_while(items.lock().unwrap(), |items| items.is_empty()).unwrap().pop_front().unwrap()
    };
    let harness = || {
        Harness::new(Channel::default, VecDeque::new)
            .method("push", Absolute, 0..2, push, |spec, item| spec.push_back(item))
            .method("pop", Absolute, (), pop, |spec, ()| spec.pop_front().unwrap())
            .clients(30)
            .runs(10)
    };
    harness().check();
    assert!(harness().controlled().check().overlapped > 0);
}

/// A client aimed at `sum` has its runs shared between a race and an ambush.
#[test]
fn a_sum_under_a_lock_passes_and_gets_every_run() {
    for (operations, runs) in [(2, 3), (3, 1), (6, 7), (6, 1003)] {
        let summary = Harness::new(Mutex::<u32>::default, || 0)
            .method("add", Absolute, 1..3, |sum, n| *sum.lock().unwrap() += n, |spec, n| *spec += n)
            .method("sum", Absolute, (), |sum, ()| *sum.lock().unwrap(), |spec, ()| *spec)
            .operations(operations)
            .clients(6)
            .runs(runs)
            .check();
        assert_eq!(summary.runs, 6 * runs as u64);
    }
}
