//! Clauses, and other code that has to become a single expression.

use super::Frame;
use super::prelude::*;
use crate::graph::{Impurity, purify};
use vislin_model::{Clause, Level, LocalId, Stmt};

/// The expression in an annotation.
#[derive(Clone)]
pub struct Written {
    pub expr: Rc<syn::Expr>,
    pub span: Span,
}

/// Some code, lowered apart from the function.
pub enum Fragment {
    /// Its value, and the conditions under which it neither panics nor overflows.
    Pure(Value, Vec<Stmt>),
    /// Nothing was emitted, so the code can be lowered again in another way.
    Impure(Impurity),
}

impl Lowerer<'_> {
    pub fn written(&self, expr: syn::Expr) -> Written {
        Written { span: self.span(&expr), expr: Rc::new(expr) }
    }

    /// Lowers `work` to one expression, if it has no effect.
    pub fn fragment(&mut self, work: impl FnOnce(&mut Self) -> Lowering<Value>) -> Lowering<Fragment> {
        let mut graph = self.graph.inner();
        std::mem::swap(&mut self.graph, &mut graph);
        let exits = std::mem::take(&mut self.exits);
        let (first_own, errors, made) = (LocalId(self.locals.len()), self.errors.len(), self.made.len());
        let value = self.scoped(ScopeKind::Temporaries, |this| this.scoped(ScopeKind::Variables, work));
        std::mem::swap(&mut self.graph, &mut graph);
        self.exits = exits;
        let value = value?;
        if self.errors.len() > errors {
            return Err(Refusal::Unknown(self.at));
        }
        let purified =
            purify(&graph.blocks, graph.current, &value.expr, first_own, &mut || self.binder("i", Type::INT));
        Ok(match purified {
            Ok(_) if self.types.holds_static(&value.ty) || self.types.holds_guard(&value.ty) => {
                self.forget_sites(made);
                Fragment::Impure(Impurity { span: None, reason: "gives a closure, an iterator or a guard" })
            }
            Ok((expr, checks)) => Fragment::Pure(Value::new(expr, value.ty), checks),
            Err(impurity) => {
                self.forget_sites(made);
                Fragment::Impure(impurity)
            }
        })
    }

    /// A [`Self::fragment`] for which there is no other way.
    pub(super) fn formula(&mut self, work: impl FnOnce(&mut Self) -> Lowering<Value>) -> Lowering<Fragment> {
        let (outer, made) = (std::mem::replace(&mut self.in_formula, true), self.made.len());
        let fragment = self.fragment(work);
        self.in_formula = outer;
        // Code must get the same sites whether or not this pass has clauses.
        self.forget_sites(made);
        fragment
    }

    fn forget_sites(&mut self, keep: usize) {
        for key in self.made.drain(keep.min(self.made.len())..) {
            *self.ordinals.entry(key).or_insert(1) -= 1;
        }
    }

    pub fn impure_clause<T>(&self, impurity: Impurity) -> Lowering<T> {
        let help = "in a clause an atomic reads as its value and a lock as its contents, with no call";
        let diagnostic = Diagnostic::new(
            self.at,
            format!("a clause must be pure, but this one {}", impurity.reason),
            help,
        );
        Err(impurity.span.into_iter().fold(diagnostic, |it, span| it.also(span, "here")).into())
    }

    /// `bind` declares variables, in terms of the code, before each clause is read.
    pub fn clauses(&mut self, written: &[Written], bind: &dyn Fn(&mut Self) -> Lowering<()>) -> Vec<Clause> {
        let wanted = if self.with_clauses { written } else { &[] };
        let lower = |clause: &Written| {
            let expr = self.clause(clause, bind, |this| Ok(this.expr_as(&clause.expr, &Ty::bool())?.expr));
            self.recover(expr).map(|expr| Clause { expr, span: clause.span })
        };
        wanted.iter().filter_map(lower).collect()
    }

    pub(super) fn clause(
        &mut self,
        written: &Written,
        bind: &dyn Fn(&mut Self) -> Lowering<()>,
        evaluate: impl FnOnce(&mut Self) -> Lowering<Expr>,
    ) -> Lowering<Expr> {
        self.refuse_attributes(&written.expr)?;
        self.at(written.span, |this| {
            let fragment = this.formula(|this| {
                bind(this)?;
                this.in_frame(Frame { in_clause: true, ..this.frame.clone() }, evaluate).map(Value::bool)
            })?;
            match fragment {
                Fragment::Pure(value, _) => Ok(value.expr),
                Fragment::Impure(impurity) => this.impure_clause(impurity),
            }
        })
    }

    /// `abs`, `view`, `lin` or `vis`
    pub(super) fn clause_word(&mut self, name: &str) -> Lowering<Option<Place>> {
        let is_monotonic = matches!(self.role, Role::Method(Level::Monotonic | Level::MonotonicReads));
        Ok(Some(match name {
            _ if !self.frame.in_clause => return Ok(None),
            "abs" | "view" | "lin" | "vis" if self.role == Role::Constructor => {
                let help = "say it in an `#[invariant]` on the struct";
                return self.refuse(format!("`{name}` does not exist until `new` has returned"), help);
            }
            "abs" => self.spec_place(Op::Abs),
            "view" if is_monotonic => self.spec_place(Op::View),
            // An absolute call sees everything. So changing a method's level leaves its clauses well formed.
            "view" if self.role == Role::Method(Level::Absolute) => self.spec_place(Op::Abs),
            "view" => return self.refuse("only a method has a `view`", "use `abs`"),
            "lin" => self.operations(Op::InLin, None)?.into(),
            "vis" if self.role == Role::Method(Level::MonotonicReads) => {
                self.operations(Op::InVis, None)?.into()
            }
            "vis" => {
                return self.refuse("only a `#[monotonic(reads)]` method has a `vis`", "use `view` or `abs`");
            }
            _ => return Ok(None),
        }))
    }
}
