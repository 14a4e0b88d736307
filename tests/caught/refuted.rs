//! The refuted cases, compiled, are caught whatever the seed.

use vislin::check::{Failure, FailureKind, Harness, harness};

include!(concat!(env!("OUT_DIR"), "/modules.rs"));

fn caught<O: Sync + 'static, S: 'static>(harness: fn() -> Harness<O, S>) -> Vec<Failure> {
    let failure = |seed| harness().controlled().seed(seed).run().expect_err("the fault was missed");
    (0..5).map(failure).inspect(|failure| println!("{failure}\n")).collect()
}

#[test]
fn a_count_that_lags_is_not_monotonic() {
    for failure in caught(|| harness!(count_after_the_fact::CountedSet)) {
        assert_eq!(failure.kind(), FailureKind::WrongResult);
        assert!(failure.to_string().contains("`len()` returned"));
    }
}

#[test]
fn an_update_is_lost_between_two_locks() {
    for failure in caught(|| harness!(create_without_second_look::Registry)) {
        assert_eq!(failure.kind(), FailureKind::WrongResult);
        assert!(failure.to_string().contains("`get("));
    }
}

#[test]
fn an_underflow_panics_or_wraps() {
    let kind = if cfg!(debug_assertions) { FailureKind::Panic } else { FailureKind::WrongResult };
    for failure in caught(|| harness!(len_underflows::Tickets)) {
        assert_eq!(failure.kind(), kind);
        assert!(failure.to_string().contains("`len()`"));
    }
}

#[test]
fn a_failure_is_shrunk_and_comes_with_its_seed() {
    for (seed, failure) in caught(|| harness!(read_then_zero::Meter)).into_iter().enumerate() {
        let text = failure.to_string();
        assert_eq!((failure.kind(), failure.seed()), (FailureKind::WrongResult, seed as u64));
        assert!(text.ends_with(&format!("use `.seed({seed})`.")));
        // An `add` and two `take`s are the least that shows it.
        assert_eq!(text.matches("returns").count(), 3);
    }
}
