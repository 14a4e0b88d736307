//! Draws a diagnostic as rustc would.

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use std::ops::Range;
use vislin_model::{Diagnostic, SourceMap, Span};

pub fn render(diagnostic: &Diagnostic, sources: &SourceMap, renderer: &Renderer) -> String {
    let secondary = diagnostic.secondary.iter().map(|label| (label, AnnotationKind::Context));
    let labels: Vec<_> =
        [(&diagnostic.primary, AnnotationKind::Primary)].into_iter().chain(secondary).collect();
    // What a tool printed can follow the message, but a title has one line.
    let (title, rest) = diagnostic.message.split_once('\n').unzip();
    let level = if diagnostic.is_warning { Level::WARNING } else { Level::ERROR };
    let mut group = Group::with_title(level.primary_title(title.unwrap_or(&diagnostic.message)));
    let mut drawn = Vec::new();
    for id in labels.iter().map(|(label, _)| label.span.file) {
        if drawn.contains(&id) {
            continue;
        }
        drawn.push(id);
        let file = sources.file(id);
        let annotations = labels.iter().filter(|(label, _)| label.span.file == id).map(|(label, kind)| {
            let text = Some(label.text.as_str()).filter(|text| !text.is_empty());
            kind.span(range(label.span, &file.text)).label(text)
        });
        let snippet = Snippet::source(&file.text).path(file.path.to_string_lossy());
        group = group.element(snippet.annotations(annotations));
    }
    let notes = rest
        .into_iter()
        .chain(diagnostic.notes.iter().map(String::as_str))
        .map(|note| Level::NOTE.message(printable(note)));
    let mut groups = vec![group.elements(notes).element(Level::HELP.message(printable(&diagnostic.help)))];
    groups.extend(diagnostic.suggestion.iter().map(|suggestion| {
        let file = sources.file(suggestion.span.file);
        let patch = Patch::new(range(suggestion.span, &file.text), &suggestion.replacement);
        let snippet = Snippet::source(&file.text).path(file.path.to_string_lossy());
        Level::HELP.secondary_title(&suggestion.message).element(snippet.patch(patch))
    }));
    renderer.render(&groups)
}

/// Draws an error or a warning that has no place in the source.
pub fn render_unplaced(level: Level, message: &str, help: Option<&str>) -> String {
    let help = help.map(|help| Level::HELP.message(help));
    Renderer::styled().render(&[level.secondary_title(printable(message)).elements(help)])
}

/// The span, brought within `text` and onto its characters.
pub fn range(span: Span, text: &str) -> Range<usize> {
    let start = text.floor_char_boundary(span.start);
    start..text.ceil_char_boundary(span.end).max(start)
}

/// Notes quote the user's source, whose control characters must not reach the terminal.
fn printable(text: &str) -> String {
    text.replace('\r', "").replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}
