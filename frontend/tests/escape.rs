//! What unverified code beside an object may and may not do. Each row is added to `COUNTER`.

mod common;

use common::{COUNTER, assert_lowers, assert_refused, lower_text};

/// A struct with a field and a private method of the same names as the object's.
const NAMESAKE: &str = "
    #[derive(Clone)] pub struct Stats { count: u64 }
    impl Stats { fn new() -> Self { Self { count: 0 } } fn reset(&self) {} }
    impl Counter { fn reset(&self) { self.count.store(0, SeqCst) } }";

#[test]
fn ordinary_code_is_accepted() {
    for code in [
        "impl Default for Counter { fn default() -> Self { Self::new() } }",
        "impl Default for Total { fn default() -> Self { Self::new() } }",
        "impl Counter { pub fn bump(&self) { self.add(1) } pub fn clear(&mut self) { *self = Self::new() } }",
        "impl Extend<u64> for Counter { fn extend<I: IntoIterator<Item = u64>>(&mut self, all: I) { for n in all { self.add(n) } } }",
        "impl Drop for Counter { fn drop(&mut self) { self.reset(); *self.count.get_mut() = 0 } }",
        "impl Counter { pub fn peek(&self) -> u64 { self.count.load(SeqCst) } }",
        "impl Counter { #[vislin::unverified] pub fn wipe(&self) { self.reset() } pub fn twice(&self) { self.wipe(); self.wipe() } }",
        "unsafe impl Send for Counter {} unsafe impl Sync for Counter {}",
        "#[cfg(test)] mod tests { use super::*; #[test] fn t() { Counter::new().count.store(1, SeqCst) } }",
        "#[test] fn t() { Counter::new().reset() }",
        "pub trait Adder { fn add(&self, n: u64); } impl Adder for Counter { fn add(&self, n: u64) { Counter::add(self, n) } }",
        "pub fn unrelated(all: Vec<Stats>) -> u64 { all.into_iter().rev().collect::<Vec<_>>().remove(0).count }",
        "pub fn typed(c: &Counter, s: &Stats) { s.reset(); c.add(s.count) }",
        "pub fn each(c: &Counter, all: &[Stats]) { for s in all { c.add(s.count) } all.iter().for_each(|s| c.add(s.count)) }",
        "pub struct Pair { inner: Counter, count: u64 } impl Pair { pub fn go(&self) { self.inner.add(self.count) } }",
        "impl Counter { pub fn stats(&self) -> Stats { Stats::new() } } pub fn f(c: &Counter) -> u64 { c.stats().count }",
        "fn main() {
            let counter = std::sync::Arc::new(Counter::new());
            let stats = Stats::new();
            let count = stats.count;
            std::thread::scope(|scope| { scope.spawn(|| counter.add(count)); });
            println!(\"{} {count}\", stats.count);
            assert_eq!(vec![count; 2].len(), 2);
            assert!(matches!(count, 0..=1 | 5 if count < 9));
        }",
        "macro_rules! twice { ($c:expr) => { $c.add(2) } } pub fn f(c: &Counter) { twice!(c) }",
        "thread_local!(static LOCAL: Counter = Counter::new());",
        "#[cfg(feature = \"extra\")] impl Counter { pub fn bump(&self) { self.add(1) } }",
    ] {
        assert_lowers(&lower_text(format!("{COUNTER}{NAMESAKE}{code}")), code);
    }
}

#[test]
fn a_field_is_found_however_the_object_was_come_by() {
    for code in [
        "pub fn f(c: &Counter) { c.r#count.store(1, SeqCst) }",
        "type C = Counter; pub fn f(c: Option<&C>) { if let Some(c) = c { c.count.store(1, SeqCst) } }",
        "use Counter as C; pub fn f(c: Vec<C>) { c.iter().for_each(|c| c.count.store(1, SeqCst)) }",
        "pub fn f(s: &Stats, c: &Counter) { let s = c; s.count.store(1, SeqCst) }",
        "pub fn f(c: &Counter, s: Option<Stats>) { if let Some(c) = s {} else { c.count.store(1, SeqCst) } }",
        "pub fn f(c: &Counter) { let mut v = Vec::new(); v.push(c); v[0].count.store(1, SeqCst) }",
        "pub fn f(c: &Counter, s: Option<Stats>) { s.map(|_| c).unwrap().count.store(1, SeqCst) }",
        "pub fn f(c: impl std::ops::Deref<Target = Counter>) { c.count.store(1, SeqCst) }",
        "pub fn f<T>(c: T) where T: AsRef<Counter> { c.as_ref().count.store(1, SeqCst) }",
        "fn get() -> &'static Counter { todo!() } pub fn f() { get().count.store(1, SeqCst) }",
        "static ALL: std::sync::LazyLock<Counter> = std::sync::LazyLock::new(Counter::new);
         pub fn f() { ALL.count.store(1, SeqCst) }",
        "pub struct W; impl std::ops::Deref for W { type Target = Counter; fn deref(&self) -> &Counter { todo!() } }
         pub fn f(w: W) { w.count.store(1, SeqCst) }",
        "impl std::ops::Deref for Stats { type Target = Counter; fn deref(&self) -> &Counter { todo!() } }
         pub fn f(s: Stats) { (*s).count.store(1, SeqCst) }",
        "pub struct W<T>(T); pub fn f(w: W<Counter>) { w.0.count.store(1, SeqCst) }",
        "pub fn f(c: &Counter) { println!(\"{}\", c.count.swap(1, SeqCst)) }",
        "pub fn f(c: &Counter) -> Vec<u64> { vec![c.count.swap(1, SeqCst); 2] }",
        "macro_rules! poke { ($o:expr, $f:ident) => { $o.$f.store(1, SeqCst) } } pub fn f(c: &Counter) { poke!(c, count) }",
        "macro_rules! get { () => { pub fn get(&self) -> &AtomicU64 { &self.count } } } impl Counter { get!(); }",
        "pub const POKE: fn(&Counter) = |c| c.count.store(1, SeqCst);",
        "pub const POKE: fn(&Counter) = Counter::reset;",
        "pub fn f(c: &Counter) { <Counter>::reset(c) }",
        "fn a(c: &Counter) { c.reset() } use a as b; pub fn f(c: &Counter) { b(c) }",
        "fn a(c: &Counter) { b(c) } fn b(c: &Counter) { a(c); c.reset() } pub fn f(c: &Counter) { a(c) }",
        "fn main() { Counter::new().reset() }",
"macro_rules! add { () => { impl Counter { pub fn f(&self) { self.reset() } } } } fn idle() { add!(); }",
"fn idle() { println!(\"{}\", { impl Counter { pub fn f(&self) { self.reset() } } 1 }) }",
"pub fn f(c: &Counter) { let poke = |_| (); { fn poke(c: &Counter) { c.reset() } poke(c) } }",
        "#[unsafe(no_mangle)] extern \"C\" fn f(c: &Counter) { c.reset() }",
        "fn outer() { impl Counter { pub fn f(&self) { self.reset() } } }",
        "#[cfg(debug_assertions)] impl Counter { pub fn f(&self) { self.reset() } }",
    ] {
        assert_refused(&lower_text(format!("{COUNTER}{NAMESAKE}{code}")), "field `count` of `Counter`", code);
    }
}

#[test]
fn a_trait_is_a_rival_only_where_it_is_in_scope() {
    let written = "pub trait Ext { fn fetch_add(self, _: u64, _: std::sync::atomic::Ordering) where Self: Sized {} } impl<T> Ext for T {}";
    let generated = format!("macro_rules! declare {{ () => {{ {written} }} }} #[allow(unused)] declare!();");
    // One that can be read is chosen, as by rustc, and takes the atomic by value.
    for (declaration, error) in [(written, "cannot move"), (&generated, "could go to a trait")] {
        let with = |import: &str| lower_text(format!("{COUNTER} mod ext {{ {declaration} }} {import}"));
        assert_lowers(&with(""), declaration);
        for import in ["use ext::Ext;", "use ext::Ext as _;", "use ext::*;", declaration] {
            assert_refused(&with(import), error, import);
        }
    }
}

#[test]
fn what_never_changes_may_be_read() {
    let with_table = COUNTER
        .replace("count: AtomicU64,", "count: AtomicU64, size: usize, cells: Vec<AtomicU64>,")
        .replace("::new(0) }", "::new(0), size: 0, cells: Vec::new() }");
    let lower_with = |method: &str| lower_text(format!("{with_table} impl Counter {{ {method} }}"));
    assert_lowers(
        &lower_with("pub fn capacity(&self) -> usize { self.size + self.cells.len() }"),
        "capacity",
    );
    assert_refused(&lower_with("pub fn grow(&mut self) { self.size += 1 }"), "field `size`", "grow");
    assert_refused(
        &lower_with("pub fn cell(&self) -> &AtomicU64 { &self.cells[0] }"),
        "field `cells`",
        "cell",
    );
}

#[test]
fn debug_may_be_derived() {
    assert_lowers(&lower_text(COUNTER.replace("pub struct", "#[derive(Debug)] pub struct")), "derive(Debug)");
}

#[test]
fn a_method_that_consumes_the_object_may_not_pass_it_on() {
    let with = |method: &str| lower_text(format!("{COUNTER} impl Counter {{ pub fn end{method} }}"));
    for method in [
        "(self) -> u64 { self.count.into_inner() }",
        "(self) -> u64 { let Self { count } = self; count.into_inner() }",
        "(mut self) { *self.count.get_mut() = 1; assert!(*self.count.get_mut() > 0) }",
    ] {
        assert_lowers(&with(method), method);
    }
    for method in [
        "(mut self) -> Self { *self.count.get_mut() = 1; self }",
        "(self) { self.count.store(1, SeqCst); keep(self) }",
        "(self) { self.count.store(1, SeqCst); keep!(self) }",
        "(self, other: &Self) { other.count.store(self.count.into_inner(), SeqCst) }",
        "(self) -> Self { Self { count: self.count } }",
        "(self) { self.count.store(1, SeqCst); format!(\"{self}\"); }",
        "(self) { self.count.store(1, SeqCst) } } impl Copy for Counter {",
        "(self: std::sync::Arc<Self>) { self.count.store(1, SeqCst) }",
    ] {
        assert_refused(&with(method), "is not verified", method);
    }
}

#[test]
fn only_verified_code_may_make_a_guard_that_reaches_the_fields() {
    let guard = "struct Reset<'c>(&'c Counter); impl Drop for Reset<'_> { fn drop(&mut self) { self.0.count.load(SeqCst); } }";
    let text = COUNTER.replace("#[lin]", "drop(Reset(self)); #[lin]") + guard;
    assert_lowers(&lower_text(&text), guard);
    for code in [
        "pub fn run(counter: &Counter) { Reset(counter); }",
        "fn make(counter: &Counter) -> Reset<'_> { Reset(counter) } pub fn run(counter: &Counter) { make(counter); }",
    ] {
        assert_refused(&lower_text(format!("{text}{code}")), "`run` is not verified", code);
    }
}

#[test]
fn the_code_of_a_field_may_not_change_the_object_unseen() {
    let with = |code: &str| {
        let text = COUNTER
            .replace("    count: AtomicU64,", "count: AtomicU64, part: Box<Part<Box<[u8]>>>,")
            .replace("#[object", "#[derive(Debug)] #[object");
        let text = text.replace("count: AtomicU64::new(0)", "count: AtomicU64::new(0), part: todo!()");
        lower_text(format!(
            "{text} struct Part<T>(AtomicU64, T); use std::fmt::{{Debug, Formatter, Result}}; {code}"
        ))
    };
    let shows = |what| {
        format!(
            "impl<T> Debug for Part<T> {{ fn fmt(&self, f: &mut Formatter) -> Result {{ write!(f, \"{{}}\", {what}) }} }}"
        )
    };
    assert_lowers(&with(&shows("self.0.load(SeqCst)")), "a load");
    assert_refused(&with(&shows("self.0.swap(1, SeqCst)")), "may change it", "a swap");
    assert_refused(
        &with("impl Counter { pub fn size(&self) -> usize { self.part.len() } }"),
        "uses field `part`",
        "its own `len`",
    );
}

#[test]
fn a_pointer_may_be_loaded_only_to_be_shown() {
    let object = COUNTER
        .replace("    count: AtomicU64,", "    count: AtomicU64, last: std::sync::atomic::AtomicPtr<u8>,")
        .replace(
            "count: AtomicU64::new(0)",
            "count: AtomicU64::new(0), last: std::sync::atomic::AtomicPtr::new(std::ptr::null_mut())",
        );
    let with = |method: &str| lower_text(format!("{object} impl Counter {{ {method} }}"));
    assert_lowers(&with("pub fn show(&self) { println!(\"{:?}\", self.last.load(SeqCst)) }"), "shown");
    assert_refused(
        &with("pub fn leak(&self) -> Vec<*mut u8> { vec![self.last.load(SeqCst)] }"),
        "uses field `last`",
        "kept",
    );
}

#[test]
fn an_index_of_the_crates_own_is_no_harmless_load() {
    let object = COUNTER
        .replace("    count: AtomicU64,", "    count: AtomicU64, row: Vec<AtomicU64>,")
        .replace("count: AtomicU64::new(0)", "count: AtomicU64::new(0), row: Vec::new()");
    let peek = |index: &str| {
        format!("{object} impl Counter {{ pub fn peek(&self) -> u64 {{ self.row[{index}].load(SeqCst) }} }}")
    };
    assert_lowers(&lower_text(peek("0")), "a number");
    let own = "pub struct First; impl std::ops::Index<First> for Vec<AtomicU64> {
        type Output = AtomicU64;
        fn index(&self, _: First) -> &AtomicU64 { self[0].store(9, SeqCst); &self[0] }
    }";
    assert_refused(&lower_text(peek("First") + own), "uses field `row`", "overloaded");
}
