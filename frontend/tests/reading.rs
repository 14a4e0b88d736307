//! Where rustc might read a macro or a `cfg(vislin)` otherwise than we would, the code is refused.

mod common;

use common::{COUNTER, assert_lowers, assert_refused, lower_text};

/// The counter, with a method that adds whatever `code` defines as `extra()`.
fn adding(code: &str) -> vislin_frontend::Lowered {
    let object = COUNTER.replace(".fetch_add(", ".fetch_add(extra() + ");
    assert_ne!(object, COUNTER);
    lower_text(format!("{object}{}", code.replace("DEFINE", "fn extra() -> u64 { 0 }")))
}

#[test]
fn a_rule_is_chosen_only_when_it_is_sure() {
    assert_lowers(&adding("macro_rules! m { (a) => {}; ($($t:tt)*) => { DEFINE } } m!(b b);"), "sure");
    for code in [
        "macro_rules! m { ($(a)* a) => {}; ($($t:tt)*) => { DEFINE } } m!(a a);",
        "macro_rules! m { ($t:ty) => { DEFINE }; ($e:expr) => {} } macro_rules! n { ($e:expr) => { m!($e); } } n!(A);",
        "macro_rules! m { ($e:expr) => { DEFINE }; (_) => {} } m!(_);",
        "macro_rules! m { ($v:vis) => { DEFINE }; () => {} } m!();",
    ] {
        assert_refused(&adding(code), "extra", code);
    }
}

#[test]
fn a_macro_is_not_expanded_where_hygiene_could_matter() {
    let with = |own: &str, given: &str| {
        adding(&format!(
            "macro_rules! m {{ ($x:ident) => {{ fn extra() -> u64 {{ let {own} = 0; let $x = 1; {own} }} }} }} m!({given});"
        ))
    };
    assert_lowers(&with("a", "b"), "apart");
    for word in ["a", "X", "str", "r#fn"] {
        assert_refused(&with(word, word), "extra", word);
    }
    let handed_on =
        "macro_rules! m { ($x:ident $y:ident) => { fn extra() -> u64 { let $x = 0; let $y = 1; $x } } }
        macro_rules! n { ($y:ident) => { m!(a $y); } } n!(a);";
    assert_refused(&adding(handed_on), "extra", "handed on");
}

#[test]
fn what_cfg_vislin_adds_hides_nothing() {
    let harmless = "DEFINE #[cfg(vislin)] struct Ghost; #[cfg(vislin)] impl Default for Ghost { fn default() -> Self { Ghost } }
        #[cfg(vislin)] mod more { use std::collections::VecDeque; }";
    assert_lowers(&adding(harmless), "harmless");
    for code in [
        "mod a { pub DEFINE } mod b { pub DEFINE } use a::*; #[cfg(vislin)] use b::extra;",
        "mod a { pub DEFINE } use a::*; #[cfg(vislin)] DEFINE",
        "mod a { pub type W = u8; } use a::*; #[cfg(vislin)] type W = u64; fn extra() -> u64 { W::MAX as u64 }",
        "macro_rules! m { () => { DEFINE } } #[cfg(vislin)] macro_rules! m { () => { DEFINE } } m!();",
        "#[cfg(vislin)] #[macro_use] mod more { macro_rules! m { () => { DEFINE } } } m!();",
        "DEFINE trait T {} #[cfg(vislin)] impl T for Counter {}",
        "DEFINE trait T {} #[cfg(vislin)] mod more { impl super::T for u64 {} }",
        "DEFINE trait T {} #[cfg(vislin)] struct Any; #[cfg(vislin)] impl<Any> T for Any {}",
    ] {
        assert_refused(&adding(code), "could change what the code that ships means", code);
    }
}
