//! A function as a control-flow graph, with its helpers inlined.
//!
//! Only `Access` and `Acquire` are shared accesses. Everything else is local work, and runs
//! atomically with the access before it. So the front end keeps these rules:
//!
//! - Code reads an atomic or a plain cell only through `Access`, and writes it only in the `Assign` that follows.
//!   A compare-exchange is an `Access`, a branch and an `Assign`.
//! - Code reads and writes what a lock guards only between `Acquire` and `Release`.
//! - Any other read of the object or of a node is of something that never changes.
//! - Parameters are never assigned.

use crate::{AccessKind, Binder, Expr, Name, Note, Op, Order, Place, PointId, Span, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub usize);

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    /// Its name, where it is defined.
    pub span: Span,
    pub locals: Vec<Local>,
    /// Without `self`.
    pub params: Vec<LocalId>,
    pub result: Type,
    /// Over the parameters and what never changes.
    pub requires: Vec<Clause>,
    /// Block 0 is the entry. Every cycle passes a block that starts with `LoopHead`.
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub struct Local {
    /// The user's name for it; none for a temporary. Names may repeat.
    pub name: Option<Name>,
    pub ty: Type,
}

/// A `bool` expression that the user wrote in an attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clause {
    pub expr: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub jump: Jump,
}

#[derive(Clone, Debug)]
pub enum Jump {
    Goto(BlockId),
    Branch {
        condition: Expr,
        then: BlockId,
        otherwise: BlockId,
    },
    /// `span` is the `return` or the tail expression.
    Return {
        value: Expr,
        span: Span,
    },
    /// Follows an `Assert` of `false`.
    Unreachable,
    /// Ends a step; other threads may now run. Never made by the front end.
    Yield(PointId),
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    /// Writing a pointer to a shared place publishes its node.
    Assign {
        place: Place,
        value: Expr,
    },
    /// Sets a `bool` either way, as when a weak compare-exchange fails for no reason. Or sets a `u64`
    /// to any value: the seed of a fresh hasher, which only [`Op::Hash`](crate::Op::Hash) may look into.
    Choose(LocalId),
    /// The program goes wrong unless `condition` holds.
    Assert {
        condition: Expr,
        panic: Panic,
    },
    /// This holds unless a 64-bit `+` overflowed. The proof assumes it, and a real run panics without it.
    NoOverflow(Expr),
    /// This 64-bit local has just been given the exact result of a `fetch_add` or a `fetch_sub`.
    /// The proof assumes that it fits the local's type, and a real run wraps it.
    NoWrap(Place),
    /// Asks for room for this many elements. A run that asks for very many is not followed.
    Reserve(Expr),
    /// An operation on a cell in a shared place. All but a store and a plain write read it `into` a local.
    Access {
        cell: Place,
        into: Option<LocalId>,
        kind: AccessKind,
    },
    /// It never yields.
    Fence(Order),
    Note(Note),
    /// Waits for the lock whose contents are at this place.
    Acquire {
        lock: Place,
        mode: LockMode,
    },
    Release {
        lock: Place,
        mode: LockMode,
    },
    /// No program that borrow-checks makes this call unless this holds of a [handle](crate::Handle).
    /// It follows the `Acquire` of that handle, and the call waits there until it holds.
    Await(Expr),
    /// Makes a private node from a record of its fields, and publishes those that it points to.
    Allocate {
        into: LocalId,
        fields: Expr,
    },
    /// `defer_destroy` of a pointer that is not null. The node is freed once each guard that is pinned now has gone.
    Retire(Expr),
    /// `#[lin]`. A monotonic method that has no mark gets one before each return.
    Lin,
    /// The call whose [offer](crate::Offer) was at this cell when the step began takes effect too.
    /// If it comes first then this stands just before a `Lin`, and otherwise just after one.
    Help {
        cell: Place,
        comes_first: bool,
    },
    /// `#[vis(..)]`: the call now also sees each `operation` of which `member` holds.
    See {
        operation: Binder,
        member: Expr,
    },
    /// `#[invariant(..)]` on a statement.
    Invariant(Vec<Clause>),
    /// Starts the first block of every loop, and carries the loop's clauses.
    LoopHead(Vec<Clause>),
    /// In a step, the head of a loop that has no shared access. Never made by the front end.
    LocalLoop(PointId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum LockMode {
    /// `RwLock::read`
    Shared,
    /// `RwLock::write` and `Mutex::lock`
    Exclusive,
}

/// A way for code to go wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Panic {
    IndexOutOfBounds,
    MissingKey,
    NullDereference,
    Unwrap,
    Underflow,
    Overflow,
    DivisionByZero,
    /// `assume_init` of what was never written.
    Uninitialized,
    /// An atomic operation is given an ordering that it cannot have.
    InvalidOrdering,
    /// `transmute` of a number that no variant has.
    InvalidVariant,
    /// `assert!` and its kin.
    Assertion,
    /// `unreachable!` and `panic!`.
    Unreachable,
    /// Taking a lock that the call holds, in any mode. It waits for itself, or panics.
    Relock,
    /// It depends on an order that std leaves open: that of a table's keys, or of what `zip` asks for.
    /// A proof must rule this out, but a run that gets here shows nothing.
    InSomeOrder,
    /// A raw pointer leads where the model has no value, which Rust may allow. A run shows nothing here either.
    UnknownMemory,
    /// A pointer has a tag that the model cannot follow. The same goes for this.
    LargeTag,
    /// Not the code's own check, but one that a proof under weak orderings adds.
    Protocol(Protocol),
}

/// A habit of the code that makes up for a weak ordering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Protocol {
    /// A cell never gets a value that it has had.
    NeverRepeats,
    /// A call reads no cell of a row twice.
    ReadsOnce,
    /// A cell still has the value that the call acquired from it.
    KeepsTurn,
}

impl Panic {
    /// Whether real Rust goes wrong wherever the model does.
    pub fn is_certain(self) -> bool {
        !matches!(self, Self::InSomeOrder | Self::UnknownMemory | Self::LargeTag | Self::Protocol(_))
    }
}

impl Function {
    /// Reads one of its locals.
    pub fn local(&self, id: LocalId) -> Expr {
        Expr::local(id, self.locals[id.0].ty.clone())
    }

    pub fn add_local(&mut self, name: Option<Name>, ty: Type) -> LocalId {
        self.locals.push(Local { name, ty });
        LocalId(self.locals.len() - 1)
    }

    pub fn stmts(&self) -> impl Iterator<Item = &Stmt> {
        self.blocks.iter().flat_map(|block| &block.stmts)
    }

    /// Whether one of the clauses in its body mentions `op`.
    pub fn has_clause_on(&self, op: &Op) -> bool {
        self.stmts().flat_map(|stmt| stmt.kind.clauses()).any(|clause| clause.expr.mentions(op))
    }
}

impl Clause {
    /// A clause on `View`, for a place where the call yields anyway, that no one wrote. It guides
    /// what the call sees, but is not an obligation and is never taken to hold.
    pub fn guessed(expr: Expr) -> Self {
        Self { expr, span: Span::default() }
    }

    /// A clause that says nothing, so that the call yields where it stands.
    pub fn yielding() -> Self {
        Self::guessed(Expr::bool(true))
    }

    pub fn is_guessed(&self) -> bool {
        self.span == Span::default()
    }

    /// Its parts, split at each `&&`.
    pub fn conjuncts(&self) -> Vec<Clause> {
        self.expr.conjuncts().into_iter().map(|expr| Clause { expr, span: self.span }).collect()
    }
}

impl Jump {
    pub fn successors(&self) -> Vec<BlockId> {
        match *self {
            Self::Goto(next) => vec![next],
            Self::Branch { then, otherwise, .. } => vec![then, otherwise],
            Self::Return { .. } | Self::Unreachable | Self::Yield(_) => Vec::new(),
        }
    }
}
