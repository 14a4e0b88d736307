//! The kinds of fault that refute an object.

use crate::machine::{Fault, UseKind};
use std::fmt;
use vislin_model::Panic;

/// It prints as it does in a verdict's JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    Result,
    Level,
    Panic,
    Race,
    UseAfterFree,
    /// Of a value, or of a whole node.
    DoubleDrop,
    Deadlock,
}

impl FaultKind {
    pub(crate) fn of(fault: &Fault, is_weak: bool) -> Self {
        match fault {
            Fault::Panic(Panic::Relock) | Fault::Deadlock(_) => Self::Deadlock,
            Fault::Panic(_) | Fault::Overflow | Fault::SpecNewPanics => Self::Panic,
            // No ordering is to blame, so the two can simply come the other way round.
            Fault::Race(uses) if !is_weak && uses[1].kind == UseKind::Free => Self::UseAfterFree,
            Fault::Race(_) => Self::Race,
            Fault::UsedAfterFree(_) | Fault::RetiredReachable(_) | Fault::LinkedRetired(_) => {
                Self::UseAfterFree
            }
            Fault::RetiredTwice(_) | Fault::FreedTwice(_) | Fault::DroppedTwice { .. } => Self::DoubleDrop,
        }
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Result => "result",
            Self::Level => "level",
            Self::Panic => "panic",
            Self::Race => "race",
            Self::UseAfterFree => "use-after-free",
            Self::DoubleDrop => "double-drop",
            Self::Deadlock => "deadlock",
        })
    }
}
