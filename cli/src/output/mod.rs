//! Prints diagnostics and verdicts, for people or as JSON.
//!
//! Verdicts go to standard output, and so does all JSON. The rest goes to standard error.

mod human;
mod json;
mod shell;
pub mod snippet;

pub use shell::Shell;

use crate::args::{MessageFormat, OutputArgs};
use crate::discover::Crate;
use crate::fatal::Fatal;
use crate::verdict::Report;
use annotate_snippets::{Level, Renderer};
use vislin_model::Diagnostic;

pub struct Printer {
    pub shell: Shell,
    format: MessageFormat,
    is_verbose: bool,
}

impl Printer {
    pub fn new(args: &OutputArgs) -> Self {
        Self {
            shell: Shell::new(args.color, args.quiet),
            format: args.message_format,
            is_verbose: args.verbose > 0,
        }
    }

    pub fn diagnostic(&mut self, diagnostic: &Diagnostic, krate: &Crate) {
        let render = |renderer| snippet::render(diagnostic, &krate.sources, &renderer);
        match self.format {
            MessageFormat::Human => self.shell.err(&(render(Renderer::styled()) + "\n")),
            MessageFormat::Short => self.shell.err(&render(Renderer::styled().short_message(true))),
            MessageFormat::Json => self.shell.out(&json::diagnostic(diagnostic, krate).to_string()),
        }
    }

    pub fn report(&mut self, report: &Report) {
        for (stage, start) in &report.stages {
            self.detail("Stage", &format!("{} at {:.2} s: {stage}", report.found.name, start.as_secs_f64()));
        }
        for diagnostic in &report.outcome.diagnostics {
            self.diagnostic(diagnostic, report.krate);
        }
        if let Some(warning) = &report.outcome.warning {
            self.shell.err(&snippet::render_unplaced(Level::WARNING, warning, None));
        }
        self.shell.out(&match self.format {
            MessageFormat::Json => json::verdict(report).to_string(),
            MessageFormat::Human | MessageFormat::Short => human::verdict(report),
        });
    }

    pub fn fatal(&mut self, error: &Fatal) {
        self.shell.err(&snippet::render_unplaced(Level::ERROR, &error.message, error.help.as_deref()));
    }

    /// Prints a line of the log, but only under `-v`.
    pub fn detail(&mut self, verb: &str, text: &str) {
        if self.is_verbose {
            self.shell.status(verb, text);
        }
    }
}
