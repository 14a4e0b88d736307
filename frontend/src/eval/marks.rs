//! The annotations inside a function's body: `#[lin]`, `#[invariant]` and `#[vis]`.

use super::Written;
use super::prelude::*;
use crate::names::{AttributeKind, ItemId, Names, ScopeId};
use vislin_model::Level;
use vislin_syntax::Annotation;

/// Those of one statement, loop, branch or arm.
#[derive(Default)]
pub struct Marks {
    lin: Option<Span>,
    pub invariants: Vec<Written>,
    vis: Vec<Written>,
}

impl Marks {
    pub fn is_only_lin(&self) -> bool {
        self.invariants.is_empty() && self.vis.is_empty()
    }
}

/// Parses those of `attrs` that are vislin's, and says where each is.
pub fn annotations(
    names: &Names,
    scope: ScopeId,
    attrs: &[syn::Attribute],
) -> Result<Vec<(Annotation, Span)>, Diagnostic> {
    let parsed = names.annotations(scope, attrs).map(|(kind, attr)| match Annotation::parse(kind, attr) {
        Ok(annotation) => Ok((annotation, names.span(attr))),
        Err(error) => Err(Diagnostic::new(names.span(&error.span()), error.to_string(), SEE_REFERENCE)),
    });
    parsed.collect()
}

const SEE_REFERENCE: &str = "see docs/annotations.md for each annotation and its place";

impl Lowerer<'_> {
    /// Refuses what the macros would, since a file on its own does not pass through them.
    pub(super) fn check_annotations(&mut self, function: ItemId) {
        let (names, item) = (self.names, self.names.item(function));
        let (true, Ok((signature, body))) = (self.with_clauses, self.function(function)) else { return };
        let kind_of = |attr: &syn::Attribute| match names.attribute(item.scope, attr) {
            AttributeKind::Vislin(kind) => Some(kind),
            _ => None,
        };
        let visibility = match item.visible_in {
            Some(_) => syn::Visibility::Inherited,
            None => syn::Visibility::Public(Default::default()),
        };
        for error in vislin_syntax::check_function(item.attrs, &visibility, signature, body, &kind_of) {
            self.errors
                .extend(names.krate.syntax_errors(error, SEE_REFERENCE).into_iter().map(Refusal::from));
        }
    }

    pub(super) fn marks(&mut self, attrs: &[syn::Attribute]) -> Lowering<Marks> {
        let mut marks = Marks::default();
        for (annotation, span) in annotations(self.names, self.frame.scope, attrs)? {
            match annotation {
                _ if self.role == Role::Spec => {
                    return Err(
                        Diagnostic::new(span, "a specification takes no annotations", "remove it").into()
                    );
                }
                Annotation::Lin => marks.lin = Some(span),
                Annotation::Invariant(clause) => marks.invariants.push(self.written(clause)),
                Annotation::Vis(set) => marks.vis.push(self.written(set)),
                // `check_annotations` refuses these.
                Annotation::Spec | Annotation::Object(_) | Annotation::Helper | Annotation::Requires(_) => {}
                Annotation::Absolute | Annotation::Monotonic { .. } => {}
            }
        }
        Ok(marks)
    }

    pub(super) fn state_invariants(&mut self, marks: &Marks) {
        if let Some(first) = marks.invariants.first() {
            let clauses = self.clauses(&marks.invariants, &|_| Ok(()));
            self.at(first.span, |this| this.emit(StmtKind::Invariant(clauses)));
        }
    }

    /// A method that `new` calls is no operation, and so its marks do nothing.
    pub(super) fn linearize(&mut self, marks: &Marks) {
        if let (Some(span), false) = (marks.lin, self.role == Role::Constructor) {
            self.at(span, |this| this.emit(StmtKind::Lin));
        }
    }

    pub(super) fn see(&mut self, marks: &Marks) {
        for set in &marks.vis {
            let seen = self.at(set.span, |this| match this.role {
                Role::Method(Level::MonotonicReads) if this.with_clauses => this.see_set(set),
                Role::Method(Level::MonotonicReads) | Role::Constructor => Ok(()),
                _ => this.refuse(
                    "`#[vis]` is only for a `#[monotonic(reads)]` method",
                    "remove it, and the prover chooses what the call sees",
                ),
            });
            self.recover(seen);
        }
    }

    fn see_set(&mut self, set: &Written) -> Lowering<()> {
        let operation = self.binder("o", Type::Operation);
        let member = self.clause(set, &|_| Ok(()), |this| {
            let set = this.expr(&set.expr)?;
            this.has_operation(&set, &Expr::bound(&operation))
        })?;
        self.emit(StmtKind::See { operation, member });
        Ok(())
    }
}
