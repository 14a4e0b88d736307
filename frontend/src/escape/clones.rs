//! An object whose state is all behind `Arc`s may be cloned: the clones are one object. None of them is then
//! alone when it is dropped or consumed.

use super::Subject;
use super::typing::member_name;
use crate::names::{Function, ItemId, ItemKind, Namespace, Res};
use syn::{Expr, Stmt};

const ARC: &str = "std::sync::Arc";
const PHANTOM: &str = "std::marker::PhantomData";

fn field_type(subject: &Subject, field: &syn::Field) -> Option<String> {
    let Res::External(path) =
        subject.names.head_of(subject.names.item(subject.verified.object).scope, &field.ty)?
    else {
        return None;
    };
    Some(path)
}

/// Whether each field is an `Arc`, or holds nothing that can change.
pub fn fields_are_shared(subject: &Subject) -> bool {
    let is_shared = |path: String| [ARC, PHANTOM].contains(&path.as_str()) || !path.contains("::");
    subject.definition.fields.iter().all(|field| field_type(subject, field).is_some_and(is_shared))
}

pub fn is_shared_by_clones(subject: &Subject) -> bool {
    let (names, object) = (subject.names, subject.names.item(subject.verified.object));
    let is_derived = names
        .derives(object.scope, object.attrs)
        .iter()
        .any(|(_, path)| path.as_deref() == Some("std::clone::Clone"));
    is_derived || names.functions_of(subject.verified.object).any(|id| shares(subject, id))
}

/// Whether `id` is a `Clone::clone` of the object that does just what a derived one would.
pub fn shares(subject: &Subject, id: ItemId) -> bool {
    let item = subject.names.item(id);
    let ItemKind::Fn(Function { body: Some(body), .. }) = item.kind else { return false };
    let [Stmt::Expr(Expr::Struct(literal), None)] = &body.stmts[..] else { return false };
    let resolves_to = |expr: &Expr, wanted: &str| matches!(expr, Expr::Path(it) if subject.names.resolve(item.scope, &it.path, Namespace::Value) == Ok(Res::External(wanted.into())));
    let is_copied = |value: &syn::FieldValue| {
        let is_own = |expr: &Expr| {
            matches!(expr, Expr::Field(it) if member_name(&it.member) == member_name(&value.member)
                && matches!(&*it.base, Expr::Path(base) if base.path.is_ident("self")))
        };
        match &value.expr {
            Expr::MethodCall(call) => {
                call.method == "clone"
                    && is_own(&call.receiver)
                    && !super::shadowing::has_rival(subject, item.scope, "clone")
            }
            Expr::Call(call) => {
                resolves_to(&call.func, "std::sync::Arc::clone")
                    && matches!(call.args.first(), Some(Expr::Reference(it)) if is_own(&it.expr))
            }
            other => is_own(other) || resolves_to(other, PHANTOM),
        }
    };
    item.name == "clone"
        && !subject.is_handle()
        && subject.owner(id) == Some(subject.verified.object)
        && item.parent.and_then(|block| subject.external_trait(block)).as_deref() == Some("std::clone::Clone")
        && fields_are_shared(subject)
        && literal.rest.is_none()
        && literal.fields.iter().all(is_copied)
}
