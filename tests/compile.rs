//! What rustc says of annotated code. `TRYBUILD=overwrite` rewrites the expected errors.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use vislin_cases::Case;

/// The verifier reads source without compiling it, so this checks that its inputs are real Rust.
#[test]
fn every_example_and_case_compiles() {
    // Some cases go wrong on purpose, in ways that rustc can see.
    let mut source =
        String::from("#![allow(warnings, unconditional_panic, arithmetic_overflow)]\nfn main() {}\n");
    for (index, file) in Case::supported().map(|case| case.file()).enumerate() {
        writeln!(source, "#[path = {file:?}] mod case_{index};").unwrap();
    }
    let all_cases = Path::new(env!("CARGO_TARGET_TMPDIR")).join("all_cases.rs");
    fs::write(&all_cases, source).unwrap();
    trybuild::TestCases::new().pass(all_cases);
}

/// The macros' own tests cover the same without the feature `check`.
#[test]
fn what_check_generates_leaves_no_warning_and_its_errors_say_what_to_do() {
    let cases = trybuild::TestCases::new();
    cases.pass("macros/tests/quiet/*.rs");
    cases.compile_fail("tests/ui/*.rs");
}
