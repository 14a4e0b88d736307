//! Which of the repository's inputs the front end accepts. No solver is needed.

mod common;

use common::{errors, inputs, messages};
use vislin_frontend::{Input, lower};

/// The line and text of each `//~ ERROR` comment. Each `^` moves it up a line.
fn expectations(source: &str) -> Vec<(usize, &str)> {
    let comments = source.lines().zip(1..).filter_map(|(text, line)| Some((text.split_once("//~")?.1, line)));
    comments
        .map(|(comment, line)| {
            let (carets, text) = comment.split_once(" ERROR ").expect("`//~` is followed by `ERROR`");
            (line - carets.len(), text.trim())
        })
        .collect()
}

#[test]
fn unsupported_cases_get_the_errors_that_they_expect_and_no_others() {
    let mut failures = Vec::new();
    for path in inputs("tests/cases/unsupported") {
        let source = std::fs::read_to_string(&path).unwrap();
        let expected = expectations(&source);
        let lowered = lower(&Input::single_file(&path));
        let line_of = |error: &vislin_model::Diagnostic| lowered.sources.position(error.primary.span).0;
        let found = errors(&lowered);
        let is_found = |&(line, text): &(usize, &str)| {
            found.iter().any(|it| line_of(it) == line && it.message.contains(text))
        };
        let is_expected =
            |error| expected.iter().any(|&(line, _)| line == line_of(error)) && !error.help.is_empty();
        if expected.is_empty() || !expected.iter().all(is_found) || !found.iter().copied().all(is_expected) {
            failures.push(format!(
                "{}\n  expected {expected:?}\n  found {:?}",
                path.display(),
                messages(&lowered)
            ));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn every_other_input_lowers() {
    let mut failures = Vec::new();
    for path in common::supported_inputs() {
        let lowered = lower(&Input::single_file(&path));
        if lowered.objects.is_empty() || !errors(&lowered).is_empty() {
            failures.push(format!("{}: {:?}", path.display(), messages(&lowered)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
