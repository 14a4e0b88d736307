//! A run as plain data, for any form of report.

use std::fmt;
use vislin_history::{Columns, Level};
use vislin_model::Span;

/// One run of one client. It prints with one column a thread.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    /// As in `ArrayMap::new(2)`.
    pub constructor: String,
    /// What else the run depends on: the object's first state, and the hash function and the build if they matter.
    pub setting: Vec<String>,
    pub threads: usize,
    /// In the order in which they began.
    pub operations: Vec<Operation>,
    /// In the order in which they happened. An index into this is a position in time.
    pub events: Vec<Event>,
    pub links: Vec<Link>,
}

/// Ties an event to an earlier one, where time alone would mislead. Both are indices of events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub kind: LinkKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkKind {
    /// A stale access reads this write.
    Read,
    /// It misses this newer one, or is overwritten by it.
    Missed,
    Races,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operation {
    /// Counts from 0.
    pub thread: usize,
    /// As in `put(0, 1)`.
    pub call: String,
    /// As declared.
    pub level: Level,
    pub called_at: usize,
    /// The last `#[lin]` that it passed.
    pub lin_at: Option<usize>,
    pub returned_at: Option<usize>,
    pub result: Option<String>,
    /// The modifiers that it saw, as indices of operations, if it passed `#[lin]`. For a level that is
    /// too strong, this is what explains its result at the level that held.
    pub saw: Option<Vec<usize>>,
    /// Whether the run ends in a failure of this operation.
    pub is_culprit: bool,
    /// If its result is the failure: those that the specification would allow.
    pub allowed: Option<Vec<String>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    /// An index into [`Trace::operations`].
    pub operation: usize,
    pub kind: EventKind,
    pub span: Span,
    /// The line on which `span` starts, from 1.
    pub line: usize,
    /// The text of `span` on one line, perhaps cut short.
    pub source: String,
    /// What happened, with values: `self.table[0]: 0 -> 1`.
    pub text: String,
    /// Further lines, such as which write a stale load read.
    pub remark: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Call,
    Read,
    /// It may have read the place as well.
    Write,
    Acquire,
    Release,
    Allocate,
    Retire,
    Free,
    /// A retired node is freed. The span is where it was retired.
    Reclaim,
    MoveOut,
    Fence,
    /// For a lock, in a deadlock.
    Wait,
    /// A 64-bit `fetch_add` or `fetch_sub` overflows.
    Wrap,
    Lin,
    Return,
    /// The last event of a run that panics, or breaks a clause or a mark.
    Failure,
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.constructor)?;
        self.setting.iter().try_for_each(|line| write!(f, "\n  {line}"))?;
        if self.events.is_empty() {
            return Ok(());
        }
        let width = self.events.iter().map(|event| event.line.to_string().len()).max().unwrap_or(1);
        let mut columns = Columns::default();
        let mut quoted = None;
        for event in &self.events {
            let Event { operation, line, source, text, .. } = event;
            let thread = self.operations[*operation].thread;
            match event.kind {
                EventKind::Call => columns.row(thread, text),
                EventKind::Return => columns.row(thread, format!("  {text}")),
                EventKind::Lin | EventKind::Release | EventKind::Reclaim => {
                    columns.row(thread, format!("  {:width$}  {text}", ""))
                }
                _ => {
                    if quoted.replace((operation, event.span)) != Some((operation, event.span))
                        || matches!(event.kind, EventKind::Read | EventKind::Acquire)
                    {
                        columns.row(thread, format!("  {line:>width$}: {source}"));
                    }
                    columns.row(thread, format!("  {:width$}  {text}", ""));
                }
            }
            event.remark.iter().for_each(|line| columns.row(thread, format!("  {:width$}  ({line})", "")));
        }
        write!(f, "\n\n{columns}")
    }
}
