//! Modules, `cfg`, limits, and files as people save them.

mod common;

use common::{COUNTER, assert_lowers, assert_refused, lower_files, lower_text, messages};
use vislin_frontend::{Cfg, Input, lower};

#[test]
fn modules_are_found_where_rustc_finds_them() {
    let layouts: [&[(&str, &str)]; 7] = [
        &[("lib.rs", "mod a;"), ("a.rs", COUNTER)],
        &[("lib.rs", "mod r#mod;"), ("mod/mod.rs", "mod b;"), ("mod/b.rs", COUNTER)],
        &[("main.rs", "mod a;"), ("a.rs", "mod b { mod c; }"), ("a/b/c.rs", COUNTER)],
        &[("lib.rs", "mod a;"), ("a.rs", "#[path = \"x y.rs\"] mod b;"), ("x y.rs", COUNTER)],
        &[("lib.rs", "#[path = \"d/x.rs\"] mod a;"), ("d/x.rs", "mod b;"), ("d/b.rs", COUNTER)],
        &[("lib.rs", "mod a;"), ("a.rs", "mod b { #[path = \"x.rs\"] mod c; }"), ("a/b/x.rs", COUNTER)],
        &[
            ("my crate/ü.rs", "#[cfg(test)] mod absent; #[path = \"d\"] mod a { mod b; }"),
            ("my crate/d/b.rs", COUNTER),
        ],
    ];
    for files in layouts {
        let lowered = lower_files(files, |_| {});
        assert_lowers(&lowered, files[0].1);
        let span = lowered.objects[0].span;
        assert_eq!(lowered.sources.text(span), "Counter");
        assert!(lowered.sources.file(span.file).path.ends_with(files[files.len() - 1].0));
    }
}

#[test]
fn a_module_that_cannot_be_loaded_is_an_error() {
    let refused =
        |files: &[(&str, &str)], text| assert_refused(&lower_files(files, |_| {}), text, files[0].1);
    refused(&[("lib.rs", "mod a;")], "1:5: file not found for module `a`");
    refused(&[("lib.rs", "mod a;"), ("a.rs", ""), ("a/mod.rs", "")], "has two files");
    refused(&[("lib.rs", "mod a;"), ("a.rs", "#[path = \"lib.rs\"] mod b;")], "circular modules");
    refused(&[("lib.rs", "#[path = \".\"] mod a;")], "not a regular file");
    refused(&[("lib.rs", "mod a;"), ("a.rs", "\nfn f( {}")], "2:5: syntax error");
    refused(&[("lib.rs", "struct A;\nstruct")], "2:7: syntax error");
    assert_refused(&lower(&Input::single_file("no/such/file.rs")), "cannot read", "a missing root");
}

#[test]
fn a_child_module_that_may_be_any_file_could_reach_the_fields() {
    let root = format!("{COUNTER} #[cfg_attr(unix, path = \"unix.rs\")] mod system;");
    assert_refused(
        &lower_files(&[("lib.rs", root.as_str()), ("system.rs", "")], |_| {}),
        "cannot tell which file",
        "",
    );
}

#[test]
fn cfg_removes_code_wherever_it_stands() {
    let edits = [
        ("count: AtomicU64,", "count: AtomicU64, #[cfg(OFF)] pub file: std::fs::File,"),
        ("::new(0) }", "::new(0), #[cfg(OFF)] file: open() }"),
        ("#[lin]", "#[cfg(OFF)] unknown(); #[cfg(OFF)] unknown!(); #[lin]"),
        ("#[lin]", "match amount { #[cfg(OFF)] 0 => unknown(), _ => {} } #[lin]"),
        ("(amount, SeqCst)", "(amount, #[cfg(OFF)] unknown(), SeqCst)"),
        ("&self, amount: u64", "&self, #[cfg(OFF)] file: File, amount: u64"),
        ("#[absolute]", "#[cfg_attr(OFF, rewrite)] #[cfg_attr(not(OFF), cfg_attr(all(), absolute), inline)]"),
    ];
    for (old, new) in edits {
        let text = |off: &str| COUNTER.replace(old, &new.replace("OFF", off));
        let in_package = |off: &str| {
            lower_files(&[("lib.rs", text(off))], |input| {
                input.cfg = Cfg::exactly(["unix", "feature=\"on\""])
            })
        };
        assert_lowers(&lower_text(text("all(unix, test)")), new);
        assert_lowers(&in_package("any(feature = \"off\", not(unix))"), new);
        for lowered in
            [lower_text(text("unix")), in_package("debug_assertions"), in_package("feature = \"on\"")]
        {
            assert!(!messages(&lowered).is_empty(), "{new}");
        }
    }
}

#[test]
fn a_narrow_usize_is_refused() {
    let for_width = |bits: u8| {
        lower_files(&[("lib.rs", COUNTER)], |input| {
            input.cfg = Cfg::exactly([format!("target_pointer_width=\"{bits}\"")])
        })
    };
    assert_lowers(&for_width(64), "64 bits");
    assert_refused(&for_width(32), "does not have 64 bits", "32 bits");
}

#[test]
fn the_way_a_file_is_saved_changes_neither_the_answer_nor_its_column() {
    type Save = fn(&str) -> String;
    let ways: [(Save, &str); 7] = [
        (|text| format!("\u{feff}{text}"), "21:5"),
        (|text| text.replace('\n', "\r\n"), "21:5"),
        (|text| text.replace("    ", "\t"), "21:2"),
        (|text| format!("#!/usr/bin/env cargo\n{text}"), "22:5"),
        (|text| format!("//! 計数器 🦀\r\n{}", text.replace("    ", "/*é*/")), "22:6"),
        (|text| text.replace("count", "größe").replace("amount", "量").replace("Total", "Σ"), "21:5"),
        (
            |text| text.replace("count", "r#type").replace("(amount", "(r#amount").replace(" add", " r#add"),
            "21:5",
        ),
    ];
    let open_field = COUNTER.replace("    count: AtomicU64,", "    pub count: AtomicU64,");
    for (save, position) in ways {
        assert_lowers(&lower_text(save(COUNTER)), &save(COUNTER));
        assert_refused(&lower_text(save(&open_field)), &format!("{position}: field"), &save(&open_field));
    }
}

#[test]
fn a_file_that_is_not_utf8_is_told_so() {
    let utf16: Vec<_> = format!("\u{feff}{COUNTER}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_refused(&lower_text(utf16), "is not UTF-8", "UTF-16");
    let latin1 = lower_text(b"\n// caf\xe9\n");
    assert_refused(&latin1, "is not UTF-8", "Latin-1");
    assert_refused(&latin1, "2:7:", "Latin-1");
}

/// Pairs of what opens and what closes a level of an expression.
const LEVELS: &[(&str, &str)] = &[
    ("(", ")"),
    ("{", "}"),
    ("!", ""),
    ("*&", ""),
    ("1 + ", ""),
    ("", ".max(1)"),
    ("", " as u64"),
    ("|a, b| ", ""),
    ("1 | |a, b| ", ""),
    ("return ", ""),
    ("if true { 1 } else ", ""),
    ("match 1 { _ => ", " }"),
    ("for S {} in ", " {}"),
    ("#[a] -", ""),
];

fn with_amount(expression: &str) -> String {
    COUNTER.replace("fetch_add(amount", &format!("fetch_add({expression}"))
}

#[test]
fn input_past_a_limit_is_refused() {
    let nest = |open: &str, core: &str, close: &str| open.repeat(20_000) + core + &close.repeat(20_000);
    let mut inputs: Vec<_> =
        LEVELS.iter().map(|(open, close)| with_amount(&nest(open, "{ 1 }", close))).collect();
    inputs.push(format!("type T = {};", nest("Result<u8, ", "u8", ">")));
    inputs.push(format!("type T = {};", nest("Result<fn() -> u8, ", "u8", ">")));
    inputs.push(with_amount(&("(".repeat(100) + "1" + &(" + 1".repeat(500) + ")").repeat(100))));
    inputs.push(format!("use {};", nest("a::", "b", "")));
    for input in inputs {
        let messages = messages(&lower_text(&input));
        assert!(
            matches!(&messages[..], [one] if one.contains("nest more than") || one.contains("runs over")),
            "{messages:?}"
        );
    }
    assert_refused(&lower_text(" ".repeat(9 << 20)), "larger than 8 MiB", "a large file");
}

#[test]
fn input_just_within_the_limits_does_not_overflow_the_stack() {
    for (open, close) in LEVELS {
        for depth in [120, 400, 1000, 2000] {
            let lowered = lower_text(with_amount(&(open.repeat(depth) + "{ 1 }" + &close.repeat(depth))));
            assert!(!lowered.errors.is_empty() || lowered.objects.len() == 1, "{open} {close}");
        }
    }
}

#[test]
fn long_flat_code_is_within_the_limits() {
    let many = |piece: &str| piece.repeat(3000);
    for code in [
        format!("const TABLE: &[u8] = &[{}];", many("1 << 2, 1 | 2, ")),
        format!("{} fn f() {{}}", many("/// A line.\n")),
        format!("fn f() {{ {} }}", many("if true {} ")),
        format!("fn f() {{ match 0 {{ {} }} }}", many("1 | 2 if 1 < 2 => {} ")),
        many("#[allow(unused)] impl Total {} "),
    ] {
        assert_lowers(&lower_text(format!("{COUNTER}{code}")), &code[..40]);
    }
}
