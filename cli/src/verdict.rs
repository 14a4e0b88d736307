//! What was found out about one object.

use crate::args::Engine;
use crate::discover::Crate;
use std::time::Duration;
use vislin_explore::{Counterexample, FaultKind};
use vislin_frontend::Found;
use vislin_model::{Assumption, Diagnostic, Level, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved { engine: Engine, cached: bool },
    Refuted,
    Unproved,
    Unsupported,
}

/// The exit status. That of a whole run is the worst of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Proved = 0,
    NotProved = 1,
    CouldNotTell = 2,
}

/// A verdict and the reasons for it.
pub struct Outcome {
    pub verdict: Verdict,
    pub diagnostics: Vec<Diagnostic>,
    /// The run behind the first diagnostic.
    pub counterexample: Option<Counterexample>,
    /// How far the search got, if there was one.
    pub searched: Option<String>,
    /// What there is to say when no diagnostic says it.
    pub remark: Option<String>,
    /// The Boogie programs, each with its file name.
    pub files: Vec<(String, String)>,
    pub warning: Option<String>,
}

pub struct Report<'a> {
    pub krate: &'a Crate,
    pub found: &'a Found,
    pub outcome: Outcome,
    /// What was done, and when it began.
    pub stages: Vec<(String, Duration)>,
    pub elapsed: Duration,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved { .. } => "proved",
            Self::Refuted => "refuted",
            Self::Unproved => "unproved",
            Self::Unsupported => "unsupported",
        }
    }

    pub fn status(self) -> Status {
        match self {
            Self::Proved { .. } => Status::Proved,
            Self::Refuted | Self::Unproved => Status::NotProved,
            Self::Unsupported => Status::CouldNotTell,
        }
    }
}

impl Outcome {
    pub fn new(verdict: Verdict, diagnostics: Vec<Diagnostic>) -> Self {
        let files = Vec::new();
        Self {
            verdict,
            diagnostics,
            counterexample: None,
            searched: None,
            remark: None,
            files,
            warning: None,
        }
    }

    pub fn fault(&self) -> Option<FaultKind> {
        self.counterexample.as_ref().filter(|_| self.verdict == Verdict::Refuted)?.fault
    }

    pub fn unproved(span: Span, message: String, help: &str) -> Self {
        Self::new(Verdict::Unproved, vec![Diagnostic::new(span, message, help)])
    }

    pub fn timed_out(name: &str, span: Span, timeout: Duration) -> Self {
        let message = format!("`{name}` timed out after {} s", timeout.as_secs_f64());
        Self::unproved(
            span,
            message,
            "raise `--timeout`, or state more in clauses so that there is less to find",
        )
    }
}

impl Report<'_> {
    /// Each method's name and level.
    pub fn methods(&self) -> impl Iterator<Item = (&str, &'static str)> {
        self.found.object.iter().flat_map(|object| &object.methods).map(|method| {
            let level = match method.level {
                _ if method.is_basic => "basic",
                Level::Absolute => "absolute",
                Level::Monotonic | Level::MonotonicReads => "monotonic",
            };
            (&*method.code.name, level)
        })
    }

    pub fn assumptions(&self) -> Vec<String> {
        let overflows = self
            .outcome
            .counterexample
            .as_ref()
            .is_some_and(|run| run.overflows && !run.diagnostic.is_warning);
        let all = self.found.object.iter().flat_map(|object| &object.assumptions);
        let mut lines: Vec<String> = all
            .filter(|&&it| !(overflows && it == Assumption::NoOverflow))
            .map(ToString::to_string)
            .collect();
        if let Ok(object) = &self.found.object {
            lines.extend(object.instance.iter().map(|instance| format!("the object is a `{instance}`")));
            let names: Vec<String> = object.unverified.iter().map(|name| format!("`{name}`")).collect();
            lines.extend((!names.is_empty()).then(|| format!("nothing calls {}", names.join(", "))));
        }
        lines
    }

    /// As in `src/lib.rs:12`.
    pub fn place(&self) -> String {
        let (sources, span) = (&self.krate.sources, self.found.span);
        format!("{}:{}", sources.file(span.file).path.display(), sources.position(span).0)
    }

    /// As in "by CIVL in 1.2 s".
    pub fn means(&self) -> String {
        let engine = match self.outcome.verdict {
            Verdict::Proved { engine: Engine::Civl, .. } => "by CIVL",
            Verdict::Proved { engine: Engine::Boogie, .. } => "by Boogie on the step rendering",
            Verdict::Refuted => "by a counterexample",
            Verdict::Unproved => return format!("after {:.1} s", self.elapsed.as_secs_f64()),
            Verdict::Unsupported => return "is outside the subset".to_owned(),
        };
        match self.outcome.verdict {
            Verdict::Proved { cached: true, .. } => format!("{engine}, cached"),
            _ => format!("{engine} in {:.1} s", self.elapsed.as_secs_f64()),
        }
    }
}

/// As in "2 proved, 1 refuted".
pub fn tally(reports: &[Report]) -> String {
    let count = |name| reports.iter().filter(|report| report.outcome.verdict.name() == name).count();
    let counts = ["proved", "refuted", "unproved", "unsupported"].map(|name| (count(name), name));
    let counts: Vec<_> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(n, name)| format!("{n} {name}")).collect();
    if counts.is_empty() { "no verdict".to_owned() } else { counts.join(", ") }
}
