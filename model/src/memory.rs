//! How code uses shared memory: the ordering of each access, and what decides whether memory may be used at all.

use crate::{Expr, Place, Span, StmtKind};
use std::fmt;

/// Which runs an object's claim is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    /// Every ordering is `SeqCst`, so its runs are interleavings, unless one of those has a race.
    Sequential,
    /// Some ordering is weaker, and `assume_sc` says to prove it as if none were.
    AssumedSequential,
    /// Some ordering is weaker. Its runs are those of C++20.
    Weak,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ordering {
    Relaxed,
    Release,
    Acquire,
    AcqRel,
    SeqCst,
}

/// The ordering of one access or fence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Order {
    /// `SeqCst` if it is chosen at run time, which leaves runs out of a search.
    pub ordering: Ordering,
    /// If it is chosen at run time, it is at least this strong.
    pub chosen_from: Option<Ordering>,
    /// The word that says so, such as `Relaxed`, if it is written in the call itself.
    pub written: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AccessKind {
    Load(Order),
    /// An `Assign` of the cell follows.
    Store(Order),
    /// A read-modify-write if an `Assign` of the cell follows before the next access, and otherwise a load
    /// with the ordering of `failure`.
    Update {
        success: Order,
        failure: Order,
    },
    /// Not atomic: of an `UnsafeCell`, or of a node that raw pointers lead to. It may be of any part of one.
    PlainRead,
    /// The same. An `Assign` of the cell follows.
    PlainWrite,
    /// `Box::from_raw` or `into_owned`. The cell is a whole node, which is read and then freed. That counts as a
    /// plain write of all of it, and as a [move](Note::MoveOut) of each part that it [owns](crate::NodeType::owned).
    Free,
}

/// Something that changes no value and never yields, but on which a fault of memory can depend.
/// A note about null says nothing.
#[derive(Clone, Debug)]
pub enum Note {
    /// The call has one more epoch guard. A guard that is an argument is pinned at the entry, and never let go.
    Pin,
    Unpin,
    /// `Box::new` or `Owned::new` writes a node here, whose `Allocate` comes only when its address is taken.
    Build,
    /// A reference is made to the node at this pointer. It lasts no longer than a guard that the call has now.
    Deref(Expr),
    /// A plain read of a part of a node that never changes. Expressions read such parts wherever their values are
    /// used, and this is where the code does. Some reads have no note.
    Touch(Place),
    /// `ptr::read` of a value that may own memory. Unless the call forgets it, the call drops it or hands it out.
    /// So does a [retired](crate::StmtKind::Retire) node with each part that it owns. A value may suffer that
    /// once; an `Assign` puts a new one in the place.
    MoveOut {
        place: Place,
        /// It is a `ManuallyDrop` or a `MaybeUninit`, and counts only after an `Unwrap`.
        is_wrapped: bool,
    },
    /// The call takes the value out of the wrapper that it moved last.
    Unwrap,
    /// The call may have forgotten any value that it has moved out so far.
    Forget,
    /// The value in this shared place is dropped where it is, as before an assignment.
    DropIn(Place),
}

impl Ordering {
    pub const ALL: [Self; 5] = [Self::Relaxed, Self::Release, Self::Acquire, Self::AcqRel, Self::SeqCst];

    pub fn acquires(self) -> bool {
        matches!(self, Self::Acquire | Self::AcqRel | Self::SeqCst)
    }

    pub fn releases(self) -> bool {
        matches!(self, Self::Release | Self::AcqRel | Self::SeqCst)
    }
}

impl fmt::Display for Ordering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl Order {
    pub const SEQ_CST: Self = Self { ordering: Ordering::SeqCst, chosen_from: None, written: None };

    /// What a proof may rely on.
    pub fn at_least(self) -> Ordering {
        self.chosen_from.unwrap_or(self.ordering)
    }
}

impl AccessKind {
    pub fn is_atomic(self) -> bool {
        matches!(self, Self::Load(_) | Self::Store(_) | Self::Update { .. })
    }
}

impl StmtKind {
    /// Those of an atomic access or a fence. An update has that of success first.
    pub fn orders(&self) -> Vec<Order> {
        match *self {
            Self::Access { kind: AccessKind::Update { success, failure }, .. } => vec![success, failure],
            Self::Access { kind: AccessKind::Load(order) | AccessKind::Store(order), .. }
            | Self::Fence(order) => {
                vec![order]
            }
            _ => Vec::new(),
        }
    }

    pub fn orders_mut(&mut self) -> Vec<&mut Order> {
        match self {
            Self::Access { kind: AccessKind::Update { success, failure }, .. } => vec![success, failure],
            Self::Access { kind: AccessKind::Load(order) | AccessKind::Store(order), .. }
            | Self::Fence(order) => {
                vec![order]
            }
            _ => Vec::new(),
        }
    }
}

impl Note {
    pub fn reads(&self) -> Option<&Expr> {
        match self {
            Self::Deref(pointer) => Some(pointer),
            Self::Touch(place) | Self::MoveOut { place, .. } | Self::DropIn(place) => Some(place.expr()),
            Self::Pin | Self::Unpin | Self::Build | Self::Unwrap | Self::Forget => None,
        }
    }

    pub(crate) fn rewrite(&mut self, rewrite: &impl Fn(&Expr) -> Expr) {
        match self {
            Self::Deref(pointer) => *pointer = rewrite(pointer),
            Self::Touch(place) | Self::MoveOut { place, .. } | Self::DropIn(place) => {
                *place = place.map_operands(rewrite)
            }
            Self::Pin | Self::Unpin | Self::Build | Self::Unwrap | Self::Forget => {}
        }
    }
}
