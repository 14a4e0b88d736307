//! Refuses attributes, and targets, that could make the compiled code differ from the code that was read.

use super::{Subject, attributes_in};
use crate::names::{AttributeKind, Item, ItemId, ItemKind, is_well_known};
use quote::ToTokens;
use std::collections::BTreeSet;
use vislin_model::Diagnostic;

pub fn check(subject: &Subject) -> Vec<Diagnostic> {
    let names = subject.names;
    let mut errors = Vec::new();
    if !names.input.cfg.may_be_64_bit() {
        let message = "a target whose `usize` does not have 64 bits is not supported";
        errors.push(Diagnostic::new(
            names.item(subject.verified.object).span,
            message,
            "verify for a 64-bit target",
        ));
    }
    if subject.verified.has_exclusive_methods && super::clones::is_shared_by_clones(subject) {
        let message =
            format!("clones of `{}` are one object, so `&mut self` keeps no other call out", subject.name);
        errors.push(Diagnostic::new(
            names.item(subject.verified.object).span,
            message,
            "take `&self` in its marked methods",
        ));
    }
    let mut around = BTreeSet::new();
    for (id, item) in subject.verified_items() {
        errors.extend(attributes_in(item).into_iter().filter_map(|attr| refuse(subject, item, attr)));
        errors.extend(derives(subject, id));
        around.extend(std::iter::successors(item.parent, |&outer| names.item(outer).parent));
    }
    for item in around.difference(&subject.verified.items).map(|&id| names.item(id)) {
        // The root's attributes are the compiler's: stable Rust runs no macro there.
        let attrs = item.attrs.iter().filter(|attr| item.parent.is_some() || attr.path().is_ident("cfg"));
        errors.extend(attrs.filter_map(|attr| refuse(subject, item, attr)));
    }
    // A macro on any other impl of the object could add methods to it.
    let owners = [&subject.verified.object].into_iter().chain(&subject.verified.handles);
    for &block in owners.flat_map(|&owner| names.impls_of(owner)).filter(|block| !around.contains(block)) {
        let item = names.item(block);
        let foreign =
            item.attrs.iter().filter(|attr| names.attribute(item.scope, attr) == AttributeKind::Foreign);
        errors.extend(foreign.filter_map(|attr| refuse(subject, item, attr)));
    }
    errors
}

fn shown(path: &syn::Path) -> String {
    path.to_token_stream().to_string().replace(' ', "")
}

fn refuse(subject: &Subject, item: &Item, attr: &syn::Attribute) -> Option<Diagnostic> {
    let names = subject.names;
    let name = shown(attr.path());
    let is_type = matches!(item.kind, ItemKind::Struct(_) | ItemKind::Enum(_));
    let (message, help) = match names.attribute(item.scope, attr) {
        AttributeKind::Undecided => (
            format!("cannot evaluate this `{name}`, on which verified code depends"),
            "remove it; or, unless it differs between debug and release builds, verify the package \
             instead of the file",
        ),
        // These only instruct a derive.
        AttributeKind::Foreign if is_type && matches!(name.as_str(), "serde" | "error") => return None,
        AttributeKind::Foreign => (
            format!("unknown attribute `#[{name}]` on verified code"),
            "remove it, since a macro could rewrite the code; if it is vislin's, import it",
        ),
        _ => return None,
    };
    Some(Diagnostic::new(names.span(attr), message, help))
}

fn derives(subject: &Subject, id: ItemId) -> Vec<Diagnostic> {
    let (names, item) = (subject.names, subject.names.item(id));
    let refusals = names.derives(item.scope, item.attrs).into_iter().filter_map(|(path, resolved)| {
        let (derive, owner) = (shown(&path), &item.name);
        let (message, help) = match resolved.as_deref() {
            Some("std::fmt::Debug") => return None,
            _ if subject.verified.handles.contains(&id) => (
                format!("`derive({derive})` is not verified, but makes or uses a `{owner}`"),
                "remove it: only verified code may make a handle, or use its fields",
            ),
            Some("std::default::Default") if subject.verified.covers_derived_default => return None,
            Some("std::clone::Clone")
                if id == subject.verified.object && super::clones::fields_are_shared(subject) =>
            {
                return None;
            }
            Some("std::default::Default") if id == subject.verified.object => (
                format!("`derive({derive})` is not verified, but builds a `{owner}`"),
                "derive `Default` for the specification too, or give it a `fn default() -> Self`",
            ),
            _ if id == subject.verified.object => (
                format!("`derive({derive})` is not verified, but uses the fields of `{owner}`"),
                "implement the trait by hand, with `new` and verified methods",
            ),
            Some(path) if is_well_known(path) => return None,
            _ => (
                format!("unknown `derive({derive})` on `{owner}`, which verified code uses"),
                "remove it, since it could implement `PartialEq`, `Deref` or `Drop` in any way",
            ),
        };
        Some(Diagnostic::new(names.span(&path), message, help))
    });
    refusals.collect()
}
