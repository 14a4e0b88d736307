//! A twin becomes the text that it describes, or an error.

use std::process::Command;
use vislin_cases::{Case, Expectation, expectations, twin};

const ORIGINAL: &str = "//! Right.\n\nfn a() {\n    x();\n}\n\nfn b() {\n    x();\n}\n";

fn expand(twin: &str) -> Result<String, String> {
    twin::expand(twin, |path| if path == "a.rs" { Ok(ORIGINAL.into()) } else { Err(format!("no {path}")) })
}

fn edited(edits: &str) -> Result<String, String> {
    expand(&format!("//! Wrong.\noriginal: a.rs\n{edits}"))
}

#[test]
fn edits_replace_insert_and_append() {
    let edits = "@@\n fn a() {\n-    x();\n+    y();\n@@\n\n+// é\n fn b() {\n@@ end\n+\n+fn c() {}\n";
    let expected = "//! Wrong.\n\nfn a() {\n    y();\n}\n\n// é\nfn b() {\n    x();\n}\n\nfn c() {}\n";
    assert_eq!(edited(edits).unwrap(), expected);
    assert_eq!(edited(&edits.replace('\n', "\r\n")).unwrap(), expected);
}

#[test]
fn an_edit_must_fit_exactly_one_place() {
    for (edits, error) in [
        ("@@\n-    z();", "3: the lines of this edit are not in a.rs"),
        ("@@\n-x();", "3: the lines of this edit are not in a.rs"),
        ("@@\n-    x();", "3: this edit needs more context, as it fits 2 places in a.rs"),
        ("@@\n+fn c() {}", "3: this edit needs more context, as it fits 7 places in a.rs"),
        ("@@\n-fn b() {\n@@\n-fn a() {", "5: this edit must come after the one above it in a.rs"),
        ("@@\n-fn a() {\n@@\n-fn a() {", "5: this edit must come after the one above it in a.rs"),
    ] {
        assert_eq!(edited(edits).unwrap_err(), error);
    }
}

#[test]
fn a_malformed_twin_is_refused_at_its_line() {
    for (result, error) in [
        (expand("original: a.rs\n@@\n-fn a() {"), "1: start with a `//!` comment"),
        (expand("//! Wrong.\n@@\n-fn a() {"), "2: expected `original: PATH.rs`"),
        (expand("//! Wrong.\noriginal: b.rs\n@@\n-fn a() {"), "2: no b.rs"),
        (edited(""), "2: no edit follows"),
        (edited("-fn a() {"), "3: expected `@@`"),
        (edited("@@\n fn a() {"), "3: this edit changes nothing"),
        (edited("@@\né"), "4: a line of an edit starts with"),
        (edited("@@ end\n-}"), "4: a line under `@@ end` starts with `+`"),
    ] {
        assert!(result.as_ref().is_err_and(|it| it.starts_with(error)), "{result:?} for {error}");
    }
}

#[test]
fn expectations_are_on_the_lines_of_the_expanded_text() {
    let text = edited("@@\n-fn b() {\n+fn c() { //~ ERROR one\n+//~^ ERROR two").unwrap();
    assert_eq!(expectations(&text), ["one", "two"].map(|text| Expectation { line: 7, text: text.into() }));
}

#[test]
fn every_twin_applies() {
    let errors: Vec<_> = Case::all().filter_map(|case| case.try_text().err()).collect();
    assert!(errors.is_empty(), "{}", errors.join("\n"));
}

#[test]
fn the_command_writes_a_twin_out() {
    let run = |name| Command::new(env!("CARGO_BIN_EXE_vislin-cases")).arg(name).output().unwrap();
    for name in ["refuted/read_then_zero", "tests/cases/refuted/read_then_zero.twin"] {
        let file = String::from_utf8(run(name).stdout).unwrap();
        assert_eq!(std::fs::read_to_string(file.trim_end()).unwrap(), Case::named(name).text());
    }
    assert!(!run("refuted/nothing").status.success());
}
