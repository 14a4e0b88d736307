//! Refuses code outside the proof that reaches the object's fields, itself or through private functions.
//!
//! Nodes need no check of their own. No method takes or returns a pointer, so the only way to a
//! node is through a field.

use super::carriers::Carriers;
use super::uses::{Privates, Use, uses_in};
use super::{Subject, clones, typing::member_name};
use crate::names::{AttributeKind, ItemId, ItemKind, ScopeId};
use std::collections::BTreeMap;
use vislin_model::{Diagnostic, Span};

pub fn check(subject: &Subject) -> Vec<Diagnostic> {
    let module = home_of_the_fields(subject);
    let mut errors = open_fields(subject, module);
    errors.extend(unread_modules(subject, module));
    let reaching = reaching(subject);
    let exposed = reaching.keys().filter(|&&id| !is_private(subject, id) && !subject.is_unverified(id));
    errors.extend(exposed.map(|&id| report(subject, &reaching, id)));
    errors.extend(subject.verified_items().filter(|(id, _)| subject.is_unverified(*id)).map(|(_, item)| {
        let message = format!("`{}` is `#[unverified]`, but verified code calls it", item.name);
        Diagnostic::new(item.span, message, "remove the annotation, or mark its callers `#[unverified]` too")
    }));
    errors
}

/// The items that reach the object's insides, and that code which is not seen may run.
pub fn exposed(subject: &Subject) -> Vec<ItemId> {
    reaching(subject)
        .into_keys()
        .filter(|&id| !is_private(subject, id) && !subject.is_unverified(id))
        .collect()
}

/// The `#[unverified]` functions that reach the object's insides.
pub fn left_out(subject: &Subject) -> Vec<ItemId> {
    // Whatever a macro call writes is left out, wherever it is.
    let calls = subject.names.items().filter(|(_, item)| matches!(item.kind, ItemKind::MacroCall(_)));
    reaching(subject)
        .into_keys()
        .chain(calls.map(|(id, _)| id))
        .filter(|&id| subject.is_unverified(id))
        .collect()
}

/// For each item that reaches the object's insides, the first use by which it does.
fn reaching(subject: &Subject) -> BTreeMap<ItemId, (Span, Use)> {
    let names = subject.names;
    let module = home_of_the_fields(subject);
    // Privacy keeps out the code in other modules.
    let suspects: Vec<_> = names
        .items()
        .filter(|(_, item)| {
            matches!(
                item.kind,
                ItemKind::Fn(_) | ItemKind::Const(..) | ItemKind::Static(_) | ItemKind::MacroCall(_)
            )
        })
        .filter(|&(id, item)| {
            names.is_within(item.scope, module)
                && (!subject.is_entry(id) && !subject.is_object_drop(id) && !clones::shares(subject, id)
                    || hides_impl(subject, id))
        })
        .collect();
    let mut privates = Privates::default();
    for &(id, item) in suspects.iter().filter(|&&(id, _)| is_private(subject, id)) {
        if subject.guard_dropped_by(id).is_none() {
            names
                .spellings(&item.name)
                .into_iter()
                .for_each(|name| privates.entry(name).or_default().push(id));
        }
    }
    let carriers = Carriers::new(subject);
    let mut waiting: Vec<_> =
        suspects.iter().map(|&(id, _)| (id, uses_in(subject, &carriers, &privates, id))).collect();

    let mut reaching: BTreeMap<ItemId, (Span, Use)> = BTreeMap::new();
    loop {
        let before = waiting.len();
        waiting.retain(|(id, uses)| {
            let reaches = |(_, what): &&(Span, Use)| match what {
                // What calls an `#[unverified]` function is assumed not to run either.
                Use::Item(callee) => {
                    reaching.contains_key(callee)
                        && (!subject.is_unverified(*callee) || subject.is_unverified(*id))
                }
                _ => true,
            };
            uses.iter().find(reaches).cloned().map(|first| reaching.insert(*id, first)).is_none()
        });
        if waiting.len() == before {
            return reaching;
        }
    }
}

/// The module outside of which no code can see a field. A file on its own may be only a part of its crate.
fn home_of_the_fields(subject: &Subject) -> ScopeId {
    let (names, scope) = (subject.names, subject.names.item(subject.guarded).scope);
    let fields = subject.definition.fields.iter().filter(|_| names.input.cfg.is_of_a_build());
    let modules = fields.filter_map(|field| names.visible_in(scope, &field.vis));
    modules.fold(
        names.module_of(scope),
        |widest, next| if names.is_within(widest, next) { next } else { widest },
    )
}

fn open_fields(subject: &Subject, module: ScopeId) -> Vec<Diagnostic> {
    let (names, fields) = (subject.names, &subject.definition.fields);
    let is_open = |visibility: &syn::Visibility| match visibility {
        syn::Visibility::Restricted(to) if to.path.is_ident("crate") && !names.input.cfg.is_of_a_build() => {
            true
        }
        _ => names
            .visible_in(names.item(subject.guarded).scope, visibility)
            .is_none_or(|it| !names.is_within(it, module)),
    };
    let open = fields.iter().zip(fields.members()).filter(|(field, _)| is_open(&field.vis));
    open.map(|(field, member)| {
        let message = format!("field `{}` of `{}` is not private", member_name(&member), subject.name);
        Diagnostic::new(
            names.span(&field.vis),
            message,
            "make the field private, and give it a verified method",
        )
        .label("unverified code could change it")
    })
    .collect()
}

fn unread_modules(subject: &Subject, module: ScopeId) -> Vec<Diagnostic> {
    let unread = subject.names.unread_modules().filter(|item| subject.names.is_within(item.scope, module));
    unread
        .map(|item| {
            let message = format!("cannot tell which file module `{}` is in", item.name);
            Diagnostic::new(item.span, message, "verify the package, so that its `cfg` can be evaluated")
                .label(format!("it could use the fields of `{}`", subject.name))
        })
        .collect()
}

/// A macro in its body could declare a public method, whose uses would be taken for the body's own.
fn hides_impl(subject: &Subject, id: ItemId) -> bool {
    subject.words.macro_calls.iter().any(|call| call.within == id)
}

/// Whether the item runs only when code that we can see names it.
fn is_private(subject: &Subject, id: ItemId) -> bool {
    let (names, item) = (subject.names, subject.names.item(id));
    let Some(parent) = item.parent else { return false };
    if subject.guard_dropped_by(id).is_some() {
        return !hides_impl(subject, id);
    }
    let in_trait = matches!(names.item(parent).kind, ItemKind::Trait(_)) || names.trait_of(parent).is_some();
    let is_exported = item.attrs.iter().any(|attr| match names.attribute(item.scope, attr) {
        AttributeKind::Foreign => true,
        _ if attr.path().is_ident("doc") => false,
        _ => super::words::Words::of(attr).has_any(["no_mangle", "export_name", "used", "link_section"]),
    });
    item.visible_in == Some(names.module_of(item.scope))
        && !matches!(item.kind, ItemKind::MacroCall(_))
        && !in_trait
        && !is_exported
        && !hides_impl(subject, id)
        && item.name != "main"
}

fn report(subject: &Subject, reaching: &BTreeMap<ItemId, (Span, Use)>, id: ItemId) -> Diagnostic {
    let (item, object) = (subject.names.item(id), subject.name);
    let (at, first) = &reaching[&id];
    // Each item was entered after the one that it uses, so this ends.
    let mut last = &reaching[&id];
    while let Use::Item(callee) = &last.1 {
        last = &reaching[callee];
    }
    let help = match &last.1 {
        _ if subject.could_construct(id) => {
            format!("give the specification a function `{}` too, so that it is verified", item.name)
        }
        Use::Builds => format!("call `{object}::new`, or another constructor that is verified"),
        Use::PossibleField(_) if !matches!(item.kind, ItemKind::MacroCall(_)) => {
            "if it is another type's field, name that type in a `let`, outside any macro; \
             if not, call verified methods instead"
                .to_owned()
        }
        Use::Unreadable => "write the code out, move it out of the object's module, or mark it `#[unverified]`".to_owned(),
        _ if could_be_marked(subject, id) => {
            "mark it `#[absolute]` or `#[monotonic]` and specify it, have it call only verified methods, \
             or mark it `#[unverified]`"
                .to_owned()
        }
        _ => "have it call only `new` and methods marked `#[absolute]` or `#[monotonic]`, or mark it `#[unverified]`".to_owned(),
    };
    let deed = match &last.1 {
        Use::Field(field) => format!("uses field `{field}` of `{object}`"),
        Use::PossibleField(field) => format!("may use field `{field}` of `{object}`"),
        Use::Builds => format!("builds a `{object}`"),
        Use::Destructures => format!("takes a `{object}` apart"),
        Use::Raw => format!("may reach into a `{object}` with `unsafe`"),
        Use::Unreadable | Use::Item(_) => format!("could expand to code that uses the fields of `{object}`"),
    };
    let who = if item.name.is_empty() { "this macro call".to_owned() } else { format!("`{}`", item.name) };
    let error = Diagnostic::new(*at, format!("{who} is not verified, but {deed}"), help);
    match first {
        Use::Item(callee) => error
            .label(format!("through `{}`", subject.names.item(*callee).name))
            .also(last.0, format!("this {deed}")),
        _ => error,
    }
}

/// Whether the signature of `id` is one that a verified method may have, as far as its spelling tells.
fn could_be_marked(subject: &Subject, id: ItemId) -> bool {
    const NOT_PLAIN: &[&str] = &["Atomic", "Mutex", "RwLock", "Shared", "Owned", "Formatter", "Iter"];
    let ItemKind::Fn(crate::names::Function { sig, .. }) = subject.names.item(id).kind else { return false };
    let is_odd = |word: &str| {
        matches!(word, "impl" | "dyn" | "mut") || NOT_PLAIN.iter().any(|it| word.starts_with(it))
    };
    let types = sig
        .inputs
        .iter()
        .filter_map(|input| if let syn::FnArg::Typed(it) = input { Some(&it.ty) } else { None });
    let output = &sig.output;
    subject.owner(id) == Some(subject.guarded)
        && sig.receiver().is_some_and(|it| it.reference.is_some() && it.mutability.is_none())
        && sig.generics.params.len() == sig.generics.lifetimes().count()
        && !super::words::Words::of(&quote::quote!(#(#types)* #output)).iter().any(is_odd)
}
