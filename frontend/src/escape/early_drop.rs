//! The object's `Drop` is outside the proof because it runs last. That holds only if verified code
//! never makes a second object, which could share nodes with the first and be dropped before it.

use super::typing::Typing;
use super::{Subject, walk};
use crate::names::{Namespace, Res};
use syn::visit::{self, Visit};
use syn::{Expr, Stmt};
use vislin_model::{Diagnostic, Span};

pub fn check(subject: &Subject) -> Vec<Diagnostic> {
    let names = subject.names;
    let mut members =
        names.impls_of(subject.verified.object).iter().flat_map(|&block| &names.item(block).children);
    let Some(&drop) = members.find(|&&id| subject.is_object_drop(id)) else { return Vec::new() };
    let mut errors = Vec::new();
    for (id, item) in subject.verified_items() {
        let typing = Typing { subject, scope: item.scope, variables: Vec::new() };
        let mut builds = Builds { typing, returned: Vec::new(), found: Vec::new(), repeats: false };
        if let crate::names::ItemKind::Fn(crate::names::Function { body: Some(body), .. }) = item.kind {
            builds.returns_tail(body);
        }
        walk(&mut builds, item);
        // A function that returns an object and makes just one can only return that one.
        let returns_object = subject.returns_object(id);
        let alone = builds.found.len() == 1;
        for build in
            builds.found.iter().filter(|it| !returns_object || !it.returned && (it.repeats || !alone))
        {
            let message = format!("this `{}` could be dropped while another is in use", subject.name);
            errors.push(
                Diagnostic::new(
                    build.span,
                    message,
                    "build the object once, as the result of its constructor",
                )
                .also(names.item(drop).span, "this would run, and is not verified"),
            );
        }
    }
    errors
}

struct Build {
    span: Span,
    returned: bool,
    /// It is in a loop or a closure.
    repeats: bool,
}

/// Finds the expressions that make an object.
struct Builds<'s, 'a> {
    typing: Typing<'s, 'a>,
    returned: Vec<*const Expr>,
    found: Vec<Build>,
    repeats: bool,
}

impl Builds<'_, '_> {
    fn returns(&mut self, expr: &Expr) {
        match expr {
            Expr::Block(it) => self.returns_tail(&it.block),
            Expr::Unsafe(it) => self.returns_tail(&it.block),
            Expr::Match(it) => it.arms.iter().for_each(|arm| self.returns(&arm.body)),
            Expr::If(it) => {
                self.returns_tail(&it.then_branch);
                it.else_branch.iter().for_each(|(_, branch)| self.returns(branch));
            }
            _ => self.returned.push(expr),
        }
    }

    fn returns_tail(&mut self, block: &syn::Block) {
        if let Some(Stmt::Expr(tail, None)) = block.stmts.last() {
            self.returns(tail);
        }
    }

    fn makes_object(&self, expr: &Expr) -> bool {
        let object = self.typing.subject.verified.object;
        let head = match expr {
            Expr::Struct(literal) => self.typing.head(&literal.path, Namespace::Type),
            Expr::Call(call) if let Expr::Path(callee) = &*call.func => {
                self.typing.head(&callee.path, Namespace::Value)
            }
            _ => None,
        };
        match head {
            Some(Res::Item(id, rest)) if rest.is_empty() => {
                id == object || self.typing.subject.returns_object(id)
            }
            Some(Res::Item(id, rest)) => {
                self.typing.inherent(id, &rest[0]).is_some_and(|it| self.typing.subject.returns_object(it))
            }
            _ => false,
        }
    }
}

impl<'t> Visit<'t> for Builds<'_, '_> {
    fn visit_item(&mut self, _: &'t syn::Item) {}

    fn visit_block(&mut self, block: &'t syn::Block) {
        let outer = self.typing.scope;
        self.typing.scope = self.typing.subject.names.enter(outer, block).unwrap_or(outer);
        visit::visit_block(self, block);
        self.typing.scope = outer;
    }

    fn visit_expr(&mut self, expr: &'t Expr) {
        if self.makes_object(expr) {
            let (span, returned) =
                (self.typing.subject.names.span(expr), self.returned.contains(&(expr as _)));
            self.found.push(Build { span, returned, repeats: self.repeats });
        }
        if let Expr::Return(syn::ExprReturn { expr: Some(value), .. }) = expr {
            self.returns(value);
        }
        let outer = self.repeats;
        self.repeats |= matches!(expr, Expr::Loop(_) | Expr::While(_) | Expr::ForLoop(_) | Expr::Closure(_));
        visit::visit_expr(self, expr);
        self.repeats = outer;
    }
}
