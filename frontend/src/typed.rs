//! The typed tree: one function, before its generic parameters are substituted.
//!
//! Each callee, autoderef and coercion is spelled out, and macros and `?` are gone. The order of evaluation
//! and the scopes of temporaries are not here yet: `build` adds them.

use crate::ty::{DefId, Mutability, Ty};
use vislin_model::{Diagnostic, Name, Panic, Span};

/// An index into [`Body::types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VarId(pub usize);

/// A loop or a labelled block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TargetId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClauseId(pub usize);

#[derive(Debug)]
pub struct Body {
    pub owner: DefId,
    pub types: Vec<Ty>,
    pub variables: Vec<Variable>,
    pub function: Function,
    /// What each `impl Trait` in its result is.
    pub hidden: Vec<TypeId>,
    pub clauses: Vec<Clause>,
    /// Its `#[requires]`, or the object's `#[invariant]`s.
    pub conditions: Vec<ClauseId>,
}

/// A function's or a closure's.
#[derive(Debug)]
pub struct Function {
    pub params: Vec<Pat>,
    pub value: Expr,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    pub ty: TypeId,
    pub is_mutable: bool,
}

#[derive(Debug)]
pub struct Clause {
    /// At a loop's head, these name the next item and the result so far. `#[vis]` names an operation as its item.
    pub item: Option<Pat>,
    pub so_far: Option<Pat>,
    pub value: Expr,
    /// They count only if the clause is used: one on a fold is typed both for a loop and for a statement.
    pub errors: Vec<Diagnostic>,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    /// Its error has been reported.
    Error,
    Literal(Literal),
    Variable(VarId),
    /// A function or a constructor, which its type names.
    Item,
    /// A `const`, as the `Function` type that would give its value.
    Constant(TypeId),
    ConstParam(TypeId),

    Field(Box<Expr>, usize),
    /// `*e` as it is written.
    Deref(Deref, Box<Expr>),
    /// Of an array or a slice, by a `usize`.
    Index(Box<Expr>, Box<Expr>),
    OverloadedIndex(Box<Expr>, Box<Expr>),
    Borrow(Mutability, Box<Expr>),
    /// What the compiler adds.
    Adjusted(Adjustment, Box<Expr>),

    /// A tuple, a struct or a variant: the fields as they are written, and what follows `..`.
    Construct {
        variant: usize,
        fields: Vec<(usize, Expr)>,
        base: Option<Box<Expr>>,
    },
    Array(Vec<Expr>),
    Repeat(Box<Expr>),
    Closure(Box<Closure>),
    /// The callee has a type that can be called.
    Call(Box<Expr>, Vec<Expr>),

    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `&&` if the flag is false, and `||` if it is true.
    Lazy(bool, Box<Expr>, Box<Expr>),
    Cast(Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    AssignOp(BinaryOp, Box<Expr>, Box<Expr>),

    Block(Block),
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Option<Box<Expr>>,
        marks: Marks,
    },
    /// Only in a condition.
    Let(Box<Pat>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),
    Loop(Box<Loop>),
    Jump {
        to: Destination,
        value: Option<Box<Expr>>,
        marks: Marks,
    },

    /// The variables are those that its message mentions.
    Panic(Panic, Vec<VarId>),
    /// A release build leaves it out.
    Debug(Box<Expr>),
    Ghost(Ghost),
}

#[derive(Clone, Debug)]
pub enum Literal {
    Bool(bool),
    Int(i128),
    Str(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deref {
    Reference,
    /// Of a `Box`, which owns its target. In a clause, also of an atomic or a lock.
    Inner,
    Overloaded,
    Raw,
    /// In a clause, from a pointer to its node.
    Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Adjustment {
    Deref(Deref),
    Borrow(Mutability),
    /// From a reference to an array to one to a slice.
    Unsize,
    /// From a reference to a raw pointer.
    Raw,
    /// To a type that is held alike, or from `!`.
    Retype,
    /// In a clause, to a type that is [alike](crate::solve::Solver::are_alike).
    Conform,
    /// In a clause, from a `&Node` or an `Option<&Node>` to a `Shared`.
    Pointer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Neg,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Debug)]
pub struct Closure {
    pub function: Function,
    pub is_move: bool,
    /// A bound has made it `FnOnce`, whatever it does.
    pub is_once: bool,
}

#[derive(Debug)]
pub struct Block {
    pub label: Option<TargetId>,
    pub stmts: Vec<Stmt>,
    pub tail: Option<Box<(Marks, Expr)>>,
    /// Its closing brace.
    pub end: Span,
}

#[derive(Debug)]
pub enum Stmt {
    Let { pat: Pat, value: Option<Expr>, otherwise: Option<Box<Expr>>, marks: Marks },
    Expr(Marks, Expr),
}

#[derive(Debug)]
pub struct Arm {
    pub pat: Pat,
    pub guard: Option<Expr>,
    pub body: Expr,
    pub lin: Option<Lin>,
}

#[derive(Debug)]
pub struct Loop {
    pub target: TargetId,
    pub kind: LoopKind,
    pub body: Expr,
    pub marks: Marks,
    /// The library's `#[unrolled]` and `#[so_far]`.
    pub is_unrolled: bool,
    pub so_far: Option<VarId>,
}

#[derive(Debug)]
pub enum LoopKind {
    Forever,
    While(Expr),
    /// The expression has been through `into_iter`.
    For(Pat, Expr),
}

#[derive(Clone, Copy, Debug)]
pub enum Destination {
    Break(TargetId),
    Continue(TargetId),
    Return,
}

/// The annotations of one statement, loop or branch.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    pub lin: Option<Lin>,
    /// As they read before the statement.
    pub invariants: Vec<ClauseId>,
    /// As they read at the head of a loop: this one, or one that the statement's call turns out to be.
    pub at_head: Vec<ClauseId>,
    /// The closure whose last parameter names the next item there.
    pub naming: Option<usize>,
    pub vis: Vec<ClauseId>,
}

/// A `#[lin]`.
#[derive(Clone, Copy, Debug)]
pub struct Lin {
    pub span: Span,
    /// The set of the calls that wait at the cell that it names, and whether that call comes first.
    pub partner: Option<(ClauseId, bool)>,
}

/// What only a clause can say.
#[derive(Debug)]
pub enum Ghost {
    Abs,
    View,
    /// Of a closure.
    Forall(Box<Expr>),
    /// The operation is a call of the method at this position.
    Calls(Box<Expr>, usize),
    /// An operation's argument: each method that has it, and its position there.
    Argument(Box<Expr>, Vec<(usize, usize)>),
}

#[derive(Debug)]
pub struct Pat {
    pub kind: PatKind,
    /// That of the value that it matches.
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Debug)]
pub enum PatKind {
    Wild,
    Bind {
        var: VarId,
        by_ref: Option<Mutability>,
        inner: Option<Box<Pat>>,
    },
    /// A `&` pattern, written or implied.
    Deref(Deref, Box<Pat>),
    Fields(usize, Vec<(usize, Pat)>),
    Equal(Box<Expr>),
    Range {
        lo: Option<Box<Expr>>,
        hi: Option<Box<Expr>>,
        is_inclusive: bool,
    },
    /// `after` is what follows a `..`.
    Slice {
        before: Vec<Pat>,
        after: Option<Vec<Pat>>,
    },
    Or(Vec<Pat>),
}

impl BinaryOp {
    pub const ARITHMETIC: [Self; 10] = [
        Self::Add,
        Self::Sub,
        Self::Mul,
        Self::Div,
        Self::Rem,
        Self::BitAnd,
        Self::BitOr,
        Self::BitXor,
        Self::Shl,
        Self::Shr,
    ];

    pub fn is_comparison(self) -> bool {
        !Self::ARITHMETIC.contains(&self)
    }

    /// The name of the method behind it.
    pub fn method(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The path of the trait behind it, or behind its `op=`.
    pub fn trait_path(self, assigns: bool) -> String {
        match self {
            Self::Eq | Self::Ne => "std::cmp::PartialEq".to_owned(),
            _ if self.is_comparison() => "std::cmp::PartialOrd".to_owned(),
            _ => format!("std::ops::{self:?}{}", if assigns { "Assign" } else { "" }),
        }
    }
}

impl Pat {
    /// The patterns directly inside it.
    pub fn parts(&self) -> Vec<&Pat> {
        match &self.kind {
            PatKind::Wild | PatKind::Equal(_) | PatKind::Range { .. } => Vec::new(),
            PatKind::Bind { inner, .. } => inner.as_deref().into_iter().collect(),
            PatKind::Deref(_, inner) => vec![inner],
            PatKind::Fields(_, fields) => fields.iter().map(|(_, field)| field).collect(),
            PatKind::Slice { before, after } => before.iter().chain(after.iter().flatten()).collect(),
            PatKind::Or(cases) => cases.iter().collect(),
        }
    }
}
