//! What a harness reports.

use std::fmt;

/// How much testing was done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Clients run. The same one may come up twice.
    pub clients: u64,
    /// Runs, over all clients.
    pub runs: u64,
    /// The runs in which two calls overlapped, as far as their threads could tell.
    pub overlapped: u64,
    /// Distinct histories, each judged once.
    pub histories: u64,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { clients, runs, overlapped, histories } = self;
        write!(f, "{runs} runs of {clients} clients, {overlapped} with overlapping calls, ")?;
        write!(f, "{histories} distinct histories. This is testing, not a proof.")
    }
}

/// How an object went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FailureKind {
    /// The specification does not explain the results at the levels claimed.
    WrongResult,
    /// The object panicked.
    Panic,
    /// The object did not return within the [timeout](super::Harness::timeout).
    Deadlock,
}

/// A run that went wrong. It prints, with `{}` and `{:?}` alike, as one column a thread.
#[derive(Clone)]
pub struct Failure {
    pub(super) fault: Fault,
    pub(super) seed: u64,
}

/// A failure, short of the seed that led to it.
#[derive(Clone)]
pub(super) struct Fault {
    pub kind: FailureKind,
    pub text: String,
}

impl Failure {
    /// How the object went wrong.
    pub fn kind(&self) -> FailureKind {
        self.fault.kind
    }

    /// The [seed](super::Harness::seed) that made the clients.
    pub fn seed(&self) -> u64 {
        self.seed
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n\nTo run the same clients again, use `.seed({})`.", self.fault.text, self.seed)
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}
