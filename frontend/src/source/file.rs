//! Reads and parses one file.

use super::Crate;
use crate::limits::{self, TooDeep};
use proc_macro2::TokenStream;
use std::io::{self, Read};
use std::path::Path;
use vislin_model::{Diagnostic, FileId, SourceFile, Span};

const SYNTAX_HELP: &str = "correct the syntax; `cargo check` may say more";

impl Crate {
    /// `wanted_at` is the `mod` that names the file, unless it is the root.
    pub(super) fn parse_file(&mut self, path: &Path, wanted_at: Option<Span>) -> Option<syn::File> {
        let parsed = self.add_file(path, wanted_at).and_then(|file| self.parse(file));
        parsed.map_err(|error| self.errors.push(error)).ok()
    }

    fn add_file(&mut self, path: &Path, wanted_at: Option<Span>) -> Result<FileId, Diagnostic> {
        let mut add = |text: String| self.sources.add(SourceFile { path: path.to_owned(), text });
        let shown = path.display();
        let bytes = read_bounded(path).map_err(|error| {
            let span = wanted_at.unwrap_or_else(|| Span { file: add(String::new()), start: 0, end: 0 });
            let help = match error.kind() {
                io::ErrorKind::FileTooLarge => "split it into modules",
                _ => "check the path, and that you may read the file",
            };
            Diagnostic::new(span, format!("cannot read `{shown}`: {error}"), help)
        })?;
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let file = add(String::from_utf8_lossy(bytes).into_owned());
        let Err(error) = std::str::from_utf8(bytes) else { return Ok(file) };
        let start = error.valid_up_to();
        let span = Span { file, start, end: start + char::REPLACEMENT_CHARACTER.len_utf8() };
        Err(Diagnostic::new(span, format!("`{shown}` is not UTF-8"), "save it as UTF-8, as rustc requires")
            .label(format!("byte {:#04x} is not valid here", bytes[start])))
    }

    fn parse(&mut self, file: FileId) -> Result<syn::File, Diagnostic> {
        let text = &self.sources.file(file).text;
        // An error at the end of the input has no place of its own.
        let end = text.trim_end().len();
        let locate = |span: proc_macro2::Span| match span.byte_range() {
            range if range.end == 0 && span.source_text().is_none() => Span { file, start: end, end },
            range => Span { file, start: range.start, end: range.end },
        };
        let tokens: TokenStream = blank_shebang(text).parse().map_err(|error: proc_macro2::LexError| {
            let message = "syntax error: an unmatched bracket or quote, or a character that is not Rust";
            Diagnostic::new(locate(error.span()), message, SYNTAX_HELP)
        })?;
        limits::check_depth(&tokens).map_err(|too_deep| {
            let (span, message) = match too_deep {
                TooDeep::Nesting(span) => (span, format!("brackets nest more than {} deep", limits::NESTING)),
                TooDeep::Chain(span) => (span, format!("an expression runs over {} tokens", limits::CHAIN)),
            };
            Diagnostic::new(locate(span), message, "split it up with `let` or with functions")
        })?;
        self.anchors.extend(tokens.clone().into_iter().next().map(|token| (token.span(), file)));
        syn::parse2(tokens).map_err(|error| {
            Diagnostic::new(locate(error.span()), format!("syntax error: {error}"), SYNTAX_HELP)
        })
    }
}

fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe could wait for ever.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        let message = format!("it is larger than {} MiB", limits::FILE_BYTES >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

/// Replaces a `#!/usr/bin/env ..` line with spaces, which keeps every offset.
fn blank_shebang(text: &str) -> String {
    let is_attribute =
        |rest: &str| ["[", "//", "/*"].iter().any(|start| rest.trim_start().starts_with(start));
    let length = match text.strip_prefix("#!") {
        Some(rest) if !is_attribute(rest) => text.find('\n').unwrap_or(text.len()),
        _ => 0,
    };
    " ".repeat(length) + &text[length..]
}
