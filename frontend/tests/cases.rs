//! Which of the repository's inputs the front end accepts. No solver is needed.

mod common;

use common::{errors, messages};
use vislin_cases::{Case, Expectation, Suite, expectations};
use vislin_frontend::{Input, lower};

#[test]
fn unsupported_cases_get_the_errors_that_they_expect_and_no_others() {
    let mut failures = Vec::new();
    for case in Suite::Unsupported.cases() {
        let expected = expectations(&case.text());
        let lowered = lower(&Input::single_file(case.file()));
        let line_of = |error: &vislin_model::Diagnostic| lowered.sources.position(error.primary.span).0;
        let found = errors(&lowered);
        let is_found = |Expectation { line, text }: &Expectation| {
            found.iter().any(|it| line_of(it) == *line && it.message.contains(text))
        };
        let is_expected =
            |error| expected.iter().any(|it| it.line == line_of(error)) && !error.help.is_empty();
        if expected.is_empty() || !expected.iter().all(is_found) || !found.iter().copied().all(is_expected) {
            failures.push(format!("{case}\n  expected {expected:?}\n  found {:?}", messages(&lowered)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_other_input_lowers() {
    let mut failures = Vec::new();
    for case in Case::supported() {
        let lowered = lower(&Input::single_file(case.file()));
        if lowered.objects.is_empty() || !errors(&lowered).is_empty() {
            failures.push(format!("{case}: {:?}", messages(&lowered)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
