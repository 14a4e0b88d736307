//! The cache of proofs.

use crate::support::*;
use std::thread;

fn is_cached(sandbox: &Sandbox, flags: &[&str]) -> bool {
    let run = sandbox.json(&[&["counter.rs"], flags].concat()).exits(0);
    run.messages("verdict")[0]["cached"].as_bool().unwrap()
}

#[test]
fn it_outlives_comments_but_not_changes_of_code_or_options() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    assert!(!is_cached(&sandbox, &["--no-cache"]));
    assert!(!sandbox.dir().join("target").exists());
    assert!(!is_cached(&sandbox, &["--engine=boogie"]));
    assert!(!is_cached(&sandbox, &[]));
    assert!(sandbox.dir().join("target/vislin").is_dir());

    sandbox
        .write("counter.rs", replaced(COUNTER, "    #[absolute]", "    /// Docs.\n\n  #[absolute] // Why."));
    assert!(is_cached(&sandbox, &[]));
    assert!(!is_cached(&sandbox, &["--no-cache"]));
    assert!(!is_cached(&sandbox, &["--seed=3"]));

    let wrong_spec = replaced(COUNTER, "+= 1", "+= 2");
    for changed in [racy_counter(), counter_without_invariant(), wrong_spec] {
        sandbox.write("counter.rs", changed);
        sandbox.verify(&["counter.rs"]).exits(1);
    }
}

#[test]
fn a_failure_is_not_remembered_as_a_proof() {
    let sandbox = Sandbox::with("bare.rs", counter_without_invariant());
    for _ in 0..2 {
        assert_eq!(sandbox.json(&["bare.rs"]).exits(1).verdicts(), ["Counter: unproved"]);
    }
}

#[test]
fn two_runs_may_fill_it_at_once() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    thread::scope(|scope| {
        scope.spawn(|| is_cached(&sandbox, &[]));
        is_cached(&sandbox, &[]);
    });
    assert!(is_cached(&sandbox, &[]));
}

#[test]
fn a_target_directory_that_cannot_be_written_costs_only_time() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    sandbox.write("target", "a file of the user's");
    sandbox.verify(&["counter.rs"]).exits(0).says("warning");
    assert_eq!(sandbox.read("target"), "a file of the user's");
}

#[cfg(unix)]
#[test]
fn a_hit_starts_no_boogie_and_a_new_boogie_misses() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    let real = vislin_boogie::Tool::Boogie.locate(None).unwrap();
    let wrapper = format!("echo >> starts; exec {real:?} \"$@\"");
    sandbox.script("boogie", &wrapper);
    assert!(!is_cached(&sandbox, &["--boogie=./boogie"]));
    let starts = sandbox.read("starts");
    assert!(is_cached(&sandbox, &["--boogie=./boogie"]));
    assert_eq!(sandbox.read("starts"), starts);
    sandbox.script("boogie", &format!("{wrapper} # upgraded"));
    assert!(!is_cached(&sandbox, &["--boogie=./boogie"]));
}

#[test]
fn after_an_edit_only_what_depends_on_it_is_checked() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    sandbox.verify(&["counter.rs", "-v"]).exits(0).says("checking the steps");
    let edited = |read: &str| replaced(COUNTER, "#[lin]\n        self.value.load(SeqCst)", read);
    sandbox.write(
        "counter.rs",
        edited("#[lin]\n        let value = self.value.load(SeqCst);\n        value.max(value / 2)"),
    );
    sandbox.verify(&["counter.rs", "-v"]).exits(0).says("checking 1 of the 3 steps");
}

/// Only the proof can tell that these are wrong, as no small run goes that far.
#[test]
fn a_check_is_not_reused_once_what_it_rests_on_has_changed() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    for (right, wrong) in [
        ("self.value.load(SeqCst)", "{ let value = self.value.load(SeqCst); value + value / 1000 / 1000 }"),
        ("self.value += 1;", "self.value += 1 + self.value / 1000 / 1000;"),
        ("abs.value == self.value", "abs.value == self.value && abs.value / 1000 < 1000"),
    ] {
        sandbox.write("counter.rs", COUNTER);
        sandbox.verify(&["counter.rs", "--suggest"]).exits(0);
        sandbox.write("counter.rs", replaced(COUNTER, right, wrong));
        for _ in 0..2 {
            sandbox.verify(&["counter.rs", "--timeout=8"]).exits(1);
        }
    }
}

#[test]
fn spoiled_checks_are_only_checked_again() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    assert!(!is_cached(&sandbox, &[]));
    for file in std::fs::read_dir(sandbox.dir().join("target/vislin")).unwrap().flatten() {
        std::fs::write(file.path(), [7; 100]).unwrap();
    }
    sandbox.verify(&["counter.rs", "--suggest", "-v"]).exits(0).says("checking the steps");
}
