//! What lowering decides that no result of a run shows: editions, assumptions and limits.

mod common;

use common::{COUNTER, assert_lowers, assert_refused, lower_files, lower_text};
use vislin_frontend::{Edition, Lowered};
use vislin_model::{Assumption, Object, StmtKind};

const ADD: &str = "self.count.fetch_add(amount, SeqCst);";

/// The counter, with `statements` at the end of `add` and `items` after it.
fn counter(statements: &str, items: &str) -> String {
    format!("{}{items}", COUNTER.replace(ADD, &format!("{ADD} {statements}")))
}

fn object(lowered: &Lowered) -> &Object {
    assert_lowers(lowered, "the counter");
    lowered.objects[0].object.as_ref().unwrap()
}

/// Whether the lock is released before the load that `statements` make.
fn releases_first(statements: &str, edition: Edition) -> bool {
    let text = counter(statements, "")
        .replace("count: AtomicU64,", "count: AtomicU64, lock: parking_lot::Mutex<u64>,")
        .replace("count: AtomicU64::new(0)", "count: AtomicU64::new(0), lock: 0.into()");
    let lowered = lower_files(&[("lib.rs", text)], |input| input.edition = edition);
    let blocks = &object(&lowered).methods[0].code.blocks;
    let is_access = |kind: &StmtKind| matches!(kind, StmtKind::Access { .. });
    let block = blocks.iter().rfind(|block| block.stmts.iter().any(|stmt| is_access(&stmt.kind))).unwrap();
    let before_load = block.stmts.iter().rev().skip_while(|stmt| !is_access(&stmt.kind));
    before_load.into_iter().any(|stmt| matches!(stmt.kind, StmtKind::Release { .. }))
}

#[test]
fn edition_2024_drops_two_kinds_of_temporary_sooner() {
    for statements in [
        "if let 0 = *self.lock.lock() {} else { self.count.load(SeqCst); }",
        "let _ = ({ *self.lock.lock() }, self.count.load(SeqCst));",
    ] {
        assert!(releases_first(statements, Edition::E2024), "{statements}");
        assert!(!releases_first(statements, Edition::E2021), "{statements}");
    }
}

#[test]
fn only_the_assumptions_that_are_used_are_listed() {
    use Assumption::*;
    let assumptions = |text: String| Vec::from_iter(object(&lower_text(text)).assumptions.clone());
    assert_eq!(assumptions(COUNTER.into()), [SequentialConsistency, NoOverflow, DropAndTermination]);
    let narrow = COUNTER.replace("u64", "u32").replace("U64", "U32").replace("= Total", "= Total, assume_sc");
    assert_eq!(assumptions(narrow), [WeakMemoryIgnored, DropAndTermination]);
    assert!(assumptions(counter("unsafe { std::ptr::read(&amount) };", "")).contains(&RawMoves));
    assert!(
        assumptions(with_cell("u8", "0", "unsafe { self.cell.get().drop_in_place() };")).contains(&RawDrops)
    );
    assert!(assumptions(with_cell("u8", "0", "unsafe { *self.cell.get() = 1 };")).contains(&Aliasing));
    assert!(
        !assumptions(with_cell("u8", "0", "let _seen = unsafe { *self.cell.get() };")).contains(&Aliasing)
    );
}

#[test]
fn a_debug_assertion_with_an_effect_may_or_may_not_run() {
    let chooses = |statements| {
        let lowered = lower_text(counter(statements, ""));
        let mut branches = object(&lowered).methods[0].code.blocks.iter().filter_map(|it| it.jump.reads());
        branches.any(|it| it.mentions(&vislin_model::Op::DebugBuild))
    };
    assert!(chooses("debug_assert!(self.count.swap(0, SeqCst) > 0);"));
    assert!(!chooses("debug_assert!(amount > 0);"));
}

#[test]
fn fetch_update_on_a_pointer_needs_a_recent_crossbeam_epoch() {
    let update =
        "let _ = self.top.fetch_update(Ordering::SeqCst, Ordering::SeqCst, &epoch::pin(), |_| None);";
    let stack = include_str!("../../examples/treiber_stack.rs")
        .replace("        let guard = epoch::pin();", &format!("{update} let guard = epoch::pin();"));
    let lower = |is_old| lower_files(&[("lib.rs", stack.clone())], |input| input.has_old_epoch = is_old);
    assert!(lower(false).objects[0].object.is_ok());
    assert!(lower(true).objects[0].object.as_ref().unwrap_err()[0].message.contains("before 0.9.19"));
}

/// `line` for each of `1..=count`, with `#` for the number and `@` for the one before.
fn numbered(count: usize, line: &str) -> String {
    (1..=count).map(|n| line.replace('#', &n.to_string()).replace('@', &(n - 1).to_string())).collect()
}

#[test]
fn code_that_would_blow_up_is_refused() {
    let squares =
        format!("#[invariant({{ let x0 = amount; {} x60 > 0 }})] ();", numbered(60, "let x# = x@ * x@;"));
    for (statements, items, expected) in [
        ("f40();".into(), numbered(40, "fn f#() { f@(); f@(); }") + "fn f0() {}", "too large"),
        ("f99();".into(), numbered(99, "fn f#() { f@(); }") + "fn f0() {}", "nests more than"),
        ("let x0 = 0;".to_owned() + &numbered(60, "let x# = (x@, x@);"), String::new(), "too large"),
        ("let x: T25;".into(), numbered(25, "type T# = (T@, T@);") + "type T0 = u8;", "too large"),
        ("let x: S30;".into(), numbered(30, "struct S#(S@, S@);") + "struct S0;", "too large"),
        ("let x: Grow<u8>;".into(), "struct Grow<T>(Option<Box<Grow<(T, T)>>>);".into(), "too large"),
        ("let x: A;".into(), "type A = Option<A>;".into(), "nests more than"),
        ("A;".into(), "const A: u8 = A;".into(), "recursion"),
        ("let f = |g| g(g); f(f);".into(), String::new(), "cannot infer"),
        (squares, String::new(), "too large"),
    ] {
        assert_refused(&lower_text(counter(&statements, &items)), expected, &statements);
    }
}

#[test]
fn long_plain_code_is_lowered() {
    let steps = "let mut x = amount;".to_owned() + &numbered(300, "if x > # { x = x.max(#).min(x); }");
    assert_lowers(&lower_text(counter(&steps, "")), "300 branches");
    let nested = "(0..amount).any(|_| ".repeat(30) + "self.count.load(SeqCst) > 0" + &")".repeat(30) + ";";
    assert_lowers(&lower_text(counter(&nested, "")), "30 folds inside one another");
    let table =
        format!("fn is_small(x: u64) -> bool {{ {} false }}", numbered(100, "if x == # { return true; }"));
    assert_lowers(
        &lower_text(counter("#[invariant(is_small(amount))] ();", &table)),
        "100 returns in a clause",
    );
}

#[test]
fn every_error_that_can_be_known_is_reported_in_one_run() {
    let text = counter(
        "let _ = 1.5; self.count.fetch_magic();",
        "pub fn peek(c: &Counter) { c.count.load(SeqCst); }",
    )
    .replace("count: AtomicU64,", "count: AtomicU64, cached: std::rc::Rc<u8>, seen: std::cell::Cell<u8>,")
    .replace("count: AtomicU64::new(0)", "count: AtomicU64::new(0), cached: todo!(), seen: todo!()");
    let lowered = lower_text(text);
    for expected in
        ["`std::rc::Rc`", "`std::cell::Cell`", "floating-point", "`fetch_magic`", "`peek` is not verified"]
    {
        assert_refused(&lowered, expected, "five errors");
    }
}

#[test]
fn a_raw_pointer_may_not_outlast_its_target_or_get_round_a_cell() {
    for (statements, expected) in [
        ("let p = &amount as *const u64;", "keeping a raw pointer"),
        ("unsafe { *{ let x = 1u8; &raw const x } };", "keeping a raw pointer"),
        ("let p; { let x = 1u8; p = (1, Some(&raw const x)); }", "keeping a raw pointer"),
        ("unsafe { *(*(&raw const self.count).cast_mut()).get_mut() = 1 };", "through `&mut`"),
        ("unsafe { (&raw const amount).cast::<u8>().read() };", "a cast of a pointer"),
        (
            "let mut b = Box::new(1u8); unsafe { (&raw mut *b).write({ b = Box::new(2); 3 }) };",
            "keeping a raw pointer",
        ),
        (
            "unsafe { std::mem::ManuallyDrop::drop(&mut std::mem::ManuallyDrop::new(Box::new(1))) };",
            "keeping a raw pointer",
        ),
        ("Box::into_raw(Box::new(amount));", "no nodes of type `u64`"),
    ] {
        assert_refused(&lower_text(counter(statements, "")), expected, statements);
    }
}

/// The counter, with an `UnsafeCell` of this type beside its count.
fn with_cell(ty: &str, first: &str, statements: &str) -> String {
    counter(statements, "")
        .replace(
            "count: AtomicU64::new",
            &format!("cell: std::cell::UnsafeCell::new({first}), count: AtomicU64::new"),
        )
        .replace("count: AtomicU64,", &format!("cell: std::cell::UnsafeCell<{ty}>, count: AtomicU64,"))
}

#[test]
fn a_raw_pointer_may_not_be_kept_into_what_a_write_can_free() {
    for (ty, first, statements) in [
        ("Box<u8>", "Box::new(0)", "let p = unsafe { &raw mut **self.cell.get() };"),
        ("Option<u8>", "None", "if let Some(it) = unsafe { &mut *self.cell.get() } { let p: *mut u8 = it; }"),
    ] {
        assert_refused(&lower_text(with_cell(ty, first, statements)), "keeping a raw pointer", statements);
    }
    let filled = with_cell("Vec<u8>", "vec![0]", "unsafe { (&mut *self.cell.get()).fill(1) };");
    assert_refused(&lower_text(filled), "a sequence that raw pointers can change", "`fill`");
}

#[test]
fn a_parameter_of_the_object_is_not_given_a_blanket_impl_that_it_may_lack() {
    let text = "
        pub trait Weight { fn weight(&self) -> u64; }
        impl<T: Copy> Weight for T { fn weight(&self) -> u64 { 1 } }
        pub struct One<T>(Option<T>);
        #[vislin::spec]
        impl<T> One<T> { fn new() -> Self { Self(None) } fn weigh(&self, _: T) -> u64 { 1 } }
        #[vislin::object(spec = One<T>)]
        pub struct Scale<T>(Option<T>);
        impl<T: Weight> Scale<T> {
            pub fn new() -> Self { Self(None) }
            #[vislin::absolute]
            pub fn weigh(&self, item: T) -> u64 { #[lin] item.weight() }
        }";
    assert_refused(&lower_text(text), "`weight` of the type parameter `T`", "a blanket impl");
    assert_lowers(&lower_text(text.replace("<T: Copy>", "<T>")), "an impl for every type");
    let of_std = text.replace("<T: Weight>", "<T: Into<u64>>").replace("item.weight()", "item.into()");
    assert_refused(&lower_text(of_std), "`into` of the type parameter `T`", "a blanket impl of std's");
}

#[test]
fn a_reference_into_a_plain_cell_is_not_taken_for_a_copy() {
    let with = |statements| {
        let text = counter(statements, "")
            .replace("count: AtomicU64,", "count: AtomicU64, cell: std::cell::UnsafeCell<u8>,");
        lower_text(text.replace("count: AtomicU64::new(0)", "count: AtomicU64::new(0), cell: 0.into()"))
    };
    assert_lowers(&with("let kept = vec![unsafe { *self.cell.get() }];"), "a copy");
    assert_refused(
        &with("let kept = vec![unsafe { &*self.cell.get() }];"),
        "keeping a reference",
        "a reference",
    );
}

#[test]
fn the_drop_of_the_object_or_of_its_specification_cannot_run_in_a_call() {
    let drops =
        "impl Drop for Counter { fn drop(&mut self) {} } impl Drop for Total { fn drop(&mut self) {} }";
    assert_lowers(&lower_text(counter("", drops)), drops);
    for statements in ["let make = Self::new; make();", "Total::new();"] {
        assert_refused(&lower_text(counter(statements, drops)), "could be dropped", statements);
    }
}

#[test]
fn a_hand_written_hasher_is_a_listed_assumption() {
    let hasher =
        "struct Own; impl std::hash::BuildHasher for Own { type Hasher = std::hash::DefaultHasher; }";
    let lowered = lower_text(counter("std::collections::HashSet::with_hasher(Own).insert(amount);", hasher));
    assert!(object(&lowered).assumptions.contains(&vislin_model::Assumption::LawfulHasher));
}
