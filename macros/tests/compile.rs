//! What rustc says of annotated code. `TRYBUILD=overwrite` rewrites the expected errors.

#[test]
fn wrong_annotations_are_errors_and_right_ones_leave_no_warning() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    cases.pass("tests/quiet/*.rs");
}
