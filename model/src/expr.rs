//! Pure expressions, shared by code, specifications and clauses.
//!
//! They never fail. An index out of range, a division by zero, the payload of another variant and
//! a field of null each give an unspecified value, so in code an `Assert` comes first.

use crate::{LocalId, LockMode, MethodId, Name, Type};
use std::sync::Arc;

/// An operator applied to arguments. Build one with the constructors in `build.rs`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    pub op: Op,
    pub args: Arc<[Expr]>,
    pub ty: Type,
}

/// Names a quantified variable. Two binders of one object never share an id, unless one is a copy
/// of the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BoundId(pub usize);

/// A quantified variable. It is in scope in the last argument of its operator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub id: BoundId,
    pub name: Name,
    pub ty: Type,
}

/// What a quantifier ranges over, and the arguments that come before its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    /// `[lo, hi]`: the integers `lo..hi`.
    Range,
    /// `[set or map]`: its keys.
    Keys,
    /// `[ptr]`: the nodes from it up to null.
    Chain,
    /// Every node that was ever published.
    Nodes,
    /// Every value of the binder's type, which is a key type or `Operation`.
    Type,
}

/// Each comment starts with the arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Bool(bool),
    Int(i128),
    Null,
    /// The contents of a `MaybeUninit` or of a moved-out place: some value that no run reads.
    Unspecified,
    /// Whether `debug_assert!` runs. It may be either, and is the same throughout a run.
    DebugBuild,
    Local(LocalId),
    Bound(BoundId),
    /// The object's fields, as a record.
    Object,
    /// The specification's state: `abs` in a clause, and `self` in the specification.
    Abs,
    /// The specification's state as this monotonic call sees it.
    View,
    /// `[ptr]`: the node's fields, as a record.
    Node,

    /// `[fields..]`
    Record,
    /// `[record]`
    Field(usize),
    /// `[fields..]`: builds this variant.
    Variant(usize),
    /// `[enum]`
    IsVariant(usize),
    /// `[enum]`
    Payload {
        variant: usize,
        field: usize,
    },

    /// `[a]`
    Not,
    /// `[a, b]`
    And,
    /// `[a, b]`
    Or,
    /// `[condition, then, else]`
    If,
    /// `[a, b]`: structural, on any type.
    Eq,
    /// `[a, b]` on integers.
    Lt,
    /// `[a, b]` on integers.
    Le,

    /// `[a, b]`: exact, as are all of these.
    Add,
    Sub,
    Mul,
    /// `[a, b]`: rounds towards zero, as Rust does.
    Div,
    /// `[a, b]`: has the sign of `a`, as in Rust.
    Rem,
    /// `[a, b]`: on two's complement of unlimited width.
    BitAnd,
    BitOr,
    BitXor,
    /// `[n]`: two to the power `n`, for `n` in `0..64`. Shifts multiply or divide by it.
    Pow2,
    /// `[a]`: how many of its bits are set, for `a >= 0`.
    CountOnes,
    /// `[a]`
    IsPowerOfTwo,
    /// `[a]`: the value of the result type that has the same low bits.
    Wrap,
    /// `[keys..]`: a `u64` about which nothing is known. Equal names mean the same function.
    /// There may be no key, and a key may be a seed or another hash.
    Hash(Name),

    /// The empty sequence, set or map.
    Empty,
    /// `[sequence, set or map]`
    Len,
    /// `[sequence or map, index or key]`
    Index,
    /// `[set or map, key]`
    Contains,
    /// `[set, key]` or `[map, key, value]`
    Insert,
    /// `[set or map, key]`
    Remove,
    /// `[sequence, value]`
    Push,
    /// `[sequence, length]`: its first `length` elements, for a length in `0..=len`.
    Truncate,
    /// `[length, body]`: the sequence of `body` for each index in `0..length`, for `length >= 0`.
    Tabulate(Binder),

    /// `[domain's arguments.., body]`
    All(Binder, Domain),
    /// `[domain's arguments.., body]`
    Any(Binder, Domain),
    /// `[lo, hi, body]`: zero when `hi <= lo`.
    Sum(Binder),
    /// `[lo, hi, body]`: how many of `lo..hi` come before the first of which `body` holds.
    Position(Binder),

    /// `[ptr]`: the tag in its low bits. The front end replaces this and the next by records.
    Tag,
    /// `[ptr, tag]`
    WithTag,

    /// `[a, b]`: following the link from `a` arrives at `b`. Reflexive; everything reaches null.
    /// The link of null is null.
    Reach,
    /// `[ptr]`: the number of nodes from it up to null.
    ChainLen,
    /// `[ptr]`: it was stored in the object or in a node at some time. False of null.
    Published,
    /// `[ptr]`: this call allocated it, and it is neither published nor retired.
    Private,
    /// `[ptr]`: its node was freed at once, and not just retired. Only the proof can tell.
    Freed,
    /// `[ptr]`: its node was retired.
    Retired,
    /// `[lock's place]`: this call holds the lock in this mode.
    Holds(LockMode),
    /// `[cell's place]`: the last write that changed it was this call's. That is how a spin lock is held.
    LastChanged,
    Stake(Stake),

    /// `[result]`: at some instant since this call began, the specification would have given it this result
    /// and changed nothing.
    CouldReturn,
    Offer(Offer),
    /// Each read of this call gives the newest value. Under weak orderings only the watched call can count on that.
    IsFresh,

    /// `[operation]`: it is a linearized modifier.
    InLin,
    /// `[operation]`: this `#[monotonic(reads)]` call sees it.
    InVis,
    /// `[operation, cell's place]`: it has written to the atomic, or under the lock.
    Wrote,
    /// This call has assigned some shared place.
    HasWritten,
    /// `[a, b]`: both are linearized modifiers, and `a` came first.
    Before,
    /// `[operation]`: it is a call of this method.
    Calls(MethodId),
    /// `[operation]`: its argument at this position, if it is a call of this method.
    Argument(MethodId, usize),
}

/// How a call stands to [help](crate::StmtKind::Help) from another.
///
/// It opens its offer when it waits at a clause that mentions [`Offer::Gave`], unless it has taken effect.
/// The offer closes when it takes effect, returns, or writes to a cell that some `Help` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Offer {
    /// This call's offer is open.
    IsOpen,
    /// `[cell's place]`: it is open, and that cell is the last that the call wrote, and no other has since.
    IsAt,
    /// `[operation, cell's place]`: the same of another call.
    Waits,
    /// This call has taken effect in another's step.
    WasTaken,
    /// `[result]`: it has, with this result.
    Gave,
}

/// Something that this call has, so that no other has it. Runs keep track only of tickets and bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stake {
    /// `[cell's place, integer or pointer]`: it was the last to move the cell on from that value, as with a ticket.
    Ticket,
    /// `[cell's place, position]`: that bit of the cell is set, and it was the last to set it, as with a lock bit.
    Bit,
    /// `[cell's place]`: it added this much to the cell, and has not taken it back, as a reader does.
    Share(i128),
    /// `[cell's place]`: the object itself has a unit of this count in a node, for its pointer to that node.
    RootShare,
    /// `[ptr]`: it was the last to take the node out of the object, and the node is not freed.
    Node,
}

impl Op {
    pub fn binder(&self) -> Option<&Binder> {
        match self {
            Self::Tabulate(binder)
            | Self::All(binder, _)
            | Self::Any(binder, _)
            | Self::Sum(binder)
            | Self::Position(binder) => Some(binder),
            _ => None,
        }
    }
}

impl Expr {
    pub fn new(op: Op, args: impl IntoIterator<Item = Expr>, ty: Type) -> Self {
        Self { op, args: args.into_iter().collect(), ty }
    }

    /// Calls `visitor` on this expression and on each one inside it.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        visitor(self);
        self.args.iter().for_each(|arg| arg.visit(visitor));
    }

    /// Whether this expression, or any inside it, passes `test`.
    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.args.iter().any(|arg| arg.contains(test))
    }

    pub fn mentions(&self, op: &Op) -> bool {
        self.contains(&|expr| expr.op == *op)
    }

    /// The locals that it reads, each once, in order of appearance.
    pub fn locals(&self) -> Vec<LocalId> {
        let mut found = Vec::new();
        self.visit(&mut |expr| match expr.op {
            Op::Local(local) if !found.contains(&local) => found.push(local),
            _ => {}
        });
        found
    }

    /// The number of operators in it.
    pub fn size(&self) -> usize {
        1 + self.args.iter().map(Expr::size).sum::<usize>()
    }

    /// Replaces each outermost part for which `replacement` has an answer.
    pub fn replace(&self, replacement: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
        replacement(self).unwrap_or_else(|| {
            Expr::new(self.op.clone(), self.args.iter().map(|arg| arg.replace(replacement)), self.ty.clone())
        })
    }
}
