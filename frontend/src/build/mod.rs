//! From the typed tree to the core language. The Reference's rules on the order of evaluation, on temporaries and
//! on drops live here and nowhere else.
//!
//! Call [`build`]. Inside, an expression is evaluated in one of two ways. [`Builder::place`] finds where it is, and
//! [`Builder::value`] puts it into a local. Each falls back on the other: a value is read from its place, and the
//! place of a computed value is a [temporary](Builder::temporary).

mod calls;
mod captures;
mod control;
mod loops;
mod marks;
mod patterns;
mod places;
mod rules;
mod scopes;
mod uses;
mod values;

use crate::defs::Defs;
use crate::mir::{Body, Closure, Code, Label, Local, LocalId, Place, Rvalue, Stmt, StmtKind, TypeId};
use crate::solve::Solver;
use crate::source::Edition;
use crate::ty::{DefId, Predicate, TraitRef, Ty};
use crate::typed::{self, Expr, ExprKind, Pat, VarId};
use rustc_hash::FxHashMap;
use scopes::{Kind, Scopes};
use std::collections::BTreeMap;
use vislin_model::{Diagnostic, Span};

struct Builder<'b, 'a> {
    defs: &'b Defs<'a>,
    typed: &'b typed::Body,
    solver: Solver<'b, 'a>,

    types: Vec<Ty>,
    /// The first are the variables, in their order.
    locals: Vec<Local>,
    closures: BTreeMap<usize, (Closure, calls::Calling)>,
    mentions: Vec<DefId>,
    labels: usize,

    /// The statements that are being added to.
    out: Vec<Stmt>,
    scopes: Scopes,
    /// While a match guard runs, each variable that binds by value is just a name for a part of the scrutinee.
    aliases: FxHashMap<LocalId, Place>,
    /// The variables that are declared with no value, and so may be assigned without `mut`.
    deferred: Vec<LocalId>,
    /// The references that stand for `*pointer`. A borrow of one may have any lifetime.
    raw_targets: Vec<LocalId>,
    in_clause: bool,
}

pub fn build(defs: &Defs, typed: &typed::Body) -> Body {
    let is_named = |variable: &typed::Variable| !typed.owner.is_library && !variable.name.is_empty();
    let variables = typed.variables.iter().map(|it| Local {
        name: is_named(it).then(|| it.name.clone()),
        ty: it.ty,
        is_mutable: it.is_mutable,
    });
    let has_bounds =
        typed.types.iter().any(|ty| ty.mentions(&|head| matches!(head, crate::ty::Head::Param(..))));
    let mut builder = Builder {
        defs,
        typed,
        solver: if has_bounds { Solver::within(defs, typed.owner) } else { Solver::new(defs) },
        types: typed.types.clone(),
        locals: variables.collect(),
        closures: BTreeMap::new(),
        mentions: Vec::new(),
        labels: 0,
        out: Vec::new(),
        scopes: Scopes::default(),
        aliases: FxHashMap::default(),
        deferred: Vec::new(),
        raw_targets: Vec::new(),
        in_clause: false,
    };
    let params: Vec<&Pat> = typed.function.params.iter().collect();
    let code = builder.code(&params, &typed.function.value);
    let conditions = typed.conditions.iter().map(|&id| builder.clause(id, &params)).collect();
    let Builder { types, locals, closures, mentions, .. } = builder;
    let closures = closures.into_iter().map(|(number, (closure, _))| (number, closure)).collect();
    Body {
        owner: typed.owner,
        types,
        locals,
        code,
        closures,
        hidden: typed.hidden.clone(),
        conditions,
        mentions,
    }
}

impl Builder<'_, '_> {
    /// A function, a closure or a clause.
    fn code(&mut self, patterns: &[&Pat], value: &Expr) -> Code {
        let result = self.local(value.ty);
        let outer = std::mem::replace(&mut self.scopes, Scopes::returning(result));
        let params: Vec<LocalId> = patterns.iter().map(|pat| self.local(pat.ty)).collect();
        let stmts = self.nest(|this| {
            this.scoped(Kind::Temporaries, value.span, |this| {
                this.scoped(Kind::Variables, value.span, |this| {
                    // What a pattern leaves of its argument is dropped after its variables.
                    for (pat, &param) in patterns.iter().zip(&params) {
                        this.schedule(Kind::Variables, param);
                        this.bind(pat, &param.into());
                    }
                    this.full_value(result, value);
                });
            });
        });
        self.scopes = outer;
        Code { params, stmts, result, end: end_of(value) }
    }

    fn edition(&self) -> Edition {
        self.defs.names(self.typed.owner).input.edition
    }

    /// Whether rustc's own checks apply to what is being built. They do not to clauses and to the library.
    fn is_users_code(&self) -> bool {
        !self.typed.owner.is_library && !self.in_clause
    }

    fn ty(&self, id: TypeId) -> Ty {
        self.types[id.0].clone()
    }

    fn intern(&mut self, ty: Ty) -> TypeId {
        self.types.push(ty);
        TypeId(self.types.len() - 1)
    }

    fn local(&mut self, ty: TypeId) -> LocalId {
        self.locals.push(Local { name: None, ty, is_mutable: true });
        LocalId(self.locals.len() - 1)
    }

    fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    fn variable(&self, var: VarId) -> Place {
        let local = LocalId(var.0);
        self.aliases.get(&local).cloned().unwrap_or(local.into())
    }

    fn emit(&mut self, kind: StmtKind, span: Span) {
        self.out.push(Stmt { kind, span });
    }

    /// The statements that `work` emits.
    fn nest(&mut self, work: impl FnOnce(&mut Self)) -> Vec<Stmt> {
        let outer = std::mem::take(&mut self.out);
        work(self);
        std::mem::replace(&mut self.out, outer)
    }

    /// Puts `rvalue` in a new local, which lasts as long as the innermost scope of this kind.
    fn hold(&mut self, kind: Kind, ty: Ty, rvalue: Rvalue, span: Span) -> LocalId {
        let ty = self.intern(ty);
        let local = self.local(ty);
        self.emit(StmtKind::Set(local, rvalue), span);
        self.schedule(kind, local);
        local
    }

    fn has_trait(&mut self, path: &str, args: Vec<Ty>) -> bool {
        let holds = Predicate::Holds(TraitRef::new(self.defs.lang(path), args));
        self.solver.is_possible(|solver| {
            solver.require(holds);
            true
        })
    }

    fn error(&mut self, span: Span, message: impl Into<String>, help: &str) {
        self.defs.report(self.typed.owner, Diagnostic::new(span, message, help));
        self.emit(StmtKind::Error, span);
    }
}

/// Where the value of a function's body comes from.
fn end_of(value: &Expr) -> Span {
    match &value.kind {
        ExprKind::Adjusted(_, inner) => end_of(inner),
        ExprKind::Block(block) => block.tail.as_ref().map_or(block.end, |tail| tail.1.span),
        _ => value.span,
    }
}
