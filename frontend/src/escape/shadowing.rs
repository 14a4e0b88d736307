//! Refuses a call that a trait could take over.
//!
//! Lowering reads `x.load(..)` as the inherent or std method. rustc prefers a trait's method when
//! that fits the receiver with fewer dereferences or borrows, or when the receiver's type is generic.

use super::arguments::arguments;
use super::words::Words;
use super::{Subject, walk};
use crate::names::{ItemId, ItemKind, Namespace, Res, ScopeId};
use crate::source::name_of;
use syn::visit::{self, Visit};
use vislin_model::{Diagnostic, Span};

/// std's traits that a local type may have, and their methods. Every type has `Into`.
const INHERITED: &[(&str, &[&str])] = &[
    ("Clone", &["clone", "to_owned"]),
    ("Default", &["default"]),
    ("Hash", &["hash"]),
    ("Into", &["into", "try_into"]),
    ("Ord", &["clamp", "cmp", "max", "min"]),
    ("PartialEq", &["eq", "ne"]),
    ("PartialOrd", &["ge", "gt", "le", "lt", "partial_cmp"]),
];

pub fn check(subject: &Subject) -> Vec<Diagnostic> {
    let is_generic = subject.verified_items().any(|(id, item)| {
        [Some(id), item.parent].into_iter().flatten().any(|id| has_local_bound(subject, id))
    });
    let mut calls = Calls { subject, scope: ScopeId::ROOT, is_generic, errors: Vec::new() };
    for (id, item) in subject.verified_items() {
        calls.scope = item.scope;
        walk(&mut calls, item);
        calls.errors.extend(std_namesake(subject, id));
    }
    calls.errors
}

fn std_trait_of(method: &str) -> Option<&'static str> {
    INHERITED.iter().find(|(_, methods)| methods.contains(&method)).map(|(name, _)| *name)
}

/// An inherent `max` on a type that is `Ord`, say: which one runs depends on how the receiver is held.
fn std_namesake(subject: &Subject, id: ItemId) -> Option<Diagnostic> {
    let (names, item) = (subject.names, subject.names.item(id));
    let (name, owner) = (std_trait_of(&item.name)?, subject.owner(id)?);
    if names.trait_of(item.parent?).is_some() || subject.is_entry(id) {
        return None;
    }
    let derived =
        names.derives(names.item(owner).scope, names.item(owner).attrs).into_iter().map(|(_, path)| path);
    let written = names.impls_of(owner).iter().map(|&block| subject.external_trait(block));
    let has_trait = derived.chain(written).flatten().any(|path| path.rsplit("::").next() == Some(name));
    let message = format!("a call of `{0}` could go to `{name}::{0}` instead", item.name);
    (has_trait || name == "Into").then(|| Diagnostic::new(item.span, message, "rename this function"))
}

/// Whether a signature or an impl's header names one of the crate's traits.
fn has_local_bound(subject: &Subject, id: ItemId) -> bool {
    let (_, words) = &subject.words.interfaces[id.index()];
    let owners = subject.words.traits.iter().map(|&owner| &subject.names.item(owner).name);
    owners.flat_map(|name| subject.names.spellings(name)).any(|name| words.has(&name))
}

/// The place of a local trait's method that a call of `method` in `scope` could run.
pub fn rival(subject: &Subject, scope: ScopeId, method: &str) -> Option<Span> {
    let names = subject.names;
    let mut declared = subject.words.trait_methods.get(method).into_iter().flatten();
    let written = declared.find(|&&id| {
        names.item(id).parent.is_some_and(|owner| {
            names.may_be_in_scope(scope, &names.item(owner).name, Some(owner))
                && could_win(subject, owner, id)
        })
    });
    let mut calls = subject.words.macro_calls.iter();
    let generated = || {
        calls
            .find(|call| {
                call.words.has("trait")
                    && call.words.has(method)
                    && call.words.iter().any(|word| names.may_be_in_scope(scope, word, None))
            })
            .map(|call| call.span)
    };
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
            None => std_trait_of(name).is_some(),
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
    /// Verified code has a bound by a local trait, whose methods then need no import and beat all others.
    is_generic: bool,
    errors: Vec<Diagnostic>,
}

impl Calls<'_, '_> {
    fn call(&mut self, at: proc_macro2::Span, name: &str) {
        let names = self.subject.names;
        let declared = self.subject.words.trait_methods.get(name).and_then(|all| all.first());
        let through_bound = declared.filter(|_| self.is_generic).map(|&id| names.item(id).span);
        if let Some(rival) = through_bound.or_else(|| rival(self.subject, self.scope, name)) {
            let message = format!("this call of `{name}` could go to a trait of this crate");
            let help = "rename the trait's method, or keep the trait out of this module";
            let error = Diagnostic::new(names.span(&at), message, help);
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

    /// `T::new` may be a bound's, and `Vec::iter`, which std does not have, can only be a trait's.
    fn visit_expr_path(&mut self, expr: &'t syn::ExprPath) {
        let Some(last) = expr.path.segments.last() else { return };
        let is_associated = match self.subject.names.resolve(self.scope, &expr.path, Namespace::Value) {
            Ok(Res::Generic(_, rest)) => !rest.is_empty(),
            Ok(Res::External(_)) => {
                expr.path.segments.len() > 1
                    && rival(self.subject, self.scope, &name_of(&last.ident)).is_some()
            }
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
