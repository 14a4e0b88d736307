//! Turns what a proof needed into edits.

use std::collections::BTreeSet;
use vislin_frontend::placement::{self, Placement};
use vislin_model::{Diagnostic, Object, SourceMap, Span, Suggestion};
use vislin_prove::Needs;

/// One warning for each attribute to add. Their edits can all be applied together.
pub fn warnings(needs: &Needs, object: &Object, sources: &SourceMap) -> Vec<Diagnostic> {
    let header = placement::on_struct(sources, object.span);
    let before = header.as_ref().map_or("", |it| sources.text(Span { start: 0, ..it.at }));
    let attribute = before.rfind("object(").and_then(|end| before[..end].rsplit("#[").next());
    let mut editor = Editor {
        sources,
        is_conditional: attribute.is_some_and(|it| it.starts_with("cfg_attr")),
        edits: BTreeSet::new(),
        warnings: Vec::new(),
    };
    for clause in &needs.clauses {
        let (span, place) = match clause.place {
            Some(span) => (span, placement::on_statement(sources, span)),
            None => (object.span, placement::on_struct(sources, object.span)),
        };
        match &clause.text {
            Some(text) => {
                editor.add(span, "the proof needs this clause".into(), &format!("invariant({text})"), place)
            }
            None => editor.warn(
                span,
                "the proof needs a clause that cannot be written here".into(),
                UNNAMED.into(),
            ),
        }
    }
    for mark in &needs.marks {
        let message = format!("`{}` takes effect at this write", object.methods[mark.method.0].code.name);
        editor.add(mark.write, message, "lin", placement::after_write(sources, mark.write));
    }
    editor.warnings
}

const UNNAMED: &str = "leave it to be inferred, or give a shard's index a private method of its own";

struct Editor<'a> {
    sources: &'a SourceMap,
    /// The crate puts its annotations under `cfg_attr(vislin, ..)`.
    is_conditional: bool,
    /// Methods may share a helper.
    edits: BTreeSet<(Span, String)>,
    warnings: Vec<Diagnostic>,
}

impl Editor<'_> {
    fn warn(&mut self, span: Span, message: String, help: String) {
        self.warnings.push(Diagnostic { is_warning: true, ..Diagnostic::new(span, message, help) });
    }

    fn add(&mut self, span: Span, message: String, annotation: &str, place: Option<Placement>) {
        let attribute = match self.is_conditional {
            true => format!("#[cfg_attr(vislin, {annotation})]"),
            false => format!("#[{annotation}]"),
        };
        let Some(Placement { at, helper }) = place else {
            return self.warn(
                span,
                message,
                format!("it is inferred, and there is no plain place here for `{attribute}`"),
            );
        };
        if !self.edits.insert((at, attribute.clone())) {
            return;
        }
        let line = self.sources.text(Span { start: 0, ..at }).rsplit('\n').next().unwrap_or_default();
        let gap = if line.trim().is_empty() { format!("\n{line}") } else { " ".into() };
        self.warn(span, message, "it is inferred on each run until it is written".into());
        let suggestion = Suggestion { span: at, replacement: attribute + &gap, message: "write it".into() };
        self.warnings
            .last_mut()
            .into_iter()
            .for_each(|warning| warning.suggestion = Some(suggestion.clone()));
        if let Some(at) = helper {
            let message = "this function needs `#[helper]` to have annotations".into();
            self.add(at, message, "vislin::helper", Some(Placement { at, helper: None }));
        }
    }
}
