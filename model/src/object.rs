//! An `#[object]` with its specification, as the front end hands it over.

use crate::{
    Clause, Expr, Function, Memory, Name, Offer, Op, Owner, Projection, Root, Shape, Span, StmtKind, Type,
};
use std::collections::BTreeSet;
use std::fmt;

#[derive(Clone, Debug)]
pub struct Object {
    pub name: Name,
    /// The struct's name, where it is defined.
    pub span: Span,
    /// A record of its fields.
    pub state: Type,
    /// A record of the specification's fields. It holds no pointer.
    pub spec_state: Type,
    pub node: Option<NodeType>,
    pub handles: Vec<Handle>,
    pub memory: Memory,
    /// Over `Object`, `Abs` and the heap.
    pub invariants: Vec<Clause>,
    /// At least one. Replay tokens name them by position, so `new` comes first if there is one.
    pub constructors: Vec<Constructor>,
    pub methods: Vec<Method>,
    pub assumptions: BTreeSet<Assumption>,
    /// The type that is verified, if that is one instance of a generic struct.
    pub instance: Option<Name>,
    /// The functions that could undo the proof, and that are assumed not to be called.
    pub unverified: Vec<Name>,
}

/// A struct on which operations are called too, such as a guard or one end of a ring.
///
/// It is a record in the object's state: its own fields, and then whether it exists and whether a call is changing it.
/// A call borrows it by taking that record as a lock. A call that takes the object by `&mut` may lock the whole state.
#[derive(Clone, Copy, Debug)]
pub struct Handle {
    /// The field of the state.
    pub field: usize,
    /// There may be many. The field is then a map of those that exist, by a number that the caller picks.
    pub is_numbered: bool,
}

impl Handle {
    /// How many of a record's fields are not the handle's own.
    pub const FLAGS: usize = 2;
}

/// What an object's pointers lead to. Several types of node share one record, in which each has its own fields.
#[derive(Clone, Debug)]
pub struct NodeType {
    /// A record of its fields.
    pub fields: Type,
    /// The field that reachability follows, if there is one. It is a `Ptr`, or a record of one and its tag.
    /// Any other may hold pointers too.
    pub link: Option<usize>,
    /// The parts that dropping a node drops, and that may own memory.
    pub owned: Vec<Shape>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstructorId(pub usize);

/// One way to make the object, such as `new` or `default`.
#[derive(Clone, Debug)]
pub struct Constructor {
    /// Returns the first value of `state`, and so publishes the nodes that it points to.
    pub code: Function,
    /// Has the same parameters, and returns the first value of `spec_state`.
    pub spec: Function,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MethodId(pub usize);

#[derive(Clone, Debug)]
pub struct Method {
    /// What is proved of its interleavings.
    pub level: Level,
    /// It claims less than that: a call that changes nothing need see only the modifiers that happen before it.
    pub is_basic: bool,
    /// The attribute that gives the level.
    pub level_span: Span,
    pub code: Function,
    /// Has the same parameter and result types, none with a pointer in it. It works on `Abs` and
    /// its own locals, has no loop and makes no choice. When monotonic, it does not assign `Abs`.
    pub spec: Function,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    Absolute,
    /// The prover chooses what the call sees.
    Monotonic,
    /// The call sees the writers of each cell that it reads.
    MonotonicReads,
}

/// Something that a verdict rests on and that was not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Assumption {
    /// Every ordering is `SeqCst`.
    SequentialConsistency,
    /// `assume_sc`
    WeakMemoryIgnored,
    /// `assume_fresh`
    FreshReads,
    /// No read depends on a write that follows from it.
    NoCausalCycle,
    NoOverflow,
    /// `assume_no_wrap`
    NoWrapping,
    /// Reserving room and growing a collection neither panic nor abort.
    Allocation,
    /// A set or a map has a hand-written hasher, whose code is not read.
    LawfulHasher,
    /// An operation takes a closure, whose code is not read.
    PureClosures,
    /// The same for an iterator.
    PlainIterators,
    /// An operation takes an `Ordering`, and would panic on some.
    ValidOrderings,
    /// The object has a field of another crate's type, whose code is not read.
    ForeignFields,
    /// A constructor calls the `default` of a type argument.
    EqualDefaults,
    EpochReclamation,
    RawMoves,
    RawDrops,
    /// Some code writes memory that is neither an atomic nor behind a lock.
    Aliasing,
    DropAndTermination,
}

impl Method {
    /// Whether its specification assigns the state on any path.
    pub fn may_modify(&self) -> bool {
        self.spec.stmts().any(
            |stmt| matches!(&stmt.kind, StmtKind::Assign { place, .. } if place.shape().root == Root::Abs),
        )
    }
}

impl Object {
    /// The code of each constructor, and then of each method.
    pub fn code(&self) -> impl Iterator<Item = &Function> {
        let constructors = self.constructors.iter().map(|constructor| &constructor.code);
        constructors.chain(self.methods.iter().map(|method| &method.code))
    }

    /// The specification of each constructor, and then of each method.
    pub fn specs(&self) -> impl Iterator<Item = &Function> {
        let constructors = self.constructors.iter().map(|constructor| &constructor.spec);
        constructors.chain(self.methods.iter().map(|method| &method.spec))
    }

    pub(crate) fn functions_mut(&mut self) -> impl Iterator<Item = &mut Function> {
        let constructors = self.constructors.iter_mut().flat_map(|it| [&mut it.code, &mut it.spec]);
        constructors.chain(self.methods.iter_mut().flat_map(|it| [&mut it.code, &mut it.spec]))
    }

    pub fn spec_of(&self, owner: Owner) -> &Function {
        match owner {
            Owner::Constructor(constructor) => &self.constructors[constructor.0].spec,
            Owner::Method(method) => &self.methods[method.0].spec,
        }
    }

    /// The handle that places of this shape are a part of.
    pub fn handle_at(&self, shape: &Shape) -> Option<Handle> {
        let first = shape.path.first().filter(|_| shape.root == Root::Object)?;
        self.handles.iter().copied().find(|handle| *first == Projection::Field(handle.field))
    }

    /// Whether memory records the calls that wrote each cell.
    pub fn tracks_writers(&self) -> bool {
        self.methods.iter().any(|method| method.level == Level::MonotonicReads)
    }

    /// The cells at which a call may wait for another to help it.
    pub fn offer_cells(&self) -> BTreeSet<Shape> {
        let mut cells = BTreeSet::new();
        let mut note = |part: &Expr| {
            if part.op == Op::Offer(Offer::Waits) {
                cells.extend(Shape::of(&part.args[1]));
            }
        };
        let stmts = || self.code().flat_map(Function::stmts).map(|stmt| &stmt.kind);
        self.invariants
            .iter()
            .chain(stmts().flat_map(StmtKind::clauses))
            .for_each(|it| it.expr.visit(&mut note));
        cells.extend(stmts().filter_map(|stmt| match stmt {
            StmtKind::Help { cell, .. } => Some(cell.shape()),
            _ => None,
        }));
        cells
    }

    /// Whether the results of calls that change nothing are claimed only for interleavings.
    pub fn assumes_fresh(&self) -> bool {
        self.assumptions.contains(&Assumption::FreshReads)
    }

    pub fn retires(&self) -> bool {
        self.code().flat_map(Function::stmts).any(|stmt| matches!(stmt.kind, StmtKind::Retire(_)))
    }

    /// Reads the node that `pointer` points to.
    pub fn node_at(&self, pointer: Expr) -> Option<Expr> {
        self.node.as_ref().map(|node| Expr::new(Op::Node, [pointer], node.fields.clone()))
    }

    /// Reads the link of the node that `pointer` points to.
    pub fn link_of(&self, pointer: Expr) -> Option<Expr> {
        let link = self.node_at(pointer)?.field(self.node.as_ref()?.link?);
        Some(if link.ty == Type::Ptr { link } else { link.field(0) })
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SequentialConsistency => "memory is sequentially consistent",
            Self::WeakMemoryIgnored => {
                "weak memory was not considered: `assume_sc` treats every ordering as `SeqCst`"
            }
            Self::FreshReads => {
                "`assume_fresh`: the results of calls that change nothing hold only for sequential consistency"
            }
            Self::NoCausalCycle => "program order and reads-from have no cycle, as in RC11",
            Self::NoOverflow => "64-bit additions do not overflow",
            Self::NoWrapping => "`assume_no_wrap`: nor does a 64-bit `wrapping_add`",
            Self::Allocation => "allocations succeed",
            Self::LawfulHasher => {
                "the hasher of a set or a map is lawful, and neither panics nor uses the object"
            }
            Self::PureClosures => "a closure that is given depends only on its arguments, and neither panics nor uses the object",
            Self::PlainIterators => "an iterator that is given is finite, and neither panics nor uses the object",
            Self::ValidOrderings => "an `Ordering` that is given is valid for each access that it is passed to",
            Self::ForeignFields => "a field of another crate's type is thread-safe, and neither panics, blocks nor uses the object",
            Self::EqualDefaults => "a type argument's `default` always gives the same value",
            Self::EpochReclamation => "a node stays allocated while a guard could reach it",
            Self::RawMoves => "raw moves out of a node (`ptr::read`) are outside the proof",
            Self::RawDrops => "nothing is used after its `drop_in_place`",
            Self::Aliasing => "unsafe code writes nothing that another reference is still borrowing",
            Self::DropAndTermination => "`Drop` and termination are outside the proof",
        })
    }
}
