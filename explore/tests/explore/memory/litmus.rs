//! The classic shapes. Whether each outcome is allowed is as in *Repairing Sequential Consistency in
//! C/C++11* (PLDI 2017), and for release sequences as in C++20 (P0982). A number of outcomes is herd7's,
//! as gonzalobg/mmfix lists it.

use super::naive;
use super::shape::{Behaviour, Template, parse};

/// Both the machine and the axioms must give each answer. `reads` are in the order of the text.
fn check(shapes: &[(&str, bool)], test: impl Fn(&Behaviour) -> bool) {
    let template = Template::new();
    for (text, expected) in shapes {
        let shape = parse(text);
        assert_eq!(test(&naive::behaviour(&shape)), *expected, "the axioms on `{text}`");
        assert_eq!(test(&template.behaviour(&shape)), *expected, "the machine on `{text}`");
    }
}

fn can_read(reads: &[i128], shapes: &[(&str, bool)]) {
    check(shapes, |found| found.ends.iter().any(|(actual, _)| actual == reads));
}

#[test]
fn message_passing() {
    can_read(
        &[1, 0],
        &[
            ("store x 1 rlx; store y 1 rlx | load y rlx; load x rlx", true),
            ("store x 1 rlx; store y 1 rel | load y rlx; load x rlx", true),
            ("store x 1 rlx; store y 1 rlx | load y acq; load x rlx", true),
            ("store x 1 rlx; store y 1 rel | load y acq; load x rlx", false),
            ("store x 1 rlx; fence rel; store y 1 rlx | load y rlx; fence acq; load x rlx", false),
            ("store x 1 rlx; fence rel; store y 1 rlx | load y acq; load x rlx", false),
            ("store x 1 rlx; store y 1 rel | load y rlx; fence acq; load x rlx", false),
            ("store x 1 rlx; fence acq; store y 1 rlx | load y rlx; fence rel; load x rlx", true),
            ("fence rel; store x 1 rlx; store y 1 rlx | load y acq; load x rlx", true),
        ],
    );
}

#[test]
fn store_buffering() {
    can_read(
        &[0, 0],
        &[
            ("store x 1 rlx; load y rlx | store y 1 rlx; load x rlx", true),
            ("store x 1 rel; load y acq | store y 1 rel; load x acq", true),
            ("store x 1 sc; load y sc | store y 1 sc; load x sc", false),
            ("store x 1 sc; load y sc | store y 1 sc; load x acq", true),
            ("store x 1 rlx; fence ar; load y rlx | store y 1 rlx; fence ar; load x rlx", true),
            ("store x 1 rlx; fence sc; load y rlx | store y 1 rlx; fence sc; load x rlx", false),
            ("store x 1 rlx; fence sc; load y rlx | store y 1 sc; load x sc", false),
            ("store x 1 rlx; fence sc; load y rlx | store y 1 rlx; load x rlx", true),
        ],
    );
}

/// C++20 allows the first, and RC11 does not.
#[test]
fn load_buffering() {
    can_read(
        &[1, 1],
        &[
            ("load x rlx; store y 1 rlx | load y rlx; store x 1 rlx", false),
            ("load x acq; store y 1 rel | load y acq; store x 1 rel", false),
            ("load x rlx; fence ar; store y 1 rlx | load y rlx; fence ar; store x 1 rlx", false),
        ],
    );
}

#[test]
fn coherence_of_reads() {
    can_read(
        &[1, 0],
        &[
            ("store x 1 rlx | load x rlx; load x rlx", false),
            ("store x 1 rlx | load x rlx; fence sc; load x rlx", false),
        ],
    );
    can_read(
        &[1, 2, 2, 1],
        &[("store x 1 rlx | store x 2 rlx | load x rlx; load x rlx | load x rlx; load x rlx", false)],
    );
    can_read(&[2, 1], &[("store x 1 rlx | store x 2 rlx | load x rlx; load x rlx", true)]);
}

#[test]
fn two_plus_two_writes() {
    let shapes = [
        ("store x 1 rlx; store y 2 rlx | store y 1 rlx; store x 2 rlx", true),
        ("store x 1 rel; store y 2 rel | store y 1 rel; store x 2 rel", true),
        ("store x 1 sc; store y 2 sc | store y 1 sc; store x 2 sc", false),
        ("store x 1 rlx; fence ar; store y 2 rlx | store y 1 rlx; fence ar; store x 2 rlx", true),
        ("store x 1 rlx; fence sc; store y 2 rlx | store y 1 rlx; fence sc; store x 2 rlx", false),
    ];
    check(&shapes, |found| found.ends.iter().any(|(_, last)| *last == [1, 1, 0]));
}

#[test]
fn write_to_read_causality() {
    can_read(
        &[1, 1, 0],
        &[
            ("store x 1 rlx | load x rlx; store y 1 rlx | load y rlx; load x rlx", true),
            ("store x 1 rel | load x acq; store y 1 rlx | load y acq; load x rlx", true),
            ("store x 1 rlx | load x rlx; store y 1 rel | load y acq; load x rlx", false),
            (
                "store x 1 rlx | load x rlx; fence rel; store y 1 rlx | load y rlx; fence acq; load x rlx",
                false,
            ),
        ],
    );
}

#[test]
fn independent_reads_of_independent_writes() {
    let shape = |write: &str, read: &str, between: &str| {
        format!(
            "store x 1 {write} | store y 1 {write} | load x {read}; {between} load y {read} | load y {read}; {between} load x {read}"
        )
    };
    can_read(
        &[1, 0, 1, 0],
        &[
            (&shape("rlx", "rlx", ""), true),
            (&shape("rel", "acq", ""), true),
            (&shape("sc", "sc", ""), false),
            (&shape("rlx", "rlx", "fence ar;"), true),
            (&shape("rlx", "rlx", "fence sc;"), false),
        ],
    );
}

#[test]
fn release_sequences() {
    let shapes = [
        ("write; store x 1 rel | await x 1 acq; read", false),
        ("write; store x 1 rel | cas x 1 2 rlx rlx | await x 2 acq; read", false),
        ("write; store x 1 rel; swap x 2 rlx | await x 2 acq; read", false),
        ("write; fence rel; store x 1 rlx | cas x 1 2 rlx rlx | await x 2 rlx; fence acq; read", false),
        ("write; store x 1 rel | await x 1 rlx; store x 2 rlx | await x 2 acq; read", true),
        ("write; store x 1 rel | await x 1 rlx; fence ar; store x 2 rlx | await x 2 acq; read", false),
        // Before C++20, a store of the same thread went on with the sequence.
        ("write; store x 1 rel; store x 2 rlx | await x 2 acq; read", true),
        ("write; fence rel; store x 1 rlx; store x 2 rlx | await x 2 acq; read", false),
    ];
    check(&shapes, |found| found.races);
}

#[test]
fn the_numbers_of_outcomes_are_those_of_herd() {
    for (text, count) in [
        ("store x 1 sc; load y sc | store y 1 sc; load x sc", 3),
        ("store x 1 sc; store y 2 sc; load y rlx | store y 1 sc; store x 2 sc; load x rlx", 3),
        ("store x 1 rlx | load x rlx; fence sc; load y rlx | store y 1 rlx; fence sc; load x sc", 7),
    ] {
        let reads = |found: &Behaviour| found.ends.iter().map(|(reads, _)| reads.clone()).collect::<Vec<_>>();
        check(&[(text, true)], |found| reads(found).chunk_by(|a, b| a == b).count() == count);
    }
}

/// The order of `SeqCst` events that this needs goes against the order in which they can run.
#[test]
fn the_machine_leaves_out_z6_u() {
    let shape = parse("store x 1 sc; store y 1 rel | swap y 2 sc; load y rlx | store y 3 sc; load x sc");
    let has_it = |found: Behaviour| found.ends.iter().any(|(reads, _)| reads == &[1, 3, 0]);
    assert!(has_it(naive::behaviour(&shape)));
    assert!(!has_it(Template::new().behaviour(&shape)));
}
