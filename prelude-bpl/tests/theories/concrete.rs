//! The definitions give what Rust computes, on all small values.

use crate::program::{BITS, HEAP, INTEGERS, MASKS, Program, SUMS, WRITERS};
use std::fmt::Display;

/// A procedure that asserts each of `facts`.
fn asserting(name: &str, facts: impl IntoIterator<Item = String>) -> String {
    let body: String = facts.into_iter().map(|fact| format!("assert {fact};\n")).collect();
    format!("procedure {name}() {{ {body} }}\n")
}

/// All sequences of up to three of `items`.
fn sequences(items: [i64; 3]) -> Vec<Vec<i64>> {
    let of_length =
        |n| (0..3usize.pow(n)).map(move |code| (0..n).map(|i| items[code / 3usize.pow(i) % 3]).collect());
    (0..=3).flat_map(of_length).collect()
}

/// The map `base`, with `values` from index 0 on.
fn map(base: &str, values: impl IntoIterator<Item = impl Display>) -> String {
    values.into_iter().enumerate().fold(base.to_owned(), |map, (i, value)| format!("{map}[{i} := {value}]"))
}

#[test]
fn integers() {
    let range = || -8..=8i64;
    let pairs = || range().flat_map(|a| range().map(move |b| (a, b)));
    let unfold = |n: i64| format!("Int.unfold({n})");
    let and = pairs().map(|(a, b)| format!("Int.and({a}, {b}) == {}", a & b));
    let pow2 = (0..=64).map(|n| format!("Int.pow2({n}) == {}", 1u128 << n));
    let divide = pairs()
        .filter(|&(a, b)| a >= 0 && b > 0)
        .map(|(a, b)| format!("Int.quotient({a}, {b}) == {} && Int.remainder({a}, {b}) == {}", a / b, a % b));
    let wrap = [-513, -256, -129, -128, -1, 0, 127, 128, 255, 256, 700]
        .map(|x| format!("Int.wrap({x}, 0, 256) == {} && Int.wrap({x}, -128, 256) == {}", x as u8, x as i8));
    let program = INTEGERS.program().definitions();
    program
        .with(&asserting("And", range().map(unfold).chain(and)))
        .with(&asserting("Pow2", (0..=64).map(unfold).chain(pow2)))
        .with(&asserting("Divide", range().map(unfold).chain(divide)))
        .with(&asserting("Wrap", wrap))
        .assert_verifies_without_contradiction();
}

#[test]
fn bits_and_masks() {
    let unfolded = || (0..=17).map(|n| format!("Int.unfold({n})"));
    let bits =
        (-9..=9i64).flat_map(|a| (0..5).map(move |k| format!("Int.bit({a}, {k}) == {}", a >> k & 1 == 1)));
    let ones = (0..=17u64).map(|a| format!("Int.ones({a}) == {}", a.count_ones()));
    let program = BITS.program().definitions().with(&asserting("Bits", unfolded().chain(bits).chain(ones)));
    program.assert_verifies_without_contradiction();
    let masks = (0..=17u64).map(|m| format!("Int.mask({m}) == {}", (m + 1).is_power_of_two()));
    let program = MASKS.program().definitions().with(&asserting("Masks", unfolded().chain(masks)));
    program.assert_verifies_without_contradiction();
}

#[test]
fn sums() {
    let mut facts: Vec<_> = (0..=3).map(|hi| format!("Sum.unfold({hi})")).collect();
    for terms in sequences([-3, 1, 7]) {
        for (lo, hi) in (0..=terms.len()).flat_map(|lo| (0..=terms.len()).map(move |hi| (lo, hi))) {
            let sum: i64 = (lo..hi).map(|i| terms[i]).sum();
            facts.push(format!("Sum({}, {lo}, {hi}) == {sum}", map("any", &terms)));
        }
    }
    let program = SUMS.program().definitions().with("const any: [int]int;");
    program.with(&asserting("Sums", facts)).assert_verifies_without_contradiction();
}

/// A specification in which order matters, one label is read-only, and some results are wrong.
const SPECIFICATION: &str = "
    const none: OpSet;
    axiom (forall o: Op :: {none[o]} !none[o]);
    axiom State.initial == 1;
    axiom (forall s: State, l: Label :: {State.after(s, l)} State.after(s, l) == (if l == 0 then s else 2 * s + l));
    axiom (forall s: State, l: Label :: {State.admits(s, l)} State.admits(s, l) <==> s != l + 2);";

fn after(state: i64, label: i64) -> i64 {
    if label == 0 { state } else { 2 * state + label }
}

fn admits(state: i64, label: i64) -> bool {
    state != label + 2
}

/// Each operation has its own number for a label.
fn lin(ops: &[i64]) -> String {
    ops.iter().fold("Lin.empty".to_owned(), |q, op| format!("Lin.append({q}, {op}, {op})"))
}

fn sequence_facts(ops: &[i64]) -> Vec<String> {
    let q = lin(ops);
    let distinct = (0..ops.len()).all(|i| !ops[..i].contains(&ops[i]));
    let mut facts = vec![format!("Lin.length({q}) == {}", ops.len())];
    facts.extend((0..3).map(|op| format!("Lin.ops({q})[{op}] == {}", ops.contains(&op))));
    for p in sequences([0, 1, 2]).iter().filter(|p| p.len() < 3 || *p == ops) {
        facts.push(format!("Lin.prefix({}, {q}) == {}", lin(p), ops.starts_with(p)));
    }
    if distinct {
        facts.push(format!("Lin.modifiers({q}) == {}", !ops.contains(&0)));
        for (i, op) in ops.iter().enumerate() {
            facts.push(format!("Lin.position({q}, {op}) == {i} && Lin.label({q}, {op}) == {op}"));
        }
    }
    for bits in 0..8 {
        let sees = |op: &i64| bits >> op & 1 == 1;
        let seen = map("none", (0..3).map(|op| sees(&op)));
        let (mut state, mut legal) = (1, distinct && (0..3).filter(sees).all(|op| ops.contains(&op)));
        for &op in ops.iter().filter(|op| sees(op)) {
            legal &= admits(state, op);
            state = after(state, op);
        }
        facts.push(format!("Replay.state({q}, {seen}) == {state} && Replay.legal({q}, {seen}) == {legal}"));
        facts.push(format!("Sees({seen}, {q}) == {}", ops.iter().all(sees)));
    }
    facts
}

#[test]
fn sequences_and_replays() {
    let mut program = WRITERS.program().definitions().with(SPECIFICATION);
    for name in ["Op", "Label", "State"] {
        program = program.edit(name, ";", "= int;");
    }
    for (index, ops) in sequences([0, 1, 2]).iter().enumerate() {
        program = program.with(&asserting(&format!("Sequence{index}"), sequence_facts(ops)));
    }
    program.assert_verifies_without_contradiction();
}

/// A set whose `insert` has a key, and whose `is_empty` reads all keys.
const SET: &str = "
    function {:constructor} Insert(key: int, added: bool): Label;
    function {:constructor} IsEmpty(answer: bool): Label;
    function Empty(s: State): bool;
    axiom (forall s: State, l: Label :: {State.after(s, l)}
        State.after(s, l) == (if is#Insert(l) then s[key#Insert(l) := true] else s));
    axiom (forall s: State, l: Label :: {State.admits(s, l)} State.admits(s, l)
        == (if is#Insert(l) then added#Insert(l) != s[key#Insert(l)] else answer#IsEmpty(l) == Empty(s)));
    axiom (forall s: State, t: State, k: int :: {State.agree(s, t, k)} State.agree(s, t, k) == (s[k] == t[k]));";

#[test]
fn a_set_treats_keys_separately_if_each_insert_has_its_own() {
    let program = WRITERS.program().definitions().edit("State", ";", "= [int]bool;");
    let failures = program
        .edit("Label", "type", "type {:datatype}")
        .with(SET)
        .with(
            "procedure OwnKey() requires (forall l: Label :: {Label.key(l)} Label.key(l) == key#Insert(l));
                { assert State.separate; }
            procedure OneKey() requires (forall l: Label :: {Label.key(l)} Label.key(l) == 0);
                { assert State.separate; }",
        )
        .failures();
    assert!(failures.iter().map(|failure| &failure.procedure).eq(["OneKey"]), "{failures:?}");
}

fn on_small_heaps(program: Program) -> Program {
    program.edit("Ref", "type", "type {:datatype}").with(include_str!("small_heaps.bpl"))
}

#[test]
fn the_heap_lemmas_hold_of_small_heaps() {
    on_small_heaps(Program(HEAP.theory()))
        .edit("Reach", ";", "{ Walk.reaches(f, x, y) }")
        .edit("Length", ";", "{ Walk.length(f, x) }")
        .with(
            "procedure Heap(f: [Ref]Ref) requires Walk.ends(f); { assert Lemma.heap(f); }
            procedure Link(f: [Ref]Ref, u: Ref, v: Ref) requires Walk.ends(f); { assert Lemma.link(f, f[u := v], u, v); }",
        )
        .assert_verifies_without_contradiction();
}

#[test]
fn reach_and_length_are_walks_on_small_heaps() {
    on_small_heaps(HEAP.program().definitions())
        .with(
            "procedure Walks(f: [Ref]Ref, x: Ref, y: Ref) requires Walk.ends(f); {
                assert Ranked(f, (lambda z: Ref :: Walk.length(f, z)), 5);
                assert Reach(f, x, y) == Walk.reaches(f, x, y) && Length(f, x) == Walk.length(f, x);
            }
            procedure Cycles(f: [Ref]Ref) requires Acyclic(f); { assert Walk.ends(f); }",
        )
        .assert_verifies_without_contradiction();
}
