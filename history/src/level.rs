//! How much an operation must see.

use std::fmt;

/// The levels of Emmi and Enea, weakest first. Each includes the one before.
///
/// Unlike in their Violat, a replayed call must keep its real result, and one that changed nothing need not be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Level {
    /// No constraint.
    Weak,
    /// It sees its happens-before predecessors.
    Basic,
    /// And what they saw.
    Monotonic,
    /// And the happens-before predecessors of what it sees.
    Peer,
    /// And what those it sees saw.
    Causal,
    /// It sees everything linearized before it.
    Absolute,
}

impl Level {
    /// Weakest first.
    pub const ALL: [Self; 6] =
        [Self::Weak, Self::Basic, Self::Monotonic, Self::Peer, Self::Causal, Self::Absolute];

    /// The next level up.
    pub fn stronger(self) -> Option<Self> {
        Self::ALL.get(self as usize + 1).copied()
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Weak => "weak",
            Self::Basic => "basic",
            Self::Monotonic => "monotonic",
            Self::Peer => "peer",
            Self::Causal => "causal",
            Self::Absolute => "absolute",
        })
    }
}
