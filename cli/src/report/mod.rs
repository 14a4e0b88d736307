//! `--report`: the verdicts and counterexamples as one web page that needs no other file.

mod timeline;

use crate::discover::Project;
use crate::fatal::Fatal;
use crate::output::snippet;
use crate::verdict::{self, Report};
use annotate_snippets::Renderer;
use serde_json::{Value, json};
use std::path::Path;
use std::{fs, io};
use vislin_explore::{EventKind, Trace};
use vislin_model::{Diagnostic, SourceMap};

/// Tera escapes every value that goes into it, so the user's source stays text.
const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");

/// Fails before the proofs if the page could not be written, or would replace something else.
pub fn check_path(path: &Path) -> Result<(), Fatal> {
    let is_page =
        |extension: &std::ffi::OsStr| ["html", "htm"].iter().any(|it| extension.eq_ignore_ascii_case(it));
    if path.is_dir() {
        Err(Fatal::cannot_write(path, io::ErrorKind::IsADirectory.into()))
    } else if path.is_file() && !path.extension().is_some_and(is_page) {
        Err(Fatal::new(format!("the report would replace `{}`", path.display()))
            .help("name a new file, or one that ends in `.html`"))
    } else {
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| Fatal::cannot_write(path, error))
    }
}

pub fn write(path: &Path, project: &Project, reports: &[Report]) -> Result<(), Fatal> {
    let errors =
        project.crates.iter().flat_map(|krate| krate.errors.iter().map(|it| plain(it, &krate.sources)));
    let context = json!({
        "style": STYLE,
        "version": env!("CARGO_PKG_VERSION"),
        "tally": verdict::tally(reports),
        "errors": errors.collect::<Vec<_>>(),
        "objects": reports.iter().map(object).collect::<Vec<_>>(),
    });
    let page =
        tera::Context::from_value(context).and_then(|context| tera::Tera::one_off(PAGE, &context, true));
    fs::write(path, page.expect("the template fits its context"))
        .map_err(|error| Fatal::cannot_write(path, error))
}

fn plain(diagnostic: &Diagnostic, sources: &SourceMap) -> String {
    snippet::render(diagnostic, sources, &Renderer::plain())
}

fn object(report: &Report) -> Value {
    let (outcome, sources) = (&report.outcome, &report.krate.sources);
    let counterexample = outcome.counterexample.as_ref().map(|counterexample| {
        let mut diagnostic = counterexample.diagnostic.clone();
        // The page draws the run, so it need not be spelled out as well.
        let spelled_out = counterexample.trace.to_string();
        diagnostic.notes.retain(|note| !note.contains(&spelled_out));
        json!({
            "message": diagnostic.message,
            "diagnostic": plain(&diagnostic, sources),
            "constructor": counterexample.trace.constructor,
            "setting": counterexample.trace.setting,
            "timeline": timeline::draw(&counterexample.trace),
            "threads": (0..counterexample.trace.threads).collect::<Vec<_>>(),
            "steps": steps(&counterexample.trace),
        })
    });
    let others = outcome.diagnostics.iter().skip(counterexample.iter().len());
    json!({
        "name": report.found.name,
        "verdict": outcome.verdict.name(),
        "place": report.place(),
        "means": report.means(),
        "methods": report.methods().collect::<Vec<_>>(),
        "assumptions": report.assumptions(),
        "remark": outcome.remark,
        "diagnostics": others.map(|diagnostic| plain(diagnostic, sources)).collect::<Vec<_>>(),
        "counterexample": counterexample,
    })
}

/// One row of the table for each event.
fn steps(trace: &Trace) -> Vec<Value> {
    let steps = trace.events.iter().map(|event| {
        let (kind, quotes_source) = match event.kind {
            EventKind::Call | EventKind::Return => ("edge", false),
            EventKind::Lin => ("lin", false),
            EventKind::Release | EventKind::Reclaim => ("access", false),
            EventKind::Failure => ("failure", true),
            _ => ("access", true),
        };
        json!({
            "thread": trace.operations[event.operation].thread,
            "kind": kind,
            "text": event.text,
            "remark": event.remark,
            "source": quotes_source.then(|| format!("{}: {}", event.line, event.source)),
        })
    });
    steps.collect()
}
