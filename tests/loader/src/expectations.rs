//! Reads the `//~ ERROR` comments of a case.

/// A diagnostic whose message contains `text` must start on `line`.
#[derive(Debug, PartialEq, Eq)]
pub struct Expectation {
    pub line: usize,
    pub text: String,
}

/// Each `^` after the `~` moves the expectation up a line.
pub fn expectations(source: &str) -> Vec<Expectation> {
    let marked = (1..).zip(source.lines()).filter_map(|(line, text)| Some((line, text.split_once("//~")?.1)));
    let parse = |(line, mark): (usize, &str)| {
        let rest = mark.trim_start_matches('^');
        let text =
            rest.trim().strip_prefix("ERROR").unwrap_or_else(|| panic!("line {line}: expected `//~ ERROR`"));
        Expectation { line: line - (mark.len() - rest.len()), text: text.trim().to_owned() }
    };
    marked.map(parse).collect()
}

/// The kind of fault that a `//! Fault:` line names.
pub fn expected_fault(source: &str) -> Option<&str> {
    source.lines().find_map(|line| line.strip_prefix("//! Fault:")).map(str::trim)
}
