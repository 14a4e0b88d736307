//! A statement that is made false loses its proof.

use crate::program::{ATOMIC, BITS, HEAP, HINDSIGHT, INTEGERS, MASKS, SUMS, Unit, WRITERS};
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
fn hindsight_and_helping() {
    assert_fail(
        &HINDSIGHT,
        &[
            ("Lemma.could.now", "Lin.prefix(start, q) &&", "", "Proof.could.now"),
            ("Lemma.could.later", "Could(start, q, l) ==>", "", "Proof.could.later"),
        ],
    );
    assert_fail(
        &ATOMIC,
        &[
            (
                "Step.looking.back",
                "Could(starts[this], lin, l)",
                "Could(Lin.empty, lin, l)",
                "Step.looking.back",
            ),
            ("Step.help", "&& !acted[partner]", "", "Step.help"),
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
            ("Lemma.sum.count", "f[i] > 1", "f[i] > 2", "Proof.sum.count"),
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

#[test]
fn rings_and_bits() {
    assert_fail(
        &MASKS,
        &[
            ("Lemma.mask.known", "Int.mask(7)", "Int.mask(6)", "Proof.mask.known"),
            ("Lemma.mask.tested", "m >= 0 &&", "", "Proof.mask.tested"),
            ("Lemma.mask.wraps", "256", "255", "Proof.mask.wraps"),
        ],
    );
    assert_fail(&INTEGERS, &[("Int.turns", "d <= n", "d <= n + 1", "Proof.ring")]);
    assert_fail(
        &BITS,
        &[
            ("Lemma.bit.or", "||", "&&", "Proof.bit.or"),
            ("Lemma.bit.not", "Int.fills(all, k)", "k >= 0", "Proof.bit.not"),
            ("Lemma.ones", "<= 64", "< 64", "Proof.ones"),
        ],
    );
}
