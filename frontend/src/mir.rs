//! The core language: places, temporaries, moves and drops, in structured control flow.
//!
//! Every operand is a local of its own, which the operation takes. Generic parameters are still there. A local that
//! has been moved from, or never set, is simply not dropped.

use crate::ty::{DefId, Mutability, Ty};
pub use crate::typed::{BinaryOp, Literal, TypeId, UnaryOp};
use std::collections::BTreeMap;
use std::rc::Rc;
use vislin_model::{Diagnostic, Name, Panic, Span};

/// A function and its closures number their locals together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub usize);

#[derive(Debug)]
pub struct Body {
    pub owner: DefId,
    pub types: Vec<Ty>,
    pub locals: Vec<Local>,
    pub code: Code,
    pub closures: BTreeMap<usize, Closure>,
    /// What each `impl Trait` in its result is.
    pub hidden: Vec<TypeId>,
    /// Its `#[requires]`, or the object's `#[invariant]`s. Each has the function's parameters.
    pub conditions: Vec<Clause>,
    /// The functions and constants of the user's that it names.
    pub mentions: Vec<DefId>,
}

#[derive(Debug)]
pub struct Local {
    /// The user's name for it.
    pub name: Option<Name>,
    pub ty: TypeId,
    pub is_mutable: bool,
}

#[derive(Debug)]
pub struct Code {
    pub params: Vec<LocalId>,
    pub stmts: Vec<Stmt>,
    pub result: LocalId,
    /// Its tail expression, or its closing brace.
    pub end: Span,
}

/// Its value is a struct of its captures, and its first parameter points to that.
#[derive(Debug)]
pub struct Closure {
    pub code: Code,
    pub captures: Vec<TypeId>,
}

/// It runs among the locals of the code around it. At a loop's head, its parameters are whichever it has of the
/// result so far and the next item.
#[derive(Debug)]
pub struct Clause {
    pub code: Code,
    pub names_so_far: bool,
    pub names_item: bool,
    /// What to report if it is used.
    pub errors: Vec<Diagnostic>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub local: LocalId,
    /// Each with the type that it leads to.
    pub path: Vec<(Projection, TypeId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Projection {
    Field {
        variant: usize,
        field: usize,
    },
    /// To something that is held just as the whole is, such as the target of a `Box`.
    Inner,
    Deref(Mutability),
    /// In a clause, from a pointer to its node.
    Node,
    /// An element that exists.
    Index(LocalId),
    Element {
        offset: usize,
        is_from_end: bool,
    },
}

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StmtKind {
    /// A variable comes into scope, with no value yet.
    Declare(LocalId),
    Set(LocalId, Rvalue),
    /// Drops what is in the place, and moves the local there.
    Assign(Place, LocalId),
    /// Drops what is left in the local, which goes out of scope.
    End(LocalId),
    /// Does nothing. Before edition 2021, a closure captures what it mentions.
    Mention(Place),
    /// Does nothing. A closure captures the place as if this read it.
    Inspect(Place),
    /// A closure's panic message mentions a variable of this type, and so may have captured it.
    MayCapture(TypeId),

    If(LocalId, Vec<Stmt>, Vec<Stmt>),
    Labelled(Label, Vec<Stmt>),
    /// Goes to the end of the labelled statements. The drops on the way come before it.
    Exit(Label),
    /// The same, for the whole function or closure, whose result has been set.
    Return,
    Loop {
        head: Head,
        body: Vec<Stmt>,
    },
    For(Box<For>),
    /// The variables are those that its message mentions.
    Panic(Panic, Vec<LocalId>),
    /// A release build leaves these out.
    Debug(Vec<Stmt>),

    /// One statement of the user's. After an error in it, the next can still be lowered.
    Statement(Vec<Stmt>),
    /// Its error has been reported.
    Error,

    /// With the calls that wait at the cell that it names, and whether that call comes first.
    Lin(Option<(Clause, bool)>),
    Invariant(Vec<Clause>),
    See(Clause),
    /// A statement with clauses. If its call at this span turns out to be a loop, they are that loop's.
    Fold {
        call: Span,
        before: Vec<Clause>,
        head: Head,
        stmts: Vec<Stmt>,
    },
    /// In a `for` loop, the item of this turn.
    Next(Place),
}

#[derive(Clone, Debug, Default)]
pub struct Head {
    pub clauses: Rc<Vec<Clause>>,
    /// The closure whose last argument is the item that the clauses name. Otherwise it is the loop's own.
    pub naming: Option<usize>,
    pub is_unrolled: bool,
    pub so_far: Option<Place>,
}

#[derive(Debug)]
pub struct For {
    pub head: Head,
    /// Gives the library's `Domain`.
    pub domain: Code,
    /// Each turn starts with its index here.
    pub index: LocalId,
    pub turn: Vec<Stmt>,
    pub run_out: Vec<Stmt>,
    /// If the body is one `if`: its test, and what it does then. That needs no order, and no loop.
    pub search: Option<(Code, Vec<Stmt>)>,
}

#[derive(Debug)]
pub enum Rvalue {
    Copy(Place),
    Move(Place),
    Borrow(Mutability, Place),
    /// A pointer by which a closure's clauses see a variable that its code may not capture.
    Watch(Place),
    Literal(Literal),
    /// A `const`, by its `Function` type.
    Constant(TypeId),
    ConstParam(TypeId),

    /// A tuple, a struct, a variant or a closure. A function is one with no fields.
    Construct(usize, Vec<LocalId>),
    Array(Vec<LocalId>),
    Repeat(LocalId),

    /// On integers and bools. In a clause, `is_exact` leaves out all checks and wrapping.
    Unary {
        op: UnaryOp,
        operand: LocalId,
        is_exact: bool,
    },
    Binary {
        op: BinaryOp,
        left: LocalId,
        right: LocalId,
        is_exact: bool,
    },
    /// In a clause, with `is_exact`, the operand may lie outside its own type.
    Cast {
        operand: LocalId,
        is_exact: bool,
    },
    Unsize(LocalId),
    Conform(LocalId),
    Pointer(LocalId),
    Test(Test),

    Call {
        callee: Callee,
        args: Vec<LocalId>,
        in_clause: bool,
    },
    Ghost(Ghost),
}

#[derive(Debug)]
pub enum Callee {
    /// A `Function` or a `Constructor`.
    Item(TypeId),
    /// A pointer to anything that can be called.
    Pointer(LocalId),
}

/// What a pattern asks of a value. It has no effect.
#[derive(Debug)]
pub enum Test {
    Variant(Place, usize),
    Compare(BinaryOp, Place, LocalId),
    /// Compares the length of an array or a slice with a number.
    Length(BinaryOp, Place, LocalId),
    All(Vec<Test>),
    Any(Vec<Test>),
}

#[derive(Debug)]
pub enum Ghost {
    /// Pointers to them.
    Abs,
    View,
    /// Of a pointer to a closure.
    Forall(LocalId),
    Calls(LocalId, usize),
    Argument(LocalId, Vec<(usize, usize)>),
}

impl From<LocalId> for Place {
    fn from(local: LocalId) -> Self {
        Self { local, path: Vec::new() }
    }
}

impl Place {
    pub fn then(&self, projection: Projection, ty: TypeId) -> Self {
        Self { local: self.local, path: self.path.iter().copied().chain([(projection, ty)]).collect() }
    }

    pub fn ty(&self, locals: &[Local]) -> TypeId {
        self.path.last().map_or(locals[self.local.0].ty, |(_, ty)| *ty)
    }
}
