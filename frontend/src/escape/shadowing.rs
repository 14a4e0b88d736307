//! Refuses a method call that one of the crate's own traits could take over.
//!
//! Lowering reads `x.load(..)` as the inherent or std method. rustc prefers a trait's method when
//! that fits the receiver with fewer dereferences or borrows.

use super::{Subject, walk};
use crate::names::{ItemId, ItemKind, Res, ScopeId};
use crate::source::name_of;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use vislin_model::{Diagnostic, Span};

/// Methods that a local type has from a derive or from one of std's blanket impls.
const INHERITED: &[&str] = &[
    "clamp",
    "clone",
    "cmp",
    "eq",
    "ge",
    "gt",
    "hash",
    "into",
    "le",
    "lt",
    "max",
    "min",
    "ne",
    "partial_cmp",
    "to_owned",
];

pub fn check(subject: &Subject) -> Vec<Diagnostic> {
    let mut calls = Calls { subject, scope: ScopeId::ROOT, errors: Vec::new() };
    for (_, item) in subject.verified_items() {
        calls.scope = item.scope;
        walk(&mut calls, item);
    }
    calls.errors
}

/// The place of a local trait's method that a call of `method` in `scope` could run.
pub fn rival(subject: &Subject, scope: ScopeId, method: &str) -> Option<Span> {
    let names = subject.names;
    let mut declared = subject.words.trait_methods.get(method).into_iter().flatten();
    let written = declared.find(|&&id| {
        names
            .item(id)
            .parent
            .is_some_and(|owner| names.may_be_in_scope(scope, owner) && could_win(subject, owner, id))
    });
    let mut calls = subject.words.macro_calls.iter();
    let generated =
        || calls.find(|call| call.words.has("trait") && call.words.has(method)).map(|call| call.span);
    written.map(|&id| names.item(id).span).or_else(generated)
}

/// Whether the trait has an impl for a type on which `method` could beat the method that lowering chose.
fn could_win(subject: &Subject, owner: ItemId, method: ItemId) -> bool {
    let names = subject.names;
    let Some(receiver) = receiver_of(subject, method) else { return false };
    let spellings = names.spellings(&names.item(owner).name);
    let name = &names.item(method).name;
    let implements = |block: ItemId| {
        let last = names.trait_of(block).and_then(|path| path.segments.last());
        last.is_some_and(|segment| spellings.contains(&name_of(&segment.ident)))
    };
    let wins = |block: ItemId| match names.self_type(block) {
        Some(Res::Item(ty, _)) if !subject.verified.items.contains(&ty) => false,
        Some(Res::Item(ty, _)) => match names.inherent_items(ty).find(|&id| names.item(id).name == *name) {
            // With the same receiver, an inherent method comes first.
            Some(inherent) => {
                subject.verified.items.contains(&inherent)
                    && receiver_of(subject, inherent) != Some(receiver.clone())
            }
            None => INHERITED.contains(&name.as_str()),
        },
        _ => true,
    };
    names.items().any(|(block, _)| implements(block) && wins(block))
        || subject.words.macro_calls.iter().any(|call| call.words.has_any(&spellings))
}

/// How the method takes `self`, if it does.
fn receiver_of(subject: &Subject, method: ItemId) -> Option<String> {
    let ItemKind::Fn(function) = subject.names.item(method).kind else { return None };
    Some(match &*function.sig.receiver()?.ty {
        syn::Type::Reference(to) => if to.mutability.is_some() { "&mut Self" } else { "&Self" }.to_owned(),
        ty => quote::quote!(#ty).to_string(),
    })
}

struct Calls<'s, 'a> {
    subject: &'s Subject<'s, 'a>,
    scope: ScopeId,
    errors: Vec<Diagnostic>,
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
        let name = name_of(&call.method);
        if let Some(rival) = rival(self.subject, self.scope, &name) {
            let message = format!("this call of `{name}` could go to a trait of this crate");
            let help = "rename the trait's method, or keep the trait out of this module's scope";
            let error = Diagnostic::new(self.subject.names.span(&call.method), message, help);
            self.errors.push(error.also(rival, "this could take its place"));
        }
        visit::visit_expr_method_call(self, call);
    }

    /// The macros that lowering accepts take expressions between commas or, in `vec!`, a semicolon.
    fn visit_macro(&mut self, call: &'t syn::Macro) {
        let tokens = call.tokens.clone().into_iter().map(|token| match token {
            proc_macro2::TokenTree::Punct(it) if it.as_char() == ';' => {
                proc_macro2::Punct::new(',', it.spacing()).into()
            }
            other => other,
        });
        let list = Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
        match syn::parse::Parser::parse2(list, tokens.collect()) {
            Ok(arguments) => arguments.iter().for_each(|argument| self.visit_expr(argument)),
            // `matches!` has a pattern in it.
            Err(_) => {
                let words = super::words::Words::of(&call.tokens);
                if let Some(rival) =
                    words.iter().filter_map(|word| rival(self.subject, self.scope, word)).min()
                {
                    let message = "a method call in this macro could go to a trait of this crate";
                    let error = Diagnostic::new(
                        self.subject.names.span(&call.path),
                        message,
                        "rename the trait's method",
                    );
                    self.errors.push(error.also(rival, "this could take its place"));
                }
            }
        }
    }
}
