//! What a path means in an expression or a pattern.

use super::Checker;
use crate::defs::{Base, Resolved, path_advice, written_arguments};
use crate::names::{ItemKind, Namespace};
use crate::source::name_of;
use crate::ty::{DefId, Head, Ty};
use crate::typed::{Expr, ExprKind};
use vislin_model::Span;

impl Checker<'_, '_> {
    pub(super) fn path_expr(&mut self, qself: Option<&syn::QSelf>, path: &syn::Path, span: Span) -> Expr {
        if let (None, Some(name)) = (qself, path.get_ident().map(name_of)) {
            if let Some(var) = self.scope.find(&name) {
                return self.node(ExprKind::Variable(var), self.type_of_variable(var), span);
            }
            if let Some(word) = self.clause_word(&name, span) {
                return word;
            }
        }
        self.item_path(qself, path, span)
    }

    /// A path that is not a variable.
    pub(super) fn item_path(&mut self, qself: Option<&syn::QSelf>, path: &syn::Path, span: Span) -> Expr {
        let Some(last) = path.segments.last() else { return self.failed(span) };
        if let Some(qself) = qself {
            return self.qualified_path(qself, path, last, span);
        }
        let resolved = match self.defs.resolve(self.site, path, Namespace::Value) {
            Ok(resolved) => resolved,
            Err(error) => return self.report(error),
        };
        let kind =
            if let Base::Def(def) = resolved.base { Some((def, self.defs.item(def).kind)) } else { None };
        match (&resolved.base, kind, &resolved.rest[..]) {
            (Base::Unknown(full), ..) => {
                self.unsupported(span, &format!("the function `{full}`"), path_advice(full, false))
            }
            (_, Some((def, ItemKind::Fn(_) | ItemKind::Const(..))), []) => {
                self.item(def, Vec::new(), last, span)
            }
            (_, Some((_, ItemKind::Static(_))), _) => {
                self.unsupported(span, "a `static`", "make it a field of the object")
            }
            (_, Some((_, ItemKind::Opaque)), _) => self.unsupported(
                span,
                "a function with no body",
                "call one that is written out in this crate",
            ),
            (_, Some((def, ItemKind::Trait(_))), [name]) => {
                let (own, written) = (self.fresh(), path.segments.iter().rev().nth(1));
                let written = written.map(|it| written_arguments(&it.arguments)).unwrap_or_default();
                let args = self.reading(|reader| reader.arguments(def, vec![own], &written, false, path));
                self.trait_item(def, args, name, last, span)
            }
            (Base::Generic(_), _, []) => {
                let argument = self.reading(|reader| reader.path_type(&resolved, 0, path, false));
                let argument = self.accept(&argument);
                let argument = self.intern(argument, span);
                self.node(ExprKind::ConstParam(argument), Ty::usize(), span)
            }
            _ => match (self.owner_and_variant(&resolved, path), resolved.rest.last()) {
                ((ty, Some(variant)), _) => self.constructor(&ty, variant, span),
                ((ty, None), Some(name)) => self.associated_item(&ty, name, last, span),
                ((ty, None), None) if ty.head == Head::Error => self.failed(span),
                _ => self.error(span, "this type is not a struct", "name one of its variants or functions"),
            },
        }
    }

    /// `<T>::name` or `<T as Trait>::name`
    fn qualified_path(
        &mut self,
        qself: &syn::QSelf,
        path: &syn::Path,
        last: &syn::PathSegment,
        span: Span,
    ) -> Expr {
        let (owner, name) = (self.written_type(&qself.ty), name_of(&last.ident));
        if path.segments.len() == 1 {
            return match self.variant_of(&owner, &name) {
                Some(variant) => self.constructor(&owner, variant, span),
                None => self.associated_item(&owner, &name, last, span),
            };
        }
        let segments = path.segments.iter().take(qself.position).cloned().collect();
        let written = syn::Path { leading_colon: path.leading_colon, segments };
        match self.reading(|reader| reader.trait_ref(&owner, &written)) {
            Some(holds) if path.segments.len() == qself.position + 1 => {
                self.trait_item(holds.def, holds.args.to_vec(), &name, last, span)
            }
            _ => self.unsupported(span, "this path", "see docs/subset.md for the supported traits"),
        }
    }

    fn trait_item(
        &mut self,
        def: DefId,
        args: Vec<Ty>,
        name: &str,
        last: &syn::PathSegment,
        span: Span,
    ) -> Expr {
        match self.defs.child(def, name).filter(|&item| self.can_call(item)) {
            Some(item) => {
                self.refuse_spending(item, span);
                self.item(item, args, last, span)
            }
            None => self.unsupported(
                span,
                &format!("the function `{}::{name}`", self.defs.name(def)),
                path_advice("", false),
            ),
        }
    }

    /// The type in `path`, and the struct or the variant that it names, if it does.
    fn owner_and_variant(&mut self, resolved: &Resolved, path: &syn::Path) -> (Ty, Option<usize>) {
        let ty = self
            .reading(|reader| reader.path_type(resolved, resolved.rest.len().saturating_sub(1), path, false));
        let ty = self.accept(&ty);
        let ty = self.shallow(&ty);
        let (Some(name), Some(last)) = (resolved.rest.last(), path.segments.last()) else {
            let is_struct = matches!(ty.head, Head::Adt(def) if !self.defs.adt(def).is_enum);
            return (ty, is_struct.then_some(0));
        };
        let variant = self.variant_of(&ty, name);
        // `None::<T>`
        if let (Some(_), Head::Adt(def), false) = (variant, ty.head, last.arguments.is_none()) {
            let args = self.reading(|reader| {
                reader.arguments(def, Vec::new(), &written_arguments(&last.arguments), true, path)
            });
            let written = self.accept(&ty.head.of(args));
            self.unify(&written, &ty, self.span(path));
        }
        (ty, variant)
    }

    fn variant_of(&self, ty: &Ty, name: &str) -> Option<usize> {
        let Head::Adt(def) = self.shallow(ty).head else { return None };
        self.defs.adt(def).variant_named(name)
    }

    /// The type and the variant that a struct literal or a pattern names. None if that is an error.
    pub(super) fn struct_path(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
    ) -> Option<(Ty, usize)> {
        let span = self.span(path);
        let resolved =
            self.defs.resolve(self.site, path, Namespace::Type).map_err(|error| self.report(error)).ok()?;
        let (ty, variant) = self.owner_and_variant(&resolved, path);
        let variant = variant.filter(|_| qself.is_none());
        if variant.is_none() && ty.head != Head::Error {
            self.error(span, "this is not a struct or a variant", self.doubt());
        }
        if let Head::Adt(def) = ty.head {
            self.solver.require_bounds(def, &ty.args);
        }
        Some((ty, variant?))
    }

    fn constructor(&mut self, ty: &Ty, variant: usize, span: Span) -> Expr {
        let Head::Adt(def) = ty.head else { return self.failed(span) };
        let adt = self.defs.adt(def);
        self.solver.require_bounds(def, &ty.args);
        match &adt.variants[variant] {
            it if it.is_callable => {
                self.node(ExprKind::Item, Head::Constructor(def, variant).with(&ty.args), span)
            }
            it if it.fields.is_empty() => self.construct(ty.clone(), variant, Vec::new(), span),
            it => self.error(span, format!("`{}` needs its fields", it.name), self.doubt()),
        }
    }

    /// A function or a constant. `args` are those of its impl or trait, and `segment` may give its own.
    pub(super) fn item(&mut self, def: DefId, args: Vec<Ty>, segment: &syn::PathSegment, span: Span) -> Expr {
        let written = written_arguments(&segment.arguments);
        let args = self.reading(|reader| reader.arguments(def, args, &written, false, segment));
        self.instance(def, &args, span)
    }

    /// A function or a constant, with all its generic arguments.
    pub(super) fn instance(&mut self, def: DefId, args: &[Ty], span: Span) -> Expr {
        self.solver.at = span;
        let ty = self.accept(&Head::Function(def).with(args));
        self.solver.require_bounds(def, &ty.args);
        if matches!(self.defs.item(def).kind, ItemKind::Fn(_)) {
            return self.node(ExprKind::Item, ty, span);
        }
        let value = self.accept(&self.defs.signature(def).output.substitute(&ty.args));
        let constant = self.intern(ty, span);
        self.node(ExprKind::Constant(constant), value, span)
    }
}
