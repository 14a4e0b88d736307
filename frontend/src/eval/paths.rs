//! What a path means in an expression or a pattern.

use super::Callee;
use super::prelude::*;
use super::types::written_arguments;
use crate::library::{SIZE_OF, is_library_type, memory_order};
use crate::names::{ItemId, ItemKind, Namespace, Res};

pub enum Meaning {
    Value(Value),
    /// A struct, which is variant 0 of its type, or a variant of an enum.
    Constructor(Ty, usize),
    Function(Callee),
}

impl Lowerer<'_> {
    pub(super) fn path_expr(&mut self, path: &syn::ExprPath) -> Lowering<Place> {
        if let (None, Some(name)) = (&path.qself, path.path.get_ident().map(name_of)) {
            if let Some(variable) = self.variable(&name) {
                return Ok(variable);
            }
            if let Some(place) = self.clause_word(&name)? {
                return Ok(place);
            }
        }
        let value = match self.meaning(path.qself.as_ref(), &path.path)? {
            Meaning::Value(value) => self.settle(value)?,
            Meaning::Constructor(ty, variant) if self.variant(&ty, variant)?.fields.is_empty() => {
                self.build(&ty, variant, Vec::new())?
            }
            Meaning::Constructor(ty, variant) => {
                self.make_static(Static::Function(Callee::Constructor(ty, variant)))
            }
            Meaning::Function(callee) => self.make_static(Static::Function(callee)),
        };
        Ok(value.into())
    }

    pub(super) fn meaning(&mut self, qself: Option<&syn::QSelf>, path: &syn::Path) -> Lowering<Meaning> {
        let Some(last) = path.segments.last() else { return Err(Refusal::Unknown(self.at)) };
        if let Some(qself) = qself {
            if path.segments.len() != 1 {
                return self.unsupported("`<T as Trait>::`", "call it as a method, or as `T::name`");
            }
            let ty = self.resolve_type(&qself.ty)?;
            return self.member(ty, &name_of(&last.ident), last);
        }
        let res = self.names.resolve(self.frame.scope, path, Namespace::Value)?;
        match &res {
            Res::Generic(name, rest) if rest.is_empty() => {
                let argument = self.generic(name)?;
                Ok(Meaning::Value(Value::usize(self.const_value(&argument)?)))
            }
            Res::Item(id, rest) if rest.is_empty() => match self.names.item(*id).kind {
                ItemKind::Fn(_) | ItemKind::Const(..) => self.item_meaning(*id, None, last),
                ItemKind::Static(_) => {
                    self.unsupported("a `static`", "make it a field of the object, or a `const`")
                }
                _ => self.type_member(&res, path),
            },
            Res::External(full) => match full.rsplit_once("::") {
                Some(("std::sync::atomic::Ordering", name)) => memory_order(self, name).map(Meaning::Value),
                Some(("std::marker", "PhantomData")) => Ok(Meaning::Value(Value::unit())),
                Some(("std::mem", "size_of")) => {
                    let types = self.type_arguments(&written_arguments(&last.arguments))?;
                    let ty = types.first().ok_or(Refusal::Unknown(self.at))?;
                    Ok(Meaning::Function(Callee::Associated(ty.clone(), SIZE_OF.to_owned())))
                }
                Some((owner, _)) if is_library_type(owner) => self.type_member(&res, path),
                _ => self.refuse_turbofish(last).map(|()| Meaning::Function(Callee::Library(full.clone()))),
            },
            _ => self.type_member(&res, path),
        }
    }

    /// A struct itself, or something inside a type.
    fn type_member(&mut self, res: &Res, path: &syn::Path) -> Lowering<Meaning> {
        let (owner, name) = match res {
            Res::External(full) if let Some((owner, name)) = full.rsplit_once("::") => {
                (Res::External(owner.to_owned()), Some(name))
            }
            Res::Item(_, rest) | Res::SelfType(_, rest) | Res::Generic(_, rest) if rest.len() <= 1 => {
                (res.clone(), rest.first().map(String::as_str))
            }
            _ => return self.unsupported("this path", "name a struct, a variant or a function of a type"),
        };
        let mut segments = path.segments.iter().rev();
        let Some(last) = segments.next() else { return Err(Refusal::Unknown(self.at)) };
        let Some(name) = name else {
            let ty = self.named_type(&owner, Some(&last.arguments), false)?;
            return match self.types.adt(&ty) {
                Some(adt) if !adt.is_enum => Ok(Meaning::Constructor(ty, 0)),
                _ => self.refuse("this type is not a struct", "name one of its variants or functions"),
            };
        };
        let ty = self.named_type(&owner, segments.next().map(|segment| &segment.arguments), false)?;
        let meaning = self.member(ty.clone(), name, last)?;
        if matches!(meaning, Meaning::Constructor(..)) && !last.arguments.is_none() {
            // `None::<T>`
            let written = self.named_type(&owner, Some(&last.arguments), false)?;
            self.unify(&written, &ty)?;
        }
        Ok(meaning)
    }

    /// `ty::name`
    fn member(&mut self, ty: Ty, name: &str, segment: &syn::PathSegment) -> Lowering<Meaning> {
        let ty = self.known(&ty)?;
        let variant = self.types.variants(&ty).iter().position(|variant| &*variant.name == name);
        if let (true, Some(variant)) = (self.types.is_enum(&ty), variant) {
            return Ok(Meaning::Constructor(ty, variant));
        }
        if let Some(item) = self.inherent_item(&ty, name)? {
            return self.item_meaning(item, Some(ty), segment);
        }
        self.refuse_turbofish(segment)?;
        Ok(match (name, self.int_range(&ty).bounds()) {
            ("MIN", Some((min, _))) => Meaning::Value(Value::new(Expr::int(min), ty)),
            ("MAX", Some((_, max))) => Meaning::Value(Value::new(Expr::int(max), ty)),
            ("BITS", Some((min, max))) => {
                Meaning::Value(Value::new(Expr::int((max - min + 1).ilog2().into()), Int::U32))
            }
            _ => Meaning::Function(Callee::Associated(ty, name.to_owned())),
        })
    }

    pub(super) fn inherent_item(&self, ty: &Ty, name: &str) -> Lowering<Option<ItemId>> {
        let Head::Adt(owner) = self.types.head(ty) else { return Ok(None) };
        let mut found = self.names.inherent_items(owner).filter(|&item| self.names.item(item).name == name);
        match (found.next(), found.next()) {
            (first, None) => Ok(first),
            _ => self.refuse(
                format!("`{name}` is defined more than once for this type"),
                "give each its own name",
            ),
        }
    }

    fn item_meaning(
        &mut self,
        item: ItemId,
        owner: Option<Ty>,
        segment: &syn::PathSegment,
    ) -> Lowering<Meaning> {
        if let ItemKind::Const(ty, value) = self.names.item(item).kind {
            return self.inline_constant(item, owner, ty, value).map(Meaning::Value);
        }
        let generics = self.function_arguments(item, &written_arguments(&segment.arguments))?;
        Ok(Meaning::Function(Callee::Local { item, owner, generics }))
    }

    fn refuse_turbofish(&self, segment: &syn::PathSegment) -> Lowering<()> {
        if segment.arguments.is_none() {
            return Ok(());
        }
        self.unsupported(&format!("`{}::<..>`", segment.ident), "write the type on a `let`")
    }

    /// The type and the variant that a struct literal or a pattern names.
    pub(super) fn struct_path(
        &mut self,
        qself: Option<&syn::QSelf>,
        path: &syn::Path,
    ) -> Lowering<(Ty, usize)> {
        let res = self.names.resolve(self.frame.scope, path, Namespace::Type)?;
        let meaning = match &res {
            _ if qself.is_some() => None,
            Res::External(full) if full == "crossbeam_epoch::CompareExchangeError" => {
                Some(Meaning::Constructor(self.named_type(&res, None, false)?, 0))
            }
            _ => Some(self.type_member(&res, path)?),
        };
        match meaning {
            Some(Meaning::Constructor(ty, variant)) => Ok((ty, variant)),
            _ => self.refuse("this is not a struct or a variant", "check that this compiles"),
        }
    }

    /// Whether calling `expr` builds a tuple struct or a tuple variant.
    pub(super) fn is_constructor(&self, expr: &syn::Expr) -> bool {
        let syn::Expr::Path(path) = expr else { return false };
        let is_function = |owner: ItemId, name: &str| {
            self.names.inherent_items(owner).any(|it| self.names.item(it).name == name)
        };
        match self.names.resolve(self.frame.scope, &path.path, Namespace::Value) {
            Ok(Res::External(full)) => {
                full.rsplit("::").next().is_some_and(|it| matches!(it, "Some" | "Ok" | "Err"))
            }
            Ok(Res::Item(id, rest)) if !rest.is_empty() => !is_function(id, &rest[0]),
            Ok(Res::Item(id, _)) => !matches!(self.names.item(id).kind, ItemKind::Fn(_)),
            Ok(Res::SelfType(_, rest)) => {
                match (self.frame.self_ty.as_ref().map(|ty| self.types.head(ty)), &rest[..]) {
                    (Some(Head::Adt(owner)), [name]) => !is_function(owner, name),
                    _ => true,
                }
            }
            _ => false,
        }
    }
}
