//! Why a step did not finish.

use super::{Address, Use, Wait};
use crate::Value;
use vislin_model::{Panic, Span};

#[derive(Clone, Debug)]
pub enum Stop {
    /// It waits for a lock, or memory does not allow the choices that it made.
    Blocked,
    /// The run is outside the claim: it asks for a huge allocation, or has a 64-bit overflow that is
    /// not followed. Only those of the code are, and only in [`Mode::Code`](super::Mode).
    Excluded,
    /// It ran out of fuel, or turned on an unspecified value.
    GaveUp,
    Failed(Box<Failure>),
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub span: Span,
    pub kind: FailureKind,
}

#[derive(Clone, Debug)]
pub enum FailureKind {
    Fault(Fault),
    Breach(Breach),
}

/// The code went wrong.
#[derive(Clone, Debug)]
pub enum Fault {
    Panic(Panic),
    /// A 64-bit `+` overflowed, which the proof assumes away.
    Overflow,
    /// The specification has no first state for arguments that a constructor accepts.
    SpecNewPanics,
    /// The node was retired while it could be reached.
    RetiredReachable(usize),
    /// The node was made reachable after it was retired.
    LinkedRetired(usize),
    RetiredTwice(usize),
    /// Two accesses conflict, and the first does not happen before the second.
    Race(Box<[Use; 2]>),
    UsedAfterFree(usize),
    FreedTwice(usize),
    /// The value from this place was dropped or handed out by the code at `first` already.
    DroppedTwice {
        place: Address,
        first: Span,
    },
    /// Each waits for a lock that the next holds, and the last for the first.
    Deadlock(Vec<Wait>),
}

/// A clause or a mark is wrong.
#[derive(Clone, Debug)]
pub enum Breach {
    /// `values` are what the clause reads, each as `name = value`.
    Clause {
        place: ClausePlace,
        values: Vec<String>,
    },
    /// A call that changes the state passes `#[lin]` more than once.
    SecondLin,
    /// The specification panics at this place when it is run at the mark.
    SpecPanics(Span),
    /// It passed no `#[lin]`, and at no instant would the specification have given its result and changed nothing.
    NoLin,
    /// `#[lin]` names a cell at which no other call waits.
    NoOneWaits,
    WrongResult {
        returned: Value,
        expected: Value,
        remedy: Remedy,
    },
    /// `#[vis]` names an operation that is no linearized modifier.
    SeesUnlinearized,
    /// Replaying `vis` gives some operation another result than its real one.
    VisDoesNotReplay,
}

/// What would have justified a result that its mark does not. It is worked out only for a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// The specification gave it at another instant of the call.
    NoMark,
    /// It would have, had a pending call taken effect first.
    Help,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClausePlace {
    Object,
    /// In the call that took the step.
    Own,
    /// In the call that waited in this slot during the step.
    Waiting(usize),
}

impl Stop {
    pub fn fault(span: Span, fault: Fault) -> Self {
        Self::Failed(Box::new(Failure { span, kind: FailureKind::Fault(fault) }))
    }

    pub fn breach(span: Span, breach: Breach) -> Self {
        Self::Failed(Box::new(Failure { span, kind: FailureKind::Breach(breach) }))
    }
}
