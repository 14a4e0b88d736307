//! An annotation is checked, or else it is an error.

mod common;

use common::{COUNTER, assert_lowers, assert_refused, lower_text};

#[test]
fn an_annotation_that_nothing_reads_is_an_error() {
    for (code, expected) in [
        ("#[vislin::absolute] use std::mem;", "belongs to no object"),
        ("#[vislin::spec] mod inner {}", "belongs to no object"),
        ("#[spec] impl Counter {}", "belongs to no object"),
        ("#[absolute] fn free() {}", "belongs to no object"),
        (
            "impl Counter { #[vislin::requires(n > 0)] pub fn sized(n: u8) -> Self { Self::new() } }",
            "belongs to no object",
        ),
        ("impl Counter { #[vislin::absolut] pub fn twice(&self) {} }", "no attribute `absolut`"),
        ("impl Counter { #[monotonic] pub fn twice(&self) {} }", "cannot find this attribute"),
        (
            "impl Counter { #[cfg_attr(debug_assertions, absolute)] pub fn twice(&self) {} }",
            "whether this `#[absolute]`",
        ),
        ("macro_rules! step { () => { #[lin] (); }; }", "inside a macro"),
    ] {
        assert_refused(&lower_text(format!("{COUNTER}{code}")), expected, code);
    }
}

#[test]
fn a_mark_that_only_a_constructor_reaches_is_an_error() {
    let helper = "#[vislin::helper] fn zero() -> u64 { #[lin] 0 }";
    let text = COUNTER.replace("AtomicU64::new(0)", "AtomicU64::new(zero())") + helper;
    assert_refused(&lower_text(text), "only a constructor reaches", helper);
}

#[test]
fn a_mark_in_the_message_of_a_panic_is_an_error() {
    let text = COUNTER.replace("#[lin]", "if false { panic!(\"{}\", { #[lin] 1 }) } #[lin]");
    assert_refused(&lower_text(text), "an attribute inside a macro call", "a message");
}

#[test]
fn requires_needs_no_import_and_another_crates_is_not_ours() {
    let lowered = lower_text(COUNTER.replace("#[absolute]", "#[absolute] #[requires(true)]"));
    assert_lowers(&lowered, "with no import");
    assert_eq!(lowered.objects[0].object.as_ref().unwrap().methods[0].code.requires.len(), 1);
    let foreign = "mod other { use contracts::requires; #[requires(n > 0)] fn half(n: u8) {} }";
    assert_lowers(&lower_text(format!("{COUNTER}{foreign}")), foreign);
}
