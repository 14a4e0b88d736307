//! Words a stronger ordering as an edit of the source.

use crate::search::Mend;
use vislin_model::{SourceMap, Span, Suggestion};

/// None if the ordering is not written under its own name.
pub fn of(Mend { written, from, to }: Mend, sources: &SourceMap) -> Option<Suggestion> {
    let word = from.to_string();
    sources.text(written).strip_suffix(&word)?;
    let span = Span { start: written.end - word.len(), ..written };
    let text = &sources.file(span.file).text;
    // A bare name was imported, and the new one may not have been.
    let replacement = match text.get(..span.start)?.trim_end().ends_with("::") {
        true => to.to_string(),
        false if text.contains("core::sync") => format!("core::sync::atomic::Ordering::{to}"),
        false => format!("std::sync::atomic::Ordering::{to}"),
    };
    Some(Suggestion {
        span,
        replacement,
        message: format!("with `{to}` here, a new search does not find this fault"),
    })
}
