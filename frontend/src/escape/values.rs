//! Refuses hand-written impls that would run inside verified code without being named there.
//!
//! Lowering takes `==`, hashing, cloning and dropping of a struct or enum to be what `derive` gives.

use super::Subject;
use super::words::Words;
use crate::names::{Item, ItemId, ItemKind, Namespace, Res};
use crate::source::name_of;
use vislin_model::Diagnostic;

/// The traits that operators, coercions, collections and the end of a scope call.
const IMPLICIT: &[&str] = &[
    "Add",
    "AddAssign",
    "BitAnd",
    "BitAndAssign",
    "BitOr",
    "BitOrAssign",
    "BitXor",
    "BitXorAssign",
    "Borrow",
    "Clone",
    "Deref",
    "DerefMut",
    "Div",
    "DivAssign",
    "Drop",
    "Hash",
    "Index",
    "IndexMut",
    "Mul",
    "MulAssign",
    "Neg",
    "Not",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Pointable",
    "Rem",
    "RemAssign",
    "Shl",
    "ShlAssign",
    "Shr",
    "ShrAssign",
    "Sub",
    "SubAssign",
];
/// Code that has none of these words does not call `Default`.
const DEFAULTING: &[&str] = &["default", "or_default", "take", "unwrap_or_default"];

pub fn check(subject: &Subject) -> Vec<Diagnostic> {
    let names = subject.names;
    let defaults = subject.verified_items().any(|(_, item)| {
        matches!(item.kind, ItemKind::Fn(function) if Words::of(&function.body).has_any(DEFAULTING))
    });
    let traits: Vec<_> = IMPLICIT.iter().copied().chain(defaults.then_some("Default")).collect();
    let values = subject.verified_items().filter(|&(id, item)| {
        matches!(item.kind, ItemKind::Struct(_) | ItemKind::Enum(_))
            && id != subject.verified.object
            && Some(id) != subject.verified.spec
    });
    let mut errors = Vec::new();
    for (id, value) in values {
        let spellings = spellings_with_aliases(subject, id);
        for (block, header) in &subject.words.interfaces {
            if let Some(path) = names.trait_of(*block)
                && let Some(name) = which_trait(subject, *block, path, &traits)
                && is_about(subject, *block, id, header.has_any(&spellings))
            {
                let message =
                    format!("`{}` is used by verified code, but has a hand-written `{name}`", value.name);
                errors.push(
                    Diagnostic::new(names.span(path), message, help(name)).label("this would run unverified"),
                );
            }
        }
        errors.extend(generated(subject, value, &spellings, &traits));
    }
    errors
}

fn help(name: &str) -> String {
    match name {
        "Clone" | "Default" | "Hash" | "Ord" | "PartialEq" | "PartialOrd" => {
            format!("use `#[derive({name})]`")
        }
        "Drop" => "remove it, or do this work in the object's own `Drop`".to_owned(),
        _ => "remove it, and write a method instead".to_owned(),
    }
}

/// Which of `traits` the impl is of, or may be of.
fn which_trait<'t>(
    subject: &Subject,
    block: ItemId,
    path: &syn::Path,
    traits: &[&'t str],
) -> Option<&'t str> {
    let last = match subject.names.resolve(subject.names.item(block).scope, path, Namespace::Type) {
        Ok(Res::External(path)) => path.rsplit("::").next()?.to_owned(),
        Ok(_) => return None,
        Err(_) => name_of(&path.segments.last()?.ident),
    };
    traits.iter().copied().find(|name| subject.names.spellings(name).contains(&last))
}

/// Whether the impl is for `value`, or for a type such as `&Value` or `u64` with `value` as an operand.
fn is_about(subject: &Subject, block: ItemId, value: ItemId, mentions_value: bool) -> bool {
    match subject.names.self_type(block) {
        Some(Res::Item(ty, _)) => ty == value,
        _ => mentions_value,
    }
}

fn spellings_with_aliases(subject: &Subject, id: ItemId) -> Vec<String> {
    let names = subject.names;
    let aliases = names.items().filter(|(_, item)| {
        matches!(item.kind, ItemKind::Alias(_, ty) if names.head_of(item.scope, ty) == Some(Res::Item(id, Vec::new())))
    });
    aliases
        .map(|(_, item)| item)
        .chain([names.item(id)])
        .flat_map(|item| names.spellings(&item.name))
        .collect()
}

fn generated(subject: &Subject, value: &Item, spellings: &[String], traits: &[&str]) -> Vec<Diagnostic> {
    let calls = subject.words.macro_calls.iter().filter(|call| {
        let names_trait = || traits.iter().any(|name| call.words.has_any(subject.names.spellings(name)));
        call.words.has_any(spellings) && (call.unknown_item || names_trait())
    });
    let message =
        format!("this macro could implement a trait for `{}`, which verified code uses", value.name);
    calls.map(|call| Diagnostic::new(call.span, &message, "write the impls out, or derive them")).collect()
}
