//! Types one function, once, with its generic parameters left as they are. It follows rustc's own order
//! of inference, since that decides which method a call runs.
//!
//! Call [`function`], [`invariants`] or [`constant`]. Inside, [`Checker::expr`] types an expression, and
//! [`Checker::expr_as`] also coerces it. An error is noted, and leaves an `Error` node that fits everywhere.

mod autoderef;
mod calls;
mod clauses;
mod coerce;
mod control;
mod expr;
mod foreign;
mod macros;
mod marks;
mod methods;
mod operators;
mod paths;
mod patterns;
mod variables;
mod words;

pub use marks::annotations;
pub use words::parameters;

use crate::defs::{Defs, Reader, Site};
use crate::limits;
use crate::names::ItemKind;
use crate::solve::{Obligation, Solver};
use crate::subject::Subject;
use crate::ty::{DefId, Head, Int, Mutability, Predicate, Ty};
use crate::typed::{Body, Clause, Expr, ExprKind, Function, TypeId, Variable};
use quote::ToTokens;
use vislin_model::{Diagnostic, Span};

/// What the context says of an expression's type, before it is typed.
#[derive(Clone)]
enum Expect {
    Nothing,
    /// It will be coerced to this.
    Type(Ty),
    /// It will be cast to this, or a reference to it will be.
    Hint(Ty),
}

struct Checker<'d, 'a> {
    defs: &'d Defs<'a>,
    subject: Option<&'d Subject>,
    solver: Solver<'d, 'a>,
    site: Site,

    types: Vec<(Ty, Span)>,
    variables: Vec<Variable>,
    clauses: Vec<Clause>,
    errors: Vec<Diagnostic>,

    scope: variables::Scope,
    flow: control::Flow,
    /// The parameters of each closure, by which a loop's clauses can name things.
    closures: Vec<Vec<syn::Pat>>,
    deferred: Vec<clauses::Deferred>,
    /// The types that `!` has been coerced to. Any that nothing else decides is `()`.
    diverging: Vec<Ty>,
    /// In the search for one method, the candidates that rustc may have judged otherwise.
    doubtful: Vec<DefId>,
    /// The expression of the last statement that ends in `;`.
    discarded: Option<Span>,
}

/// A function or a `const`.
pub fn function(defs: &Defs, subject: Option<&Subject>, def: DefId) -> Body {
    let mut checker = Checker::new(defs, subject, defs.site(def));
    let (signature, item) = (defs.signature(def), defs.item(def));
    checker.solver.at = item.span;
    let (output, hidden) = checker.reveal_hidden(&signature.output);
    let (function, conditions) = match item.kind {
        ItemKind::Fn(crate::names::Function { sig, body: Some(body) }) => {
            checker.check_header(sig, body);
            let params = checker.parameters(sig, &signature.inputs);
            let conditions = checker.conditions(item.attrs);
            checker.flow.result = Some(output.clone());
            let value = checker.block(body, None, &Expect::Type(output.clone()));
            (Function { params, value: checker.coerce(value, &output) }, conditions)
        }
        ItemKind::Const(_, value) => {
            (Function { params: Vec::new(), value: checker.expr_as(value, &output) }, Vec::new())
        }
        _ => {
            let value = checker.unsupported(
                item.span,
                "a function with no body",
                "call one that is written out in this crate",
            );
            (Function { params: Vec::new(), value }, Vec::new())
        }
    };
    Body { hidden, conditions, ..checker.finish(function) }
}

/// The `#[invariant]`s of the object or of a handle, as the conditions of a function of `self`.
pub fn invariants(defs: &Defs, subject: &Subject, object: DefId) -> Body {
    let mut checker = Checker::new(defs, Some(subject), defs.site(object));
    let span = defs.item(object).span;
    let own = subject.member(Head::Adt(object)).map_or_else(Ty::error, |own| checker.here(own));
    let params = vec![checker.binding("self", &own.borrowed(Mutability::Shared), false, span)];
    let conditions = checker.conditions(defs.item(object).attrs);
    let value = checker.unit(span);
    Body { conditions, ..checker.finish(Function { params, value }) }
}

/// An expression in a type.
pub fn constant(defs: &Defs, site: Site, expr: &syn::Expr, ty: &Ty) -> Body {
    let mut checker = Checker::new(defs, None, site);
    let value = checker.expr_as(expr, ty);
    checker.finish(Function { params: Vec::new(), value })
}

impl<'d, 'a> Checker<'d, 'a> {
    fn new(defs: &'d Defs<'a>, subject: Option<&'d Subject>, site: Site) -> Self {
        // The header of a struct, an enum or an impl may have the very constant in it that is being typed.
        let has_body =
            matches!(defs.item(site.owner).kind, ItemKind::Fn(_) | ItemKind::Const(..)) || subject.is_some();
        Self {
            defs,
            subject,
            solver: if has_body { Solver::within(defs, site.owner) } else { Solver::new(defs) },
            site,
            types: Vec::new(),
            variables: Vec::new(),
            clauses: Vec::new(),
            errors: Vec::new(),
            scope: Default::default(),
            flow: Default::default(),
            closures: Vec::new(),
            deferred: Vec::new(),
            diverging: Vec::new(),
            doubtful: Vec::new(),
            discarded: None,
        }
    }

    /// The result type as the function's own body sees it, and what stands for each `impl Trait` in it.
    fn reveal_hidden(&mut self, output: &Ty) -> (Ty, Vec<TypeId>) {
        fn replace(ty: &Ty, vars: &[Ty]) -> Ty {
            match ty.head {
                Head::Hidden(_, position) => vars[position].clone(),
                _ => ty.map_args(|arg| replace(arg, vars)),
            }
        }
        let owner = self.site.owner;
        let vars: Vec<Ty> = self.defs.generics(owner).hidden.iter().map(|_| self.fresh()).collect();
        for position in 0..vars.len() {
            for bound in self.defs.declared_bounds(Head::Hidden(owner, position)).iter() {
                self.solver.require(bound.map(|ty| replace(ty, &vars)));
            }
        }
        let hidden = vars.iter().map(|var| self.intern(var.clone(), self.solver.at)).collect();
        (self.accept(&replace(output, &vars)), hidden)
    }

    fn finish(mut self, function: Function) -> Body {
        self.settle(0, &Int::I32.into());
        self.check_deferred();
        let types = self.types.iter().map(|(ty, _)| self.solver.table.resolve(ty)).collect::<Vec<_>>();
        let owner = self.site.owner;
        if types.iter().any(|ty| ty.head == Head::TooLarge) || self.is_too_large() {
            let help = "split it up, or write out its types";
            self.errors =
                vec![Diagnostic::new(self.defs.item(owner).span, "this is too large to verify", help)];
        }
        self.errors.into_iter().for_each(|error| self.defs.report(owner, error));
        let (variables, clauses) = (self.variables, self.clauses);
        Body { owner, types, variables, function, hidden: Vec::new(), clauses, conditions: Vec::new() }
    }

    fn is_too_large(&self) -> bool {
        self.types.len() > 4 * limits::LOWERED_SIZE || self.solver.table.is_exhausted()
    }

    /// Ends inference for the types from number `first` on.
    fn settle(&mut self, first: usize, integer: &Ty) {
        self.solve();
        self.solver.table.settle_integers(integer);
        self.solve();
        for ty in std::mem::take(&mut self.diverging) {
            if self.solver.table.is_free(&ty) {
                self.solver.table.unify(&ty, &Ty::unit());
            }
        }
        self.solve();
        self.solver.table.settle_integers(integer);
        self.solve();

        // An unknown type is reported only if nothing else is to blame for it.
        let table = &self.solver.table;
        let mentions = |ty: &Ty, test: fn(Head) -> bool| table.resolve(ty).mentions(&test);
        let is_blameless = self.errors.is_empty()
            && !self.types.iter().any(|(ty, _)| mentions(ty, |head| head == Head::Error));
        let unknown =
            self.types[first..].iter().find(|(ty, _)| mentions(ty, |head| matches!(head, Head::Var(_))));
        let unknown = unknown.map(|(_, span)| *span).or(self.solver.take_pending().first().map(|it| it.span));
        if let (Some(span), true) = (unknown, is_blameless) {
            self.error(span, "cannot infer a type here", "write the type on a `let`");
        }
        let types: Vec<Ty> = self.types[first..].iter().map(|(ty, _)| ty.clone()).collect();
        self.solver.poison(&types);
    }

    /// Draws all the conclusions that it can from the bounds so far.
    fn solve(&mut self) {
        for failed in self.solver.solve() {
            self.report_unmet(&failed);
            self.solver.poison(failed.predicate.args());
            if let Predicate::Equals(_, ty) = &failed.predicate {
                self.solver.poison(std::slice::from_ref(ty));
            }
        }
    }

    fn report_unmet(&mut self, failed: &Obligation) {
        let holds = match &failed.predicate {
            Predicate::Holds(holds) => holds.clone(),
            Predicate::Equals(associated, ty) => {
                let Head::Associated(declared) = associated.head else { return };
                let holds = crate::ty::TraitRef {
                    def: self.defs.container(declared).unwrap_or(declared),
                    args: associated.args.clone(),
                };
                if self.solver.may_hold(&holds) {
                    let (associated, ty) = (self.show(associated), self.show(ty));
                    self.error(
                        failed.span,
                        format!("mismatched types: expected `{associated}` to be `{ty}`"),
                        self.doubt(),
                    );
                    return;
                }
                holds
            }
        };
        let (name, subject) = (self.defs.name(holds.def), self.show(&holds.args[0]));
        let others: Vec<String> = holds.args[1..].iter().map(|ty| self.show(ty)).collect();
        let (message, help) = match (name, &others[..]) {
            ("From", [from]) => (
                format!("converting `{from}` into `{subject}` is not supported"),
                "use `as`, `map_err`, or a private function".to_owned(),
            ),
            ("Alike" | "PartialEq" | "PartialOrd", [other]) if *other != subject => (
                format!("mismatched types: cannot compare `{subject}` with `{other}`"),
                self.doubt().to_owned(),
            ),
            ("Clone" | "Copy" | "Default" | "Eq" | "Hash" | "Ord" | "PartialEq" | "PartialOrd", _) => (
                format!("`{name}` is not supported for `{subject}`"),
                format!("use it on plain data; a struct or an enum needs `#[derive({name})]`"),
            ),
            _ => (
                format!("`{name}` is not supported for `{subject}`"),
                "see docs/subset.md for the supported forms".to_owned(),
            ),
        };
        self.error(failed.span, message, help);
    }

    fn in_clause(&self) -> bool {
        self.solver.in_clause
    }

    /// The help for a plain type error.
    fn doubt(&self) -> &'static str {
        if self.in_clause() {
            "see docs/annotations.md for how a clause reads each type"
        } else {
            self.defs.compile_help()
        }
    }

    /// Where `syntax` is, less any attributes before it.
    fn span(&self, syntax: &impl ToTokens) -> Span {
        crate::source::extent_of(syntax)
            .map_or(self.solver.at, |whole| self.defs.names(self.site.owner).span(&whole))
    }

    /// The same as [`Self::span`], in less time.
    fn expr_span(&self, expr: &syn::Expr) -> Span {
        crate::source::extent(expr)
            .map_or(self.solver.at, |whole| self.defs.names(self.site.owner).span(&whole))
    }

    fn intern(&mut self, ty: Ty, span: Span) -> TypeId {
        self.types.push((ty, span));
        TypeId(self.types.len() - 1)
    }

    fn node(&mut self, kind: ExprKind, ty: Ty, span: Span) -> Expr {
        Expr { kind, ty: self.intern(ty, span), span }
    }

    fn unit(&mut self, span: Span) -> Expr {
        self.node(ExprKind::Construct { variant: 0, fields: Vec::new(), base: None }, Ty::unit(), span)
    }

    fn fresh(&mut self) -> Ty {
        self.solver.table.fresh()
    }

    /// The type of `expr`, with its head as far as it is known.
    fn ty(&self, expr: &Expr) -> Ty {
        self.shallow(&self.types[expr.ty.0].0)
    }

    fn shallow(&self, ty: &Ty) -> Ty {
        self.solver.table.shallow(ty)
    }

    /// The same, after drawing what conclusions there are.
    fn solved(&mut self, ty: &Ty) -> Ty {
        if matches!(self.shallow(ty).head, Head::Var(_)) {
            self.solve();
        }
        self.shallow(ty)
    }

    /// `ty`, whose head must be known by now.
    fn known(&mut self, ty: &Ty, span: Span) -> Ty {
        let ty = self.solved(ty);
        if self.solver.table.is_free(&ty) {
            if self.errors.is_empty() && self.defs.error_count() == 0 {
                self.error(span, "cannot infer a type here", "write the type on a `let`");
            }
            self.solver.poison(&[ty]);
            return Ty::error();
        }
        ty
    }

    fn show(&self, ty: &Ty) -> String {
        fn with_integers(checker: &Checker, ty: &Ty) -> Ty {
            let ty = checker.shallow(ty);
            match ty.head {
                Head::Var(_) if checker.solver.table.is_integer(&ty) => Int::UNBOUNDED.into(),
                _ => ty.map_args(|arg| with_integers(checker, arg)),
            }
        }
        self.defs.show(&with_integers(self, ty))
    }

    /// A declared type, for use in this body.
    fn accept(&mut self, ty: &Ty) -> Ty {
        self.solver.normalize(&self.defs.accept(ty))
    }

    fn reading<T>(&mut self, work: impl FnOnce(&mut Reader) -> T) -> T {
        let mut fresh = || self.solver.table.fresh();
        let mut reader = self.defs.inferring_reader(self.site, &mut fresh);
        let (result, implied) = (work(&mut reader), reader.implied);
        implied.into_iter().for_each(|predicate| self.solver.require(predicate));
        result
    }

    fn written_type(&mut self, ty: &syn::Type) -> Ty {
        let ty = self.reading(|reader| reader.ty(ty));
        self.accept(&ty)
    }

    fn error(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) -> Expr {
        self.report(Diagnostic::new(span, message, help))
    }

    fn unsupported(&mut self, span: Span, construct: &str, help: &str) -> Expr {
        self.error(span, format!("{construct} is not supported"), help)
    }

    fn report(&mut self, error: Diagnostic) -> Expr {
        let span = error.primary.span;
        self.errors.push(error);
        self.failed(span)
    }

    /// Stands for something whose error has been reported.
    fn failed(&mut self, span: Span) -> Expr {
        self.node(ExprKind::Error, Ty::error(), span)
    }
}

impl Expect {
    fn ty(&self) -> Option<&Ty> {
        match self {
            Self::Nothing => None,
            Self::Type(ty) | Self::Hint(ty) => Some(ty),
        }
    }
}
