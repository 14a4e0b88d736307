//! Renders a program as Boogie text. Internal to `cargo verify`: no stable API.
//!
//! Each step becomes one procedure. [`steps`] checks these one at a time and spells out
//! interference. [`civl`] strings them into yielding methods, and leaves the rest to CIVL.

mod arithmetic;
mod bpl;
mod claims;
mod comparisons;
mod context;
mod flow;
mod freshness;
mod ghost;
mod hindsight;
mod idioms;
mod invariant;
mod keys;
mod layout;
mod names;
mod obligation;
mod offers;
mod races;
mod render;
mod spec;
mod stakes;
mod stale;
mod state;
mod step;
mod stops;
mod suffixes;
mod translate;
mod values;

pub use idioms::Unknown;
pub use obligation::{Claim, Kind, Obligation, PointerUse};
pub use render::{Key, Part, Parts, Task, civl, civl_left, probes, steps, steps_left};

use std::collections::BTreeMap;
use vislin_model::{Expr, Fact, Program, SourceMap};

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub program: &'a Program,
    /// Quoted in comments.
    pub sources: &'a SourceMap,
    /// Checked like the user's clauses. A [`Claim::Fact`] is an index into them.
    pub facts: &'a [Fact],
    /// Checked like the object's clauses. A [`Kind::Guess`] is an index into them.
    pub invariants: &'a [Expr],
    /// Whether to claim, and check, that the specification treats keys separately.
    pub try_keys: bool,
    /// The command that verifies the file, for its header.
    pub command: &'a str,
}

/// A self-contained Boogie program.
#[derive(Clone, Debug)]
pub struct Rendering {
    pub text: String,
    /// How many procedures Boogie must report as verified.
    pub procedures: usize,
    /// By line, counting from 1.
    pub obligations: BTreeMap<usize, Obligation>,
}
