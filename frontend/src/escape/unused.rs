//! Refuses annotations that no proof reads, since they look like claims that were checked.

use super::words::Words;
use super::{Verified, attributes_in};
use crate::names::{Annotation, AttributeKind, Item, ItemId, ItemKind, Names, Res, ScopeId};
use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use vislin_model::Diagnostic;

/// `proofs` has what each object's covers. It is `None` if one was refused, since lowering may then have stopped short.
pub fn unused_annotations(names: &Names, proofs: Option<&[Verified]>) -> Vec<Diagnostic> {
    let mut strays = Strays { names, errors: Vec::new() };
    strays.visit_file(&names.krate.root);
    let mut errors = strays.errors;
    for (id, item) in names.items().filter(|(_, item)| !matches!(item.kind, ItemKind::Module)) {
        if let ItemKind::MacroRules(call) | ItemKind::MacroCall(call) = item.kind
            && !names.krate.expanded.contains(&item.span)
        {
            errors.extend(in_macro(names, item.scope, call.tokens.clone()).map(|(span, kind)| {
                let message = format!("`{kind}` inside a macro is not verified");
                Diagnostic::new(names.span(&span), message, "write the code out, outside the macro")
            }));
        }
        errors.extend(attributes_in(item).into_iter().find_map(
            |attr| match names.attribute(item.scope, attr) {
                // A macro may write one annotation on several items. It is enough that one is verified.
                AttributeKind::Vislin(kind) => unused(names, id, attr, kind, proofs).filter(|_| {
                    let mut copies = names.items().filter(|(other, it)| *other != id && it.span == item.span);
                    copies.all(|(other, it)| {
                        let mut same =
                            attributes_in(it).into_iter().filter(|it| names.span(it) == names.span(attr));
                        same.all(|attr| unused(names, other, attr, kind, proofs).is_some())
                    })
                }),
                AttributeKind::Foreign | AttributeKind::Undecided => doubtful(names, item, attr),
                AttributeKind::BuiltIn | AttributeKind::Derive => None,
            },
        ));
    }
    errors
}

fn unused(
    names: &Names,
    id: ItemId,
    attr: &syn::Attribute,
    kind: Annotation,
    proofs: Option<&[Verified]>,
) -> Option<Diagnostic> {
    let item = names.item(id);
    let own: Vec<_> = names.annotations(item.scope, item.attrs).collect();
    let has = |test: fn(Annotation) -> bool| own.iter().any(|(kind, _)| test(*kind));
    let is_first =
        own.iter().find(|(other, _)| *other == kind).is_some_and(|(_, first)| std::ptr::eq(*first, attr));
    let in_place = match (item.kind, kind) {
        (ItemKind::Struct(_), Annotation::Object | Annotation::Invariant) => {
            own.iter().any(|(_, it)| std::ptr::eq(*it, attr))
        }
        (ItemKind::Impl(block), Annotation::Spec) => block.trait_.is_none(),
        (ItemKind::Fn(_), _) | (ItemKind::MacroCall(_), Annotation::Unverified) => true,
        _ => false,
    };
    let owners = |proof: &Verified| proof.handles.clone().into_iter().chain([proof.object]);
    let is_read_by = |proof: &Verified| match kind {
        Annotation::Spec => names.self_type(id) == Some(Res::Item(proof.spec, Vec::new())),
        Annotation::Requires if !has(Annotation::is_level) => proof.constructors.contains(&id),
        Annotation::Absolute | Annotation::Monotonic | Annotation::Basic => {
            owners(proof).any(|owner| names.functions_of(owner).any(|function| function == id))
        }
        Annotation::Invariant if matches!(item.kind, ItemKind::Struct(_)) => {
            owners(proof).any(|owner| owner == id)
        }
        Annotation::Unverified => true,
        _ => proof.items.contains(&id),
    };
    let help = match kind {
        _ if !in_place => kind.misplaced(attr).to_string(),
        Annotation::Spec if !is_first => "it is given twice: remove one".to_owned(),
        _ if proofs.is_none_or(|proofs| proofs.iter().any(is_read_by)) => return None,
        Annotation::Spec => {
            "name this type in an `#[object(spec = ..)]`, or remove the annotation".to_owned()
        }
        Annotation::Absolute | Annotation::Monotonic | Annotation::Basic => {
            "it counts only in an impl of a struct marked `#[object(spec = ..)]`, or of a handle that a marked method returns".to_owned()
        }
        Annotation::Invariant if matches!(item.kind, ItemKind::Struct(_)) => kind.misplaced(attr).to_string(),
        Annotation::Requires => {
            "it counts only on a marked method, and on a constructor that the specification has too"
                .to_owned()
        }
        _ => "call this function from a verified method, or remove the annotation".to_owned(),
    };
    Some(belongs_nowhere(names, attr, kind, help))
}

fn belongs_nowhere(names: &Names, attr: &syn::Attribute, kind: Annotation, help: String) -> Diagnostic {
    Diagnostic::new(
        names.span(attr),
        format!("this `{kind}` belongs to no object, so nothing checks it"),
        help,
    )
}

/// An attribute that was not taken for vislin's, but may be meant as one.
fn doubtful(names: &Names, item: &Item, attr: &syn::Attribute) -> Option<Diagnostic> {
    let (words, path) = (Words::of(attr), attr.path());
    let spelled = Annotation::ALL.into_iter().find(|kind| words.has(kind.name()));
    let owner = item.parent.and_then(|block| names.self_type(block));
    let is_on_object = matches!(owner, Some(Res::Item(owner, _)) if names.is_object(owner));
    let (message, help) = match spelled {
        _ if words.has("object") && words.has("spec") => (
            "cannot tell that this is vislin's `#[object]`".to_owned(),
            "write `#[vislin::object(..)]`, under no `cfg` that cannot be evaluated",
        ),
        Some(kind) if path.is_ident("cfg_attr") && (is_on_object || words.has("vislin")) => (
            format!("cannot tell whether this `{kind}` applies"),
            "put it under no `cfg` that cannot be evaluated",
        ),
        _ if path.segments.len() == 2 && path.segments[0].ident == "vislin" => (
            format!("vislin has no attribute `{}`", path.segments[1].ident),
            "see docs/annotations.md for those that it has",
        ),
        _ if is_on_object && names.is_undefined(item.scope, attr) => {
            ("cannot find this attribute".to_owned(), "if it is vislin's, check its spelling, and import it")
        }
        _ => return None,
    };
    Some(Diagnostic::new(names.span(attr), message, help))
}

/// Finds the annotations on imports and on modules, by their spelling.
struct Strays<'n, 'a> {
    names: &'n Names<'a>,
    errors: Vec<Diagnostic>,
}

impl Visit<'_> for Strays<'_, '_> {
    fn visit_item(&mut self, item: &syn::Item) {
        if let syn::Item::Use(syn::ItemUse { attrs, .. })
        | syn::Item::Mod(syn::ItemMod { attrs, .. })
        | syn::Item::ExternCrate(syn::ItemExternCrate { attrs, .. }) = item
        {
            for (attr, kind) in
                attrs.iter().filter_map(|attr| Some((attr, Annotation::from_path(attr.path())?)))
            {
                self.errors.push(belongs_nowhere(self.names, attr, kind, kind.misplaced(attr).to_string()));
            }
        }
        visit::visit_item(self, item);
    }
}

/// The first attribute among `tokens` that is vislin's, or is spelled like one that makes a claim.
fn in_macro(names: &Names, scope: ScopeId, tokens: TokenStream) -> Option<(proc_macro2::Span, Annotation)> {
    let mut after_hash = false;
    tokens.into_iter().find_map(|token| {
        let is_attribute = std::mem::replace(&mut after_hash, super::arguments::is(&token, '#'));
        let TokenTree::Group(group) = token else { return None };
        if !is_attribute {
            return in_macro(names, scope, group.stream());
        }
        let path = group.stream().into_iter().take_while(|token| !matches!(token, TokenTree::Group(_)));
        let path: syn::Path = syn::parse2(path.collect()).ok()?;
        let kind = Annotation::from_path(&path)?;
        let is_ours = names.attribute(scope, &syn::parse_quote!(#[#path])) == AttributeKind::Vislin(kind);
        (is_ours || kind.is_level() || kind == Annotation::Object).then_some((group.span(), kind))
    })
}
