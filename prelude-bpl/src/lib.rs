//! The Boogie theories that vislin's proofs rest on. Internal to `cargo verify`: no stable API.
//!
//! A comment above each axiom says whether it is a definition or a lemma. Each lemma is a function
//! named `Lemma.*`, which this crate's tests prove.

/// One file of declarations. A program includes only those that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Theory {
    /// Sets and sequences of operations.
    Sequences,
    /// Replaying a linearization, and the levels. Needs `Sequences`.
    Execution,
    /// The lemmas of `#[monotonic(reads)]`. Needs `Execution`.
    Writers,
    /// What a call could have returned. Needs `Execution`.
    Hindsight,
    /// Nodes and reachability.
    Heap,
    Sums,
    Integers,
    /// `&` with one less than a power of two. Needs `Integers`.
    Masks,
    /// Single bits, and counting them. Needs `Integers`.
    Bits,
    /// Calls, returns and happens-before, in CIVL. Needs `Execution`.
    Atomic,
}

impl Theory {
    pub fn text(self) -> &'static str {
        match self {
            Self::Sequences => include_str!("../theories/sequences.bpl"),
            Self::Execution => include_str!("../theories/execution.bpl"),
            Self::Writers => include_str!("../theories/writers.bpl"),
            Self::Hindsight => include_str!("../theories/hindsight.bpl"),
            Self::Masks => include_str!("../theories/masks.bpl"),
            Self::Bits => include_str!("../theories/bits.bpl"),
            Self::Heap => include_str!("../theories/heap.bpl"),
            Self::Sums => include_str!("../theories/sums.bpl"),
            Self::Integers => include_str!("../theories/integers.bpl"),
            Self::Atomic => include_str!("../theories/atomic.civl.bpl"),
        }
    }
}
