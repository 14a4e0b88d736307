//! Refuses a call that a trait from a macro could take over. Such a trait is unseen, and rustc prefers its method
//! when that fits the receiver with fewer dereferences or borrows.

use super::arguments::arguments;
use super::words::Words;
use super::{Subject, walk};
use crate::names::{Namespace, Res, ScopeId};
use crate::source::name_of;
use syn::visit::{self, Visit};
use vislin_model::{Diagnostic, Span};

pub fn check(subject: &Subject) -> Vec<Diagnostic> {
    let mut calls = Calls { subject, scope: ScopeId::ROOT, errors: Vec::new() };
    for (_, item) in subject.verified_items() {
        calls.scope = item.scope;
        walk(&mut calls, item);
    }
    calls.errors
}

/// Whether a call of `method` in `scope` could run a method of one of the crate's traits.
pub fn has_rival(subject: &Subject, scope: ScopeId, method: &str) -> bool {
    let names = subject.names;
    let mut owners =
        subject.words.trait_methods.get(method).into_iter().flatten().filter_map(|&id| names.item(id).parent);
    owners.any(|owner| names.may_be_in_scope(scope, &names.item(owner).name, Some(owner)))
        || unseen_rival(subject, scope, method).is_some()
}

/// The macro call that could declare or implement a trait with this method.
fn unseen_rival(subject: &Subject, scope: ScopeId, method: &str) -> Option<Span> {
    let names = subject.names;
    let owners =
        subject.words.trait_methods.get(method).into_iter().flatten().filter_map(|&id| names.item(id).parent);
    let traits: Vec<String> = owners.flat_map(|owner| names.spellings(&names.item(owner).name)).collect();
    let declares = |words: &Words| {
        words.has("trait")
            && words.has(method)
            && words.iter().any(|word| names.may_be_in_scope(scope, word, None))
    };
    let mut calls = subject.words.macro_calls.iter();
    calls.find(|call| call.words.has_any(&traits) || declares(&call.words)).map(|call| call.span)
}

struct Calls<'s, 'a> {
    subject: &'s Subject<'s, 'a>,
    scope: ScopeId,
    errors: Vec<Diagnostic>,
}

impl Calls<'_, '_> {
    fn call(&mut self, at: proc_macro2::Span, name: &str) {
        if let Some(rival) = unseen_rival(self.subject, self.scope, name) {
            let message = format!("this call of `{name}` could go to a trait of this crate");
            let help = "write out what the macro declares, or rename the trait's method";
            let error = Diagnostic::new(self.subject.names.span(&at), message, help);
            self.errors.push(error.also(rival, "this could take its place"));
        }
    }
}

impl<'t> Visit<'t> for Calls<'_, '_> {
    fn visit_item(&mut self, _: &'t syn::Item) {}

    fn visit_block(&mut self, block: &'t syn::Block) {
        let outer = self.scope;
        self.scope = self.subject.names.enter(outer, block).unwrap_or(outer);
        visit::visit_block(self, block);
        self.scope = outer;
    }

    fn visit_expr_method_call(&mut self, call: &'t syn::ExprMethodCall) {
        self.call(call.method.span(), &name_of(&call.method));
        visit::visit_expr_method_call(self, call);
    }

    fn visit_expr_path(&mut self, expr: &'t syn::ExprPath) {
        let Some(last) = expr.path.segments.last() else { return };
        let is_associated = match self.subject.names.resolve(self.scope, &expr.path, Namespace::Value) {
            Ok(Res::Generic(_, rest)) => !rest.is_empty(),
            Ok(Res::External(_)) => expr.path.segments.len() > 1,
            _ => false,
        };
        if is_associated || expr.qself.is_some() {
            self.call(last.ident.span(), &name_of(&last.ident));
        }
    }

    fn visit_macro(&mut self, call: &'t syn::Macro) {
        match arguments(call) {
            Some(arguments) => arguments.iter().for_each(|argument| self.visit_expr(argument)),
            None => Words::of(&call.tokens).iter().for_each(|word| self.call(call.bang_token.span, word)),
        }
    }
}
