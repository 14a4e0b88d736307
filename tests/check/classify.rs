//! Sets whose `len` is weakened in known ways get the levels that they should.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::SeqCst};
use vislin::check::{Classification, Harness, Level, Level::*, pause};

#[derive(Default)]
struct Set {
    slots: [AtomicBool; 2],
    /// Lags behind the slots.
    count: AtomicIsize,
}

impl Set {
    fn set(&self, key: usize, present: bool) -> bool {
        let changed = self.slots[key].swap(present, SeqCst) != present;
        pause();
        self.count.fetch_add(isize::from(changed) * if present { 1 } else { -1 }, SeqCst);
        changed
    }
}

fn harness(len: fn(&Set) -> isize, level: Level, keys: usize) -> Harness<Set, BTreeSet<usize>> {
    Harness::new(Set::default, BTreeSet::new)
        .method("insert", Absolute, 0..keys, |set, key| set.set(key, true), |spec, key| spec.insert(key))
        .method("remove", Absolute, 0..keys, |set, key| set.set(key, false), |spec, key| spec.remove(&key))
        .method("len", level, (), move |set, ()| len(set), |spec, ()| spec.len() as isize)
        .controlled()
}

fn levels(found: &Classification) -> Vec<Option<Level>> {
    found.methods.iter().map(|method| method.level).collect()
}

#[test]
fn a_scan_is_monotonic_with_a_witness_against_peer() {
    let scan =
        |set: &Set| set.slots.iter().inspect(|_| pause()).filter(|it| it.load(SeqCst)).count() as isize;
    let found = harness(scan, Weak, 2).clients(600).classify().unwrap();
    assert_eq!(levels(&found), [Some(Absolute), Some(Absolute), Some(Monotonic)], "{found}");
    assert!(found.methods[0].witness.is_none() && found.methods[2].overlapped > 0);
    let text = found.to_string();
    assert!(text.contains("`len` is not peer:\n\nthread 1") && text.ends_with("not a proof."), "{text}");
}

#[test]
fn a_constant_is_weak() {
    let found = harness(|_| 0, Absolute, 2).clients(30).classify().unwrap();
    assert_eq!(levels(&found), [Some(Absolute), Some(Absolute), Some(Weak)], "{found}");
}

#[test]
fn a_count_that_goes_negative_is_not_even_weak() {
    let found = harness(|set| set.count.load(SeqCst), Weak, 1).classify().unwrap();
    assert_eq!(levels(&found), [Some(Absolute), Some(Absolute), None], "{found}");
    assert!(found.to_string().contains("`len` is not weak"));
}

/// `len` can give 0 after an `insert` that returned false. That is basic only because the `insert`
/// changed nothing, and so need not be seen.
#[test]
fn a_call_that_changes_nothing_is_read_only() {
    let harness = |level| {
        Harness::new(Set::default, || false)
            .method(
                "insert",
                Absolute,
                (),
                |set, ()| set.set(0, true),
                |spec, ()| !std::mem::replace(spec, true),
            )
            .method("len", level, (), |set, ()| set.count.load(SeqCst), |spec, ()| isize::from(*spec))
            .controlled()
            .clients(60)
    };
    harness(Basic).check();
    assert!(harness(Monotonic).run().unwrap_err().to_string().contains("`len()` returned 0"));
}
