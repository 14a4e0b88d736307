//! One JSON object a line. Diagnostics have the form of cargo's `compiler-message`.

use super::snippet;
use crate::discover::Crate;
use crate::verdict::{Report, Verdict};
use annotate_snippets::Renderer;
use serde_json::{Value, json};
use vislin_model::{Diagnostic, Label, Span, Suggestion};

pub fn diagnostic(diagnostic: &Diagnostic, krate: &Crate) -> Value {
    let sources = &krate.sources;
    let secondary = diagnostic.secondary.iter().map(|label| span(label, false, krate));
    let spans: Vec<_> = [span(&diagnostic.primary, true, krate)].into_iter().chain(secondary).collect();
    let notes = diagnostic.notes.iter().map(|note| child("note", note));
    let edit = diagnostic.suggestion.iter().map(|it| suggestion(it, krate));
    json!({
        "reason": "compiler-message",
        "package_id": krate.origin.package_id,
        "manifest_path": krate.origin.manifest_path,
        "target": krate.origin.target,
        "message": {
            "$message_type": "diagnostic",
            "message": diagnostic.message,
            "code": null,
            "level": if diagnostic.is_warning { "warning" } else { "error" },
            "spans": spans,
            "children": notes.chain([child("help", &diagnostic.help)]).chain(edit).collect::<Vec<_>>(),
            "rendered": snippet::render(diagnostic, sources, &Renderer::plain()) + "\n\n",
        },
    })
}

pub fn verdict(report: &Report) -> Value {
    let (sources, span) = (&report.krate.sources, report.found.span);
    let methods = report.methods().map(|(name, level)| json!({ "name": name, "level": level }));
    let (engine, cached) = match report.outcome.verdict {
        Verdict::Proved { engine, cached } => (Some(engine.name()), cached),
        _ => (None, false),
    };
    json!({
        "reason": "verdict",
        "object": report.found.name,
        "verdict": report.outcome.verdict.name(),
        "fault": report.outcome.fault().map(|fault| fault.to_string()),
        "engine": engine,
        "cached": cached,
        "assumptions": report.assumptions(),
        "methods": methods.collect::<Vec<_>>(),
        "searched": report.outcome.searched,
        "replay": report.outcome.counterexample.as_ref().map(|counterexample| &counterexample.token),
        "package_id": report.krate.origin.package_id,
        "file": sources.file(span.file).path.to_string_lossy(),
        "line": sources.position(span).0,
        "seconds": (report.elapsed.as_secs_f64() * 1000.0).round() / 1000.0,
    })
}

fn child(level: &str, message: &str) -> Value {
    json!({ "message": message, "code": null, "level": level, "spans": [], "children": [], "rendered": null })
}

fn suggestion(suggestion: &Suggestion, krate: &Crate) -> Value {
    let mut edit = span(&Label { span: suggestion.span, text: String::new() }, true, krate);
    edit["suggested_replacement"] = json!(suggestion.replacement);
    edit["suggestion_applicability"] = json!("MachineApplicable");
    let mut help = child("help", &suggestion.message);
    help["spans"] = json!([edit]);
    help
}

fn span(label: &Label, is_primary: bool, krate: &Crate) -> Value {
    let sources = &krate.sources;
    let file = sources.file(label.span.file);
    let bytes = snippet::range(label.span, &file.text);
    let mark = krate.mark_lengths[label.span.file.0];
    let position = |start| sources.position(Span { start, ..label.span });
    let ((line_start, column_start), (line_end, column_end)) = (position(bytes.start), position(bytes.end));
    let lines = (1..).zip(file.text.lines()).skip(line_start - 1).take(line_end - line_start + 1);
    let text = lines.map(|(number, text)| {
        json!({
            "text": text,
            "highlight_start": if number == line_start { column_start } else { 1 },
            "highlight_end": if number == line_end { column_end } else { text.chars().count() + 1 },
        })
    });
    json!({
        "file_name": file.path.to_string_lossy(),
        "byte_start": mark + bytes.start,
        "byte_end": mark + bytes.end,
        "line_start": line_start,
        "line_end": line_end,
        "column_start": column_start,
        "column_end": column_end,
        "is_primary": is_primary,
        "text": text.collect::<Vec<_>>(),
        "label": Some(&label.text).filter(|text| !text.is_empty()),
        "suggested_replacement": null,
        "suggestion_applicability": null,
        "expansion": null,
    })
}
