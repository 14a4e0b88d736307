//! Unverified code may load an integer or a `bool` from one of the object's atomics, as a `Debug` impl does.
//! That changes nothing, races with nothing, and hands out no way in. A pointer is one, so it may only be shown.

use super::Subject;
use super::typing::member_name;
use crate::names::{ItemKind, Res, ScopeId};
use syn::{Expr, GenericArgument, Type};

/// These give what they hold to a field access, an index or a method call, through a `&`.
const WRAPPERS: &[&str] = &["std::boxed::Box", "std::sync::Arc", "crossbeam_utils::CachePadded"];

/// A declared type, with the scope that it is written in.
type Written<'a> = (ScopeId, &'a Type);

/// If `expr` is such a load from a part of `self`, its indices and its ordering.
pub fn operands<'e>(subject: &Subject, expr: &'e Expr, is_only_shown: bool) -> Option<Vec<&'e Expr>> {
    let Expr::MethodCall(call) = expr else { return None };
    let mut operands: Vec<&Expr> = call.args.iter().collect();
    let (scope, ty) = type_of(subject, &call.receiver, &mut operands).filter(|_| call.method == "load")?;
    let Res::External(path) = subject.names.head_of(scope, ty)? else { return None };
    path.strip_prefix("std::sync::atomic::Atomic")
        .filter(|kind| is_only_shown || *kind != "Ptr")
        .map(|_| operands)
}

fn type_of<'a, 'e>(
    subject: &Subject<'_, 'a>,
    place: &'e Expr,
    indices: &mut Vec<&'e Expr>,
) -> Option<Written<'a>> {
    let names = subject.names;
    let written = match place {
        Expr::Field(field) => {
            let owner = match &*field.base {
                Expr::Path(base) if base.path.is_ident("self") => subject.guarded,
                base => {
                    match type_of(subject, base, indices).and_then(|(scope, ty)| names.head_of(scope, ty))? {
                        Res::Item(owner, _) => owner,
                        _ => return None,
                    }
                }
            };
            let ItemKind::Struct(definition) = names.item(owner).kind else { return None };
            let mut fields = definition.fields.iter().zip(definition.fields.members());
            let (found, _) = fields.find(|(_, member)| member_name(member) == member_name(&field.member))?;
            // A field that cannot be seen is passed over for one behind a `Deref`.
            let here = names.item(subject.guarded).scope;
            if names
                .visible_in(names.item(owner).scope, &found.vis)
                .is_some_and(|it| !names.is_within(here, it))
            {
                return None;
            }
            (names.item(owner).scope, &found.ty)
        }
        Expr::Index(element) if !may_overload_indexing(subject) => {
            indices.push(&element.index);
            match type_of(subject, &element.expr, indices)? {
                (
                    scope,
                    Type::Array(syn::TypeArray { elem, .. }) | Type::Slice(syn::TypeSlice { elem, .. }),
                ) => (scope, &**elem),
                written => contents(subject, written, &["std::vec::Vec"])?,
            }
        }
        _ => return None,
    };
    std::iter::successors(Some(written), |&written| contents(subject, written, WRAPPERS)).last()
}

/// The crate's own `Index` of a table would get all of it.
fn may_overload_indexing(subject: &Subject) -> bool {
    let names = subject.names;
    let is_in_trait_impl = |parent: Option<_>| parent.is_some_and(|block| names.trait_of(block).is_some());
    names.items().any(|(_, item)| item.name == "index" && is_in_trait_impl(item.parent))
        || subject.words.macro_calls.iter().any(|call| call.words.has("index"))
}

/// The argument of `ty`, if it is spelled as one of `containers`.
fn contents<'a>(
    subject: &Subject<'_, 'a>,
    (scope, ty): Written<'a>,
    containers: &[&str],
) -> Option<Written<'a>> {
    let Type::Path(syn::TypePath { qself: None, path }) = ty else { return None };
    let Res::External(container) = subject.names.resolve(scope, path, crate::names::Namespace::Type).ok()?
    else {
        return None;
    };
    match crate::defs::written_arguments(&path.segments.last()?.arguments)[..] {
        [GenericArgument::Type(inner)] if containers.contains(&container.as_str()) => Some((scope, inner)),
        _ => None,
    }
}
