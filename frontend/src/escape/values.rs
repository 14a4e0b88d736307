//! Refuses hand-written impls that would run inside verified code without being named there.
//!
//! Lowering asks for a `derive` wherever it compares, hashes or clones. These are the impls that it
//! cannot see coming.

use super::Subject;

use crate::names::{Item, ItemId, ItemKind, Namespace, Res};
use crate::source::name_of;
use vislin_model::Diagnostic;

/// The traits that the end of a scope, a coercion or a method call can bring in.
const IMPLICIT: &[&str] =
    &["Borrow", "Clone", "Deref", "DerefMut", "Drop", "Iterator", "PartialEq", "Pointable"];

pub fn check(subject: &Subject) -> Vec<Diagnostic> {
    let names = subject.names;
    let values = subject.verified_items().filter(|&(id, item)| {
        matches!(item.kind, ItemKind::Struct(_) | ItemKind::Enum(_))
            && id != subject.verified.object
            && id != subject.verified.spec
    });
    let mut errors = Vec::new();
    for (id, value) in values {
        let spellings = subject.spellings(id);
        for (block, header) in &subject.words.interfaces {
            if let Some(path) = names.trait_of(*block)
                && let Some(name) = which_trait(subject, *block, path)
                && !is_handles_deref(subject, *block, id)
                && is_about(subject, *block, id, header.has_any(&spellings))
            {
                let message =
                    format!("`{}` is used by verified code, but has a hand-written `{name}`", value.name);
                errors.push(
                    Diagnostic::new(names.span(path), message, help(name)).label("this would run unverified"),
                );
            }
        }
        errors.extend(generated(subject, value, &spellings));
    }
    errors
}

/// Lowering follows that, and its methods are checked as the handle's others are.
fn is_handles_deref(subject: &Subject, block: ItemId, value: ItemId) -> bool {
    subject.verified.handles.contains(&value)
        && subject
            .external_trait(block)
            .is_some_and(|path| matches!(&*path, "std::ops::Deref" | "std::ops::DerefMut"))
}

fn help(name: &str) -> &'static str {
    match name {
        "Clone" | "PartialEq" => "derive it instead",
        "Drop" => "remove it, or do this work in the object's own `Drop`",
        _ => "remove it, and write a method instead",
    }
}

/// Which of the implicit traits the impl is of, or may be of.
fn which_trait(subject: &Subject, block: ItemId, path: &syn::Path) -> Option<&'static str> {
    let last = match subject.names.resolve(subject.names.item(block).scope, path, Namespace::Type) {
        Ok(Res::External(path)) => path.rsplit("::").next()?.to_owned(),
        Ok(_) => return None,
        Err(_) => name_of(&path.segments.last()?.ident),
    };
    // Only one with another right-hand side can stand beside the derived `PartialEq`.
    let is_plain = path.segments.last()?.arguments.is_none();
    let found = IMPLICIT.iter().copied().find(|name| subject.names.spellings(name).contains(&last));
    // Lowering finds a `Drop` that is written out, if it knows the trait for std's.
    let is_known = subject.external_trait(block).as_deref() == Some("std::ops::Drop");
    found.filter(|&name| (name != "PartialEq" || !is_plain) && !is_known)
}

/// Whether the impl is for `value`, or for a type such as `&Value` or `u64` with `value` as an operand.
fn is_about(subject: &Subject, block: ItemId, value: ItemId, mentions_value: bool) -> bool {
    match subject.names.self_type(block) {
        Some(Res::Item(ty, _)) => ty == value,
        _ => mentions_value,
    }
}

fn generated(subject: &Subject, value: &Item, spellings: &[String]) -> Vec<Diagnostic> {
    let calls = subject.words.macro_calls.iter().filter(|call| {
        let names_trait = || IMPLICIT.iter().any(|name| call.words.has_any(subject.names.spellings(name)));
        call.words.has_any(spellings) && (call.unknown_item || names_trait())
    });
    let message =
        format!("this macro could implement a trait for `{}`, which verified code uses", value.name);
    calls.map(|call| Diagnostic::new(call.span, &message, "write the impls out, or derive them")).collect()
}
