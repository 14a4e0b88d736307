//! A method that takes the object by value runs alone, and last, as its `Drop` does. So it may use the fields
//! unverified, if the object then goes nowhere else.

use super::Subject;
use super::arguments::arguments;
use super::words::Words;
use crate::names::{Function, ItemId, ItemKind, MacroSource, ScopeId};
use syn::visit::{self, Visit};
use syn::{Expr, Pat};
use vislin_model::Span;

/// Each place where `id` takes its `self` apart. None if it does not consume the object, or may pass it on.
pub fn consumed_fields(subject: &Subject, id: ItemId) -> Option<Vec<Span>> {
    let item = subject.names.item(id);
    let ItemKind::Fn(Function { sig, body: Some(body) }) = item.kind else { return None };
    let is_by_value = matches!(&*sig.receiver()?.ty, syn::Type::Path(ty) if ty.path.is_ident("Self"));
    // A copy is not the last use of the object.
    let names = subject.names;
    let copies = |block: &ItemId| {
        names.trait_of(*block).is_some_and(|path| Words::of(path).has_any(names.spellings("Copy")))
    };
    let may_generate = subject
        .words
        .macro_calls
        .iter()
        .any(|call| call.words.has_any(subject.spellings(subject.verified.object)));
    if may_generate
        || subject.is_handle()
        || super::clones::is_shared_by_clones(subject)
        || names.impls_of(subject.verified.object).iter().any(copies)
    {
        return None;
    }
    let mut finder = Finder { subject, scope: item.scope, own: Vec::new(), is_passed_on: false };
    finder.visit_block(body);
    (is_by_value && subject.owner(id) == Some(subject.verified.object) && !finder.is_passed_on)
        .then_some(finder.own)
}

struct Finder<'s, 'a> {
    subject: &'s Subject<'s, 'a>,
    scope: ScopeId,
    own: Vec<Span>,
    is_passed_on: bool,
}

fn is_self(expr: &Expr) -> bool {
    matches!(expr, Expr::Path(path) if Words::of(path).has("self") && path.path.segments.len() == 1)
}

impl<'t> Visit<'t> for Finder<'_, '_> {
    fn visit_item(&mut self, _: &'t syn::Item) {}

    fn visit_block(&mut self, block: &'t syn::Block) {
        let outer = self.scope;
        self.scope = self.subject.names.enter(outer, block).unwrap_or(outer);
        visit::visit_block(self, block);
        self.scope = outer;
    }

    fn visit_local(&mut self, local: &'t syn::Local) {
        match (&local.pat, &local.init) {
            (
                Pat::Struct(syn::PatStruct { path, .. }) | Pat::TupleStruct(syn::PatTupleStruct { path, .. }),
                Some(init),
            ) if is_self(&init.expr) && init.diverge.is_none() => {
                self.own.push(self.subject.names.span(path));
            }
            _ => visit::visit_local(self, local),
        }
    }

    fn visit_expr(&mut self, expr: &'t Expr) {
        match expr {
            Expr::Field(field) if is_self(&field.base) => {
                self.own.push(self.subject.names.span(&field.member))
            }
            _ if is_self(expr) => self.is_passed_on = true,
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_lit_str(&mut self, text: &'t syn::LitStr) {
        self.is_passed_on |= text.value().contains("{self");
    }

    fn visit_macro(&mut self, call: &'t syn::Macro) {
        self.is_passed_on |= call.tokens.to_string().contains("{self");
        match (self.subject.names.macro_source(self.scope, &call.path), arguments(call)) {
            (MacroSource::WellKnown, Some(arguments)) => arguments.iter().for_each(|it| self.visit_expr(it)),
            _ => self.is_passed_on |= self.subject.words.expand(call).has("self"),
        }
    }
}
