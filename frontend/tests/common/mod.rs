//! What the tests of the front end share.
#![allow(dead_code)]

use vislin_frontend::{Input, Lowered, lower};
use vislin_model::Diagnostic;

/// An object that lowers, to which a test adds the code that it is about.
pub const COUNTER: &str = include_str!("../../../tests/cases/proved/plain_counter.rs");

/// Writes `files` to a new directory, and lowers the crate whose root is the first of them.
pub fn lower_files(files: &[(&str, impl AsRef<[u8]>)], configure: impl Fn(&mut Input)) -> Lowered {
    let directory = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = directory.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }
    let mut input = Input::single_file(directory.path().join(files[0].0));
    configure(&mut input);
    lower(&input)
}

pub fn lower_text(text: impl AsRef<[u8]>) -> Lowered {
    lower_files(&[("lib.rs", text)], |_| {})
}

/// The errors of the crate and of its objects.
pub fn errors(lowered: &Lowered) -> Vec<&Diagnostic> {
    let of_objects = lowered.objects.iter().filter_map(|found| found.object.as_ref().err()).flatten();
    lowered.errors.iter().chain(of_objects).collect()
}

/// Each error as `line:column: message`.
pub fn messages(lowered: &Lowered) -> Vec<String> {
    let show = |error: &Diagnostic| {
        let (line, column) = lowered.sources.position(error.primary.span);
        format!("{line}:{column}: {}", error.message)
    };
    errors(lowered).into_iter().map(show).collect()
}

#[track_caller]
pub fn assert_lowers(lowered: &Lowered, context: &str) {
    assert_eq!(messages(lowered), [""; 0], "{context}");
    assert!(!lowered.objects.is_empty(), "no object in {context}");
}

#[track_caller]
pub fn assert_refused(lowered: &Lowered, expected: &str, context: &str) {
    let messages = messages(lowered);
    assert!(
        messages.iter().any(|it| it.contains(expected)),
        "wanted {expected:?}, got {messages:?} in {context}"
    );
}
