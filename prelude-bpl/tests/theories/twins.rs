//! A statement that is made false loses its proof.

use crate::program::{ATOMIC, HEAP, INTEGERS, SUMS, Unit, WRITERS};
use std::collections::BTreeSet;

/// In which declaration what is replaced by what, and which proof must then fail.
type Twin = (&'static str, &'static str, &'static str, &'static str);

/// The twins share one run, so none may be used by the proof of another.
fn assert_fail(unit: &Unit, twins: &[Twin]) {
    let program = unit.program().without_lemma_axioms();
    let program = twins.iter().fold(program, |program, (name, from, to, _)| program.edit(name, from, to));
    let failures = program.failures();
    let failed: BTreeSet<_> = failures.iter().map(|failure| &failure.procedure[..]).collect();
    assert_eq!(failed, twins.iter().map(|twin| twin.3).collect());
}

#[test]
fn replaying() {
    assert_fail(
        &WRITERS,
        &[
            ("Lemma.replay.overlook", "!Lin.ops(q)[o] &&", "", "Proof.replay.overlook"),
            ("Lemma.replay.see", "Explains(q, seen, l)", "Replay.legal(q, seen)", "Proof.replay.see"),
            ("Lemma.sees.prefix", "Lin.prefix(p, q)", "Lin.prefix(q, p)", "Proof.sees.prefix"),
            ("Lemma.see.later", "Lin.before(q, o, w)", "o != w", "Proof.see.later"),
            ("Lemma.see.key", "Lin.modifiers(q) &&", "", "Proof.see.key"),
        ],
    );
}

#[test]
fn consistency() {
    assert_fail(
        &ATOMIC,
        &[
            ("Call", "assume !called[this];", "", "Step.call"),
            ("Step.act", "&& before == lin", "", "Step.act"),
            ("Step.return", "requires acted[this];", "", "Step.return"),
            ("Level.monotonic", "&& Sees(seen, start)", "", "Theorem.monotonic"),
            ("Theorem.vis", "absolute[b] &&", "", "Theorem.vis"),
        ],
    );
}

#[test]
fn heap() {
    assert_fail(
        &HEAP,
        &[
            ("Lemma.heap", "Reach(f, y, z) || Reach(f, z, y)", "Reach(f, y, z)", "Proof.heap"),
            ("Lemma.link", "&& !Reach(f, v, u)", "", "Proof.link"),
        ],
    );
}

#[test]
fn sums() {
    assert_fail(
        &SUMS,
        &[
            ("Lemma.sum.first", "lo < hi", "lo <= hi", "Proof.sum.first"),
            ("Lemma.sum.change", "f[i] - g[i]", "g[i] - f[i]", "Proof.sum.change"),
        ],
    );
}

#[test]
fn integers() {
    assert_fail(
        &INTEGERS,
        &[
            ("Lemma.remainder", "a < 2 * b", "a <= 2 * b", "Proof.remainder"),
            ("Lemma.and", "a >= 0", "b >= 0", "Proof.and"),
            ("Lemma.pow2", "n < 64", "n <= 64", "Proof.pow2"),
        ],
    );
}
