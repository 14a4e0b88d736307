//! Refuses annotations that no proof reads, since they look like claims that were checked.

use super::attributes_in;
use crate::names::{Annotation, AttributeKind, Item, ItemId, ItemKind, Names};
use proc_macro2::{TokenStream, TokenTree};
use std::collections::BTreeSet;
use vislin_model::Diagnostic;

/// `read` holds every item that lowering read, for any object. It is `None` if an object was
/// refused, since lowering may then have stopped short.
pub fn unused_annotations(names: &Names, read: Option<&BTreeSet<ItemId>>) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for (id, item) in names.items() {
        if let ItemKind::MacroRules(call) | ItemKind::MacroCall(call) = item.kind {
            errors.extend(in_macro(call.tokens.clone()).map(|(span, kind)| {
                let message = format!("`{kind}` inside a macro is not verified");
                Diagnostic::new(names.span(&span), message, "write the code out, outside the macro")
            }));
        }
        let is_read =
            read.is_none_or(|read| read.contains(&id) || item.children.iter().any(|it| read.contains(it)));
        errors.extend(attributes_in(item).into_iter().find_map(|attr| unused(names, item, attr, is_read)));
    }
    errors
}

fn unused(names: &Names, item: &Item, attr: &syn::Attribute, is_read: bool) -> Option<Diagnostic> {
    let kind = match names.attribute(item.scope, attr) {
        AttributeKind::Vislin(kind) => kind,
        AttributeKind::Foreign | AttributeKind::Undecided if looks_like_object(attr) => {
            let message = "cannot tell that this is vislin's `#[object]`";
            let help = "write `#[vislin::object(..)]`, under no `cfg` that cannot be evaluated";
            return Some(Diagnostic::new(names.span(attr), message, help));
        }
        _ => return None,
    };
    let on_item = item.attrs.iter().any(|own| std::ptr::eq(own, attr));
    let is_object = || names.annotations(item.scope, item.attrs).any(|(kind, _)| kind == Annotation::Object);
    let in_place = match (item.kind, kind) {
        (ItemKind::Struct(_), Annotation::Object | Annotation::Invariant) => on_item && is_object(),
        (ItemKind::Impl(_), Annotation::Spec) | (ItemKind::Fn(_), _) => true,
        _ => false,
    };
    let help = match kind {
        _ if in_place && is_read => return None,
        _ if !in_place => kind.misplaced(attr).to_string(),
        Annotation::Spec => {
            "name this type in an `#[object(spec = ..)]`, or remove the annotation".to_owned()
        }
        Annotation::Absolute | Annotation::Monotonic | Annotation::Requires => {
            "it counts only in an impl of a struct marked `#[object(spec = ..)]`".to_owned()
        }
        _ => "call this function from a verified method, or remove the annotation".to_owned(),
    };
    Some(Diagnostic::new(
        names.span(attr),
        format!("this `{kind}` belongs to no object, so nothing checks it"),
        help,
    ))
}

fn looks_like_object(attr: &syn::Attribute) -> bool {
    let words = super::words::Words::of(attr);
    words.has("object") && words.has("spec")
}

/// The first attribute among `tokens` that is spelled like one that makes a claim.
fn in_macro(tokens: TokenStream) -> Option<(proc_macro2::Span, Annotation)> {
    let mut after_hash = false;
    tokens.into_iter().find_map(|token| {
        let is_attribute = std::mem::replace(&mut after_hash, super::arguments::is(&token, '#'));
        let TokenTree::Group(group) = token else { return None };
        if !is_attribute {
            return in_macro(group.stream());
        }
        let path = group.stream().into_iter().take_while(|token| !matches!(token, TokenTree::Group(_)));
        let kind = Annotation::from_path(&syn::parse2(path.collect()).ok()?)?;
        (kind.is_level() || kind == Annotation::Object).then_some((group.span(), kind))
    })
}
