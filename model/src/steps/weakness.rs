//! What a proof has to check beyond interleavings, for it to cover weak orderings. docs/orderings.md says why.

use crate::{MethodId, Shape, Span, Stmt, StmtKind};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default)]
pub struct Weakness {
    /// The reads whose stale values the proof has to follow.
    pub stale_reads: BTreeMap<AccessSite, Staleness>,
    /// The methods whose results are proved even when their reads are stale.
    pub checks_every_result: BTreeSet<MethodId>,
    /// The cells that no other call may write while one is about to store there.
    pub ordered_stores: BTreeMap<Shape, StoreRivals>,
}

/// The accesses of one method that come from one place in the source, and go to cells of one shape.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct AccessSite {
    pub method: MethodId,
    pub span: Span,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Staleness {
    /// The value is the last among the writes that the read follows from.
    Old,
    /// The proof may not rely on the value at all.
    Arbitrary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum StoreRivals {
    /// A read-modify-write that leaves the value as it is does not count.
    Changes,
    Writes,
}

impl AccessSite {
    pub fn of(method: MethodId, stmt: &Stmt) -> Option<Self> {
        let StmtKind::Access { cell, .. } = &stmt.kind else { return None };
        Some(Self { method, span: stmt.span, shape: cell.shape() })
    }
}

impl Weakness {
    pub fn staleness(&self, method: MethodId, stmt: &Stmt) -> Option<Staleness> {
        self.stale_reads.get(&AccessSite::of(method, stmt)?).copied()
    }

    pub fn follows_stale_reads(&self, method: MethodId) -> bool {
        self.stale_reads.keys().any(|site| site.method == method)
    }
}
