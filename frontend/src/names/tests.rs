use super::*;

/// Calls `check` with the scope of the body of the function `here` in `code`.
fn at_here<T>(code: &str, edit: impl Fn(&mut Input), check: impl Fn(&Names, ScopeId) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, code).unwrap();
    let mut input = Input::single_file(file.path());
    edit(&mut input);
    let krate = Crate::read(&input);
    assert_eq!(krate.errors, []);
    let names = Names::new(&krate, &input);
    assert_eq!(names.errors, []);
    let scope = match names.items().find(|(_, item)| item.name == "here") {
        Some((_, Item { kind: ItemKind::Fn(function), scope, .. })) => {
            names.enter(*scope, function.body.unwrap()).unwrap()
        }
        _ => ScopeId::ROOT,
    };
    check(&names, scope)
}

fn show(names: &Names, scope: ScopeId, path: &str, namespace: Namespace) -> String {
    match names.resolve(scope, &syn::parse_str(path).unwrap(), namespace) {
        Ok(Res::External(path)) => path,
        Ok(Res::Item(id, rest)) => {
            format!("local {}", [vec![names.item(id).name.clone()], rest].concat().join("::"))
        }
        Ok(Res::Generic(name, _)) => format!("generic {name}"),
        Ok(Res::SelfType(..)) => "Self".to_owned(),
        Err(error) if error.message.starts_with("cannot tell") => "doubt".to_owned(),
        Err(_) => "missing".to_owned(),
    }
}

#[track_caller]
fn check(namespace: Namespace, rows: &[(&str, &str, &str)]) {
    for (code, path, expected) in rows {
        let found = at_here(code, |_| {}, |names, scope| show(names, scope, path, namespace));
        assert_eq!(found, *expected, "`{path}` in `{code}`");
    }
}

const ATOMIC: &str = "std::sync::atomic::AtomicU64";
const SEQ_CST: &str = "std::sync::atomic::Ordering::SeqCst";
const SOME: &str = "std::option::Option::Some";

#[test]
fn imports_lead_to_canonical_paths() {
    check(
        Namespace::Type,
        &[
            ("use core::sync::atomic::AtomicU64 as A;", "A", ATOMIC),
            ("use std::sync::{atomic::{self}};", "atomic::AtomicU64", ATOMIC),
            ("use atomic::*; use std::sync::*;", "AtomicU64", ATOMIC),
            (
                "use a::B; mod a { pub use super::c::*; } mod c { pub use std::sync::atomic::AtomicU64 as B; }",
                "B",
                ATOMIC,
            ),
            ("use std::sync::atomic::AtomicU64; mod m { use super::*; fn here() {} }", "r#AtomicU64", ATOMIC),
            ("use crossbeam::epoch;", "epoch::Atomic", "crossbeam_epoch::Atomic"),
            (
                "extern crate crossbeam_epoch as e; mod m { fn here() {} }",
                "e::Atomic",
                "crossbeam_epoch::Atomic",
            ),
            ("extern crate alloc;", "alloc::vec::Vec", "std::vec::Vec"),
            ("use other::*; use std::sync::atomic::AtomicU64;", "AtomicU64", ATOMIC),
            ("mod std {}", "::std::sync::atomic::AtomicU64", ATOMIC),
            ("use std::u64;", "u64", "u64"),
        ],
    );
    check(
        Namespace::Value,
        &[
            ("use std::sync::atomic::*; use Ordering::*;", "SeqCst", SEQ_CST),
            ("fn here() { use std::sync::atomic::Ordering::SeqCst; }", "SeqCst", SEQ_CST),
            ("enum E { A } use E::*;", "A", "local E::A"),
            ("struct Some { x: u8 }", "Some", SOME),
            ("mod a { pub use super::b::*; } mod b { pub use super::a::*; } use a::*;", "Some", SOME),
        ],
    );
}

#[test]
fn a_name_is_not_mistaken_for_the_one_that_it_shadows() {
    check(
        Namespace::Type,
        &[
            ("mod std { pub mod sync { pub struct Mutex; } }", "std::sync::Mutex", "local Mutex"),
            ("use std::sync::atomic::*; struct AtomicU64;", "AtomicU64", "local AtomicU64"),
            ("type u64 = u8;", "u64", "local u64"),
            ("fn here<Vec>() {}", "Vec", "generic Vec"),
            ("extern crate other as std; mod m { fn here() {} }", "::std::X", "other::X"),
            ("mod m { struct Vec; } use m::*;", "Vec", "std::vec::Vec"),
            ("mod m { pub(super) struct Vec; } use m::*;", "Vec", "local Vec"),
            ("mod m { pub use n::*; mod n { pub(super) struct Vec; } } use m::*;", "Vec", "std::vec::Vec"),
            ("struct Vec; mod m { fn here() {} }", "Vec", "std::vec::Vec"),
        ],
    );
    check(
        Namespace::Value,
        &[
            (
                "use std::sync::atomic::Ordering::Relaxed as SeqCst;",
                "SeqCst",
                "std::sync::atomic::Ordering::Relaxed",
            ),
            ("fn here() { fn Some() {} }", "Some", "local Some"),
            ("enum E { None } use E::*;", "None", "local E::None"),
        ],
    );
    check(
        Namespace::Macro,
        &[
            ("", "vec", "std::vec"),
            ("#[macro_use] mod m { macro_rules! vec { () => {} } }", "vec", "local vec"),
            ("use other::vec;", "vec", "other::vec"),
        ],
    );
}

#[test]
fn what_cannot_be_seen_is_in_doubt() {
    check(
        Namespace::Value,
        &[
            ("use other::*;", "Some", "doubt"),
            ("other::declare!();", "Some", "doubt"),
            ("macro_rules! m { ($n:ident) => { fn $n() {} } } m!(Some);", "Some", "local Some"),
            // A call with an attribute is not expanded.
            ("include!(\"x.rs\");", "Some", "doubt"),
            ("macro_rules! m { () => { fn Some() {} } } #[allow(unused)] m!();", "Some", "doubt"),
            ("macro_rules! m { ($n:ident) => { fn $n() {} } } #[allow(unused)] m!(Some);", "Some", "doubt"),
            ("macro_rules! m { () => { use other::*; } } #[allow(unused)] m!();", "Some", "doubt"),
            ("macro_rules! m { () => { other::n!(); } } #[allow(unused)] m!();", "Some", "doubt"),
            (
                "macro_rules! m { ($n:ident) => { fn $n() { Some(1); } } } #[allow(unused)] m!(f);",
                "Some",
                SOME,
            ),
            ("thread_local!(static X: Option<u8> = Some(1));", "Some", SOME),
            ("#[cfg(loom)] use loom::f; #[cfg(not(loom))] use std::f;", "f", "doubt"),
            ("#[cfg(debug_assertions)] const N: u8 = 1;", "N", "doubt"),
            ("#[cfg(test)] const N: u8 = 1; #[cfg(any(unix, not(test)))] const N: u8 = 2;", "N", "local N"),
            ("mod m {} use m::Some;", "Some", "doubt"),
        ],
    );
    check(Namespace::Macro, &[("#[macro_use] extern crate other;", "assert", "doubt")]);
}

#[test]
fn a_renamed_dependency_is_its_package() {
    let rename = |input: &mut Input| {
        input.externs.insert("ebr".into(), "crossbeam-epoch".into());
        input.externs.insert("parking_lot".into(), "my-locks".into());
    };
    at_here("", rename, |names, scope| {
        assert_eq!(show(names, scope, "ebr::Atomic", Namespace::Type), "crossbeam_epoch::Atomic");
        assert_eq!(show(names, scope, "parking_lot::Mutex", Namespace::Type), "my_locks::Mutex");
    });
}

#[test]
fn imports_start_at_the_root_in_2015() {
    let code = "struct S; mod m { use S as T; use std::sync::atomic::AtomicU64; fn here() {} }";
    at_here(
        code,
        |input| input.edition = crate::Edition::E2015,
        |names, scope| {
            assert_eq!(show(names, scope, "T", Namespace::Type), "local S");
            assert_eq!(show(names, scope, "AtomicU64", Namespace::Type), ATOMIC);
        },
    );
}

#[test]
fn attributes_resolve_like_other_names() {
    let absolute = AttributeKind::Vislin(Annotation::Absolute);
    for (code, expected) in [
        ("#[vislin::absolute] fn f() {}", absolute),
        ("use vislin::absolute as atomic; #[atomic] fn f() {}", absolute),
        ("use vislin::*; use other::*; #[absolute] fn f() {}", absolute),
        ("#[macro_use] extern crate vislin; #[absolute] fn f() {}", absolute),
        ("#[cfg_attr(not(test), vislin::absolute)] fn f() {}", absolute),
        ("use other::absolute; #[absolute] fn f() {}", AttributeKind::Foreign),
        ("#[absolute] fn f() {}", AttributeKind::Foreign),
        ("#[lin] fn f() {}", AttributeKind::Vislin(Annotation::Lin)),
        ("#[rustfmt::skip] fn f() {}", AttributeKind::BuiltIn),
        ("#[cfg(unix)] fn f() {}", AttributeKind::Undecided),
    ] {
        let found = at_here(
            code,
            |_| {},
            |names, _| {
                let (_, item) = names.items().last().unwrap();
                names.attribute(item.scope, &item.attrs[0])
            },
        );
        assert_eq!(found, expected, "{code}");
    }
}

#[test]
fn impls_are_found_through_aliases_and_in_bodies() {
    let code = "struct S; type A = S; impl A { fn a() {} } mod m { fn f() { impl crate::S { fn b() {} } } }
                impl Drop for S { fn drop(&mut self) {} }";
    at_here(
        code,
        |_| {},
        |names, _| {
            let (id, _) = names.items().find(|(_, item)| item.name == "S").unwrap();
            assert_eq!(names.impls_of(id).len(), 3);
            assert_eq!(
                names.inherent_items(id).map(|id| &names.item(id).name).collect::<Vec<_>>(),
                ["a", "b"]
            );
        },
    );
}

#[test]
fn a_pattern_binds_unless_it_names_a_constant() {
    at_here(
        "use std::ptr; use std::mem::swap; fn f() {} const limit: u8 = 1;",
        |_| {},
        |names, scope| {
            let binds =
                |name| names.resolve_pattern(scope, &syn::parse_str(name).unwrap()).unwrap().is_none();
            assert_eq!(
                ["ptr", "swap", "f", "x", "limit", "None"].map(binds),
                [true, true, true, true, false, false]
            );
        },
    );
}
