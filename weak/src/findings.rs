//! What a walk along every path has noted. Whether a note matters depends on the object as a whole.

use crate::causes::{Blame, Cell};
use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{AccessSite, LocalId, MethodId, PointId, Shape, Span, Staleness, StoreRivals};

#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// The cells that one call may write while another uses them.
    pub open: BTreeSet<Shape>,
    pub writes: Writes,
    /// The cells with a read-modify-write that follows from more than accesses of that cell.
    pub laden_updates: BTreeSet<Shape>,
    pub stale_reads: BTreeMap<AccessSite, Staleness>,
    /// The methods that do more than read atomics.
    pub active: BTreeSet<MethodId>,
    /// One blame for each.
    pub hazards: BTreeMap<(Span, Hazard), Blame>,
    pub needs: BTreeSet<Need>,
    /// The statements that have an effect in the same step as a read that may be stale.
    pub crowded: BTreeSet<(MethodId, Span)>,
    /// Each mark that cannot be in the step of a stale read, with the cell that its step writes.
    /// For a method that never modifies, a read will do.
    pub firm_marks: BTreeSet<(MethodId, Option<Shape>)>,
    /// The points that come just after a speculative load, each with the locals that hold each value read.
    pub speculations: BTreeSet<(PointId, Span, Vec<BTreeSet<LocalId>>)>,
    pub endings: BTreeSet<Ending>,
}

#[derive(Clone, Debug, Default)]
pub struct Writes {
    /// The cells that some call writes, other than in a node that it has not published.
    pub any: BTreeSet<Shape>,
    /// Those that get a plain store with no lock against their other writes.
    pub stores: BTreeSet<Shape>,
}

impl Writes {
    /// Whether any of them was new.
    pub fn take_in(&mut self, more: &Self) -> bool {
        let is_new = !more.any.is_subset(&self.any) || !more.stores.is_subset(&self.stores);
        self.any.extend(more.any.iter().cloned());
        self.stores.extend(more.stores.iter().cloned());
        is_new
    }
}

/// Something that a call does while it may not know of an event that it follows from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hazard {
    /// The event is a write of the cell that it loads.
    Load,
    /// It is a write of the cell that it stores to.
    Store,
    /// It is an access that conflicts with this one.
    Race,
    /// It is the making of the node that it uses.
    Node,
    /// It is a write that may have unlinked the node that it retires.
    Retire,
}

/// A check that the program has to have.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Stale(AccessSite, Staleness),
    OrderedStores(Shape, StoreRivals),
    /// The call yields before each statement from here that has an effect, or that reads an atomic.
    Yield(MethodId, Span),
    NeverRepeats(Shape, Progress),
    ReadsOnce(MethodId, Shape),
    /// The result of every call is proved, and not just that of the watched one.
    EveryResult(MethodId),
    /// At each such access to `at`, `cell` still has the value in the local.
    KeepsTurn {
        site: AccessSite,
        at: Cell,
        cell: Cell,
        value: LocalId,
    },
}

/// Why a cell never gets a value that it has had.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Progress {
    Grows,
    /// It goes from null to a node, and stays.
    SetOnce,
    /// It moves on along links that are set once.
    Advances,
}

/// What bears on the result of a call, at one place on one path.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Conduct {
    /// It has passed a mark whose place in time does not rest on a stale read.
    pub is_anchored: bool,
    /// Its first read that may be stale.
    pub first_stale: Option<Span>,
    /// The cells of all such reads.
    pub stale: BTreeSet<Shape>,
    /// Those of them that it has read more than one of, or one twice.
    pub rows: BTreeSet<Shape>,
    pub opening: Opening,
    /// It has written an atomic or a cell that may race, or has a value that the proof may not rely on.
    pub has_strayed: bool,
    pub has_unlocked: bool,
    /// A later access that may show an earlier read to have been overtaken.
    pub overtaken_at: Option<Span>,
}

/// How a call first used shared memory, apart from taking locks.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Opening {
    #[default]
    NotYet,
    Read(Shape),
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ending {
    pub method: MethodId,
    pub span: Span,
    pub conduct: Conduct,
    /// The cells that have writes which the call follows from and may not know of.
    pub unknown: BTreeSet<Shape>,
}
