//! What a run of Boogie found. Lines count from 1 in the job's text.

/// The answer of a run that reached its summary and printed nothing unexpected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// How many procedures were verified.
    pub verified: usize,
    /// Boogie assumes an assertion after it has checked it, so one failure can hide later ones.
    pub failures: Vec<Failure>,
    pub undecided: Vec<Undecided>,
    pub(crate) expected: usize,
}

/// A check that could not be proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub kind: FailureKind,
    /// The assertion, call, return or loop invariant. It is 0 for a check that CIVL made up.
    pub line: usize,
    /// The `requires` of a failed call, or the `ensures` of a failed return.
    pub related: Vec<usize>,
    /// Where each block on the failing path starts, in order.
    pub trace: Vec<usize>,
    /// In Boogie's words.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FailureKind {
    Assertion,
    Precondition,
    Postcondition,
    InvariantOnEntry,
    InvariantMaintained,
    /// CIVL: a step of another thread can break an assertion at a yield.
    Interference,
    /// CIVL: a procedure does not behave like the atomic action that it refines.
    Refinement,
}

/// A procedure on which the solver gave up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Undecided {
    pub name: String,
    pub line: usize,
    pub timed_out: bool,
    /// With neither, it was inconclusive or ran out of resources.
    pub out_of_memory: bool,
    /// The checks that had failed by then, and the one that the solver was working on.
    pub suspects: Vec<Failure>,
}

impl Outcome {
    /// Whether every procedure of the job was verified.
    pub fn is_success(&self) -> bool {
        self.verified == self.expected && self.failures.is_empty() && self.undecided.is_empty()
    }
}
