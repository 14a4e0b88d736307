//! Walks the syntax of one function, checks its types and emits its graph, all at once.
//!
//! Helpers and closures are inlined where they are called. The meaning of each library type is in
//! `crate::library`.

mod aggregates;
mod calls;
mod clause;
mod coerce;
mod control;
mod conversions;
mod drops;
mod expr;
mod loops;
mod macros;
mod marks;
mod methods;
mod operators;
mod passes;
mod paths;
mod pattern;
mod places;
mod stmt;
mod types;
mod values;
mod variables;

pub use calls::{Callee, Closure};
pub use clause::{Fragment, Written};
pub use control::{Exits, Join};
pub use drops::ScopeKind;
pub use loops::HeadClauses;
pub use marks::annotations;
pub use methods::Call;
pub use operators::{Arithmetic, exact, widens};
pub use passes::{Subject, Tally, solve};
pub use pattern::first_name;
pub use places::{Access, Place};
pub use stmt::split_tail;
pub use types::parameters;
pub use values::{Static, Value};

use crate::graph::Builder;
use crate::names::{ItemId, Names, ScopeId};
use crate::ty::{Head, Site, SiteKey, Ty, Types};
use proc_macro2::TokenTree;
use quote::ToTokens;
use rustc_hash::{FxHashMap, FxHashSet};
use std::panic::Location;
use vislin_model::{
    Binder, BoundId, Diagnostic, Expr, Level, Local, LocalId, Name, Panic, Shape, Span, Stmt, StmtKind, Type,
};

/// What nearly every file of the lowering uses.
pub mod prelude {
    pub use super::{Access, Call, Lowerer, Lowering, Place, Refusal, Role, ScopeKind, Static, Value};
    pub use crate::graph::terms;
    pub use crate::source::name_of;
    pub use crate::ty::{Head, Int, SeqKind, Ty};
    pub use std::rc::Rc;
    pub use vislin_model::{Diagnostic, Expr, Name, Op, Panic, Span, StmtKind, Type};
}

pub type Lowering<T> = Result<T, Refusal>;

pub enum Refusal {
    Final(Box<Diagnostic>),
    /// A type is not known here. A later pass may know it, or another error may be to blame.
    Unknown(Span),
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Final(Box::new(diagnostic))
    }
}

/// What is being lowered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The object's types and invariants.
    Declaration,
    Constructor,
    Method(Level),
    /// A function of the specification, its `new` included.
    Spec,
}

/// All that depends on where code is written. A closure keeps a copy.
#[derive(Clone)]
pub struct Frame {
    pub scope: ScopeId,
    pub generics: Vec<(String, Ty)>,
    pub self_ty: Option<Ty>,
    variables: variables::Variables,
    /// The inlined call that this is the body of.
    call: Option<Site>,
    /// The functions and constants that it lies inside.
    callers: Vec<ItemId>,
    /// Written in an annotation: integers are unbounded, and cells read as their contents.
    pub in_clause: bool,
    /// The locals before this one belong to the code around the closure.
    first_own: LocalId,
}

impl Frame {
    pub fn new(scope: ScopeId) -> Self {
        Self {
            scope,
            generics: Vec::new(),
            self_ty: None,
            variables: variables::Variables::default(),
            call: None,
            callers: Vec::new(),
            in_clause: false,
            first_own: LocalId(0),
        }
    }
}

/// The state of one pass over one function.
pub struct Lowerer<'a> {
    pub names: &'a Names<'a>,
    pub subject: &'a Subject,
    pub role: Role,
    pub types: &'a mut Types,
    pub tally: Tally,
    /// Clauses wait until the code's types are settled, so that they cannot sway them.
    with_clauses: bool,

    pub object: Ty,
    pub spec: Ty,
    pub node: Option<Ty>,
    /// The atomics and locks of the object and of its nodes.
    pub cells: Vec<Shape>,
    /// The value of each const parameter.
    pub consts: Vec<(Name, Expr)>,

    pub graph: Builder,
    pub locals: Vec<Local>,
    /// The locals that keep their value for as long as any [`Value`] mentions them.
    stable: FxHashSet<LocalId>,
    /// The locals that a reference may point into.
    homes: FxHashMap<Site, LocalId>,
    /// The locals that may hold a negative number in the guise of a huge one.
    wrapped: FxHashSet<LocalId>,
    pub drops: drops::Drops,
    pub statics: FxHashMap<Site, Static>,
    /// Each closure, and whether it has been inlined.
    closures: std::collections::BTreeMap<Span, bool>,
    /// The local behind each `=` so far, and where that is.
    assigned: Vec<(LocalId, Span)>,
    /// What `Fn` bounds say of closures: the closure's type, those of its parameters, and its result's.
    signatures: Vec<(Ty, Vec<Ty>, Ty)>,

    /// The syntax being lowered.
    pub at: Span,
    pub frame: Frame,
    pub exits: Exits,
    /// Inside a clause or what it calls, where there can be no loop.
    pub in_formula: bool,
    /// The calls that have turned out to be loops, in this pass or an earlier one.
    looping: &'a mut FxHashSet<Site>,
    /// The clauses of the statement being lowered, for the call at that span to put at its loop's head.
    pending: Option<(Span, HeadClauses)>,

    /// Each site's key in order of making, and how often each has been used.
    made: Vec<SiteKey>,
    ordinals: FxHashMap<SiteKey, usize>,
    depth: usize,
    work: usize,
    errors: Vec<Refusal>,
    /// A call whose meaning depends on a result type that is not known yet.
    undetermined: Option<Span>,
}

impl Lowerer<'_> {
    /// Where `syntax` is, less any attributes before it.
    pub fn span(&self, syntax: &impl ToTokens) -> Span {
        let tokens: Vec<TokenTree> = syntax.to_token_stream().into_iter().collect();
        let mut rest = &tokens[..];
        while let [TokenTree::Punct(hash), TokenTree::Group(_), after @ ..] = rest
            && hash.as_char() == '#'
        {
            rest = after;
        }
        let whole = rest.first().zip(rest.last()).and_then(|(first, last)| first.span().join(last.span()));
        whole.map_or(self.at, |whole| self.names.span(&whole))
    }

    /// The same as [`Self::span`], in less time.
    pub fn expr_span(&self, expr: &syn::Expr) -> Span {
        crate::source::extent(expr).map_or(self.at, |whole| self.names.span(&whole))
    }

    pub fn refusal(&self, message: impl Into<String>, help: impl Into<String>) -> Refusal {
        Diagnostic::new(self.at, message, help).into()
    }

    pub fn refuse<T>(&self, message: impl Into<String>, help: impl Into<String>) -> Lowering<T> {
        Err(self.refusal(message, help))
    }

    pub fn unsupported<T>(&self, construct: &str, help: &str) -> Lowering<T> {
        self.refuse(format!("{construct} is not supported"), help)
    }

    /// If not, what this pass builds is thrown away.
    pub fn may_be_last_pass(&self) -> bool {
        self.with_clauses && !self.types.progressed && self.errors.is_empty()
    }

    /// Notes a refusal, so that lowering can go on and find the others.
    pub fn recover<T>(&mut self, result: Lowering<T>) -> Option<T> {
        result.map_err(|refusal| self.errors.push(refusal)).ok()
    }

    pub fn at<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.at, span);
        let result = work(self);
        self.at = outer;
        result
    }

    pub fn in_frame<T>(&mut self, frame: Frame, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame, frame);
        let result = work(self);
        self.frame = outer;
        result
    }

    /// A site of its own for each use.
    #[track_caller]
    pub fn site(&mut self) -> Site {
        let key = SiteKey { call: self.frame.call, span: self.at, maker: Some(Location::caller()) };
        let ordinal = self.ordinals.entry(key).or_default();
        *ordinal += 1;
        self.made.push(key);
        self.types.site(key, *ordinal)
    }

    /// The site of the syntax at `span`. All calls of one closure share it, as they share types in Rust.
    fn written_site(&mut self, span: Span) -> Site {
        self.types.site(SiteKey { call: self.frame.call, span, maker: None }, 0)
    }

    #[track_caller]
    pub fn fresh(&mut self) -> Ty {
        Head::Var(self.site()).into()
    }

    /// `ty`, whose head must be known by now.
    pub fn known(&self, ty: &Ty) -> Lowering<Ty> {
        let ty = self.types.resolve(ty);
        if self.types.is_unknown(&ty) || matches!(ty.head, Head::Error | Head::Never) {
            return Err(Refusal::Unknown(self.at));
        }
        Ok(ty)
    }

    pub fn binder(&mut self, name: &str, ty: Type) -> Binder {
        self.tally.binders += 1;
        Binder { id: BoundId(self.tally.binders), name: name.into(), ty }
    }

    pub fn emit(&mut self, kind: StmtKind) {
        self.graph.push(Stmt { kind, span: self.at });
    }

    pub fn assert(&mut self, condition: Expr, panic: Panic) {
        let condition = condition.simplified();
        if condition.as_bool() != Some(true) {
            self.emit(StmtKind::Assert { condition, panic });
        }
    }

    pub fn panic(&mut self, panic: Panic) -> Value {
        self.assert(Expr::bool(false), panic);
        self.graph.jump(vislin_model::Jump::Unreachable);
        Value::never()
    }
}
