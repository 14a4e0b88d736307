//! From the syntax of a type to a [`Ty`].

use super::prelude::*;
use super::{Fragment, Frame};
use crate::library::library_type;
use crate::limits;
use crate::names::{Annotation, ItemId, ItemKind, Namespace, Res};
use crate::ty::{Adt, Variant};

/// A type or const parameter.
pub struct Parameter<'s> {
    pub name: String,
    pub is_const: bool,
    default: Option<&'s syn::Type>,
}

pub fn parameters(generics: &syn::Generics) -> Vec<Parameter<'_>> {
    let parameters = generics.params.iter().filter_map(|parameter| match parameter {
        syn::GenericParam::Lifetime(_) => None,
        syn::GenericParam::Type(it) => Some((&it.ident, false, it.default.as_ref())),
        syn::GenericParam::Const(it) => Some((&it.ident, true, None)),
    });
    parameters.map(|(name, is_const, default)| Parameter { name: name_of(name), is_const, default }).collect()
}

/// The arguments between `<` and `>`, less lifetimes.
pub fn written_arguments(arguments: &syn::PathArguments) -> Vec<&syn::GenericArgument> {
    let syn::PathArguments::AngleBracketed(list) = arguments else { return Vec::new() };
    list.args.iter().filter(|argument| !matches!(argument, syn::GenericArgument::Lifetime(_))).collect()
}

impl Lowerer<'_> {
    pub fn resolve_type(&mut self, ty: &syn::Type) -> Lowering<Ty> {
        self.spend()?;
        self.at(self.span(ty), |this| this.nested(|this| this.resolve_type_here(ty)))
    }

    /// Runs `work` one level deeper in calls or in types.
    pub(super) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Lowering<T>) -> Lowering<T> {
        if self.depth >= limits::INLINING {
            return self.refuse(format!("this nests more than {} deep", limits::INLINING), "flatten it");
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    fn resolve_type_here(&mut self, ty: &syn::Type) -> Lowering<Ty> {
        use syn::Type as T;
        Ok(match ty {
            T::Paren(syn::TypeParen { elem, .. }) | T::Group(syn::TypeGroup { elem, .. }) => {
                self.resolve_type(elem)?
            }
            T::Infer(_) => self.fresh(),
            T::Never(_) => Head::Never.into(),
            T::Tuple(tuple) => Head::Tuple.of(self.resolve_types(&tuple.elems)?),
            T::Slice(slice) => Head::Seq(SeqKind::Slice).of([self.resolve_type(&slice.elem)?]),
            T::Array(array) => {
                Head::Array.of([self.resolve_type(&array.elem)?, self.const_argument(&array.len)?])
            }
            T::Reference(reference) => {
                let head = if reference.mutability.is_some() { Head::RefMut } else { Head::Ref };
                head.of([self.resolve_type(&reference.elem)?, self.fresh()])
            }
            T::Ptr(pointer) if pointer.mutability.is_none() => {
                Head::RawPtr.of([self.resolve_type(&pointer.elem)?])
            }
            T::Ptr(_) => return self.unsupported("`*mut`", "use `crossbeam_epoch::Atomic` and `Shared`"),
            // Each call is inlined, so these stand for the one type that reaches them.
            T::ImplTrait(syn::TypeImplTrait { bounds, .. })
            | T::TraitObject(syn::TypeTraitObject { bounds, .. }) => {
                let ty = self.fresh();
                self.note_bounds(&ty, bounds)?;
                ty
            }
            T::Path(syn::TypePath { qself: None, path }) => {
                match self.names.resolve(self.frame.scope, path, Namespace::Type)? {
                    Res::Item(_, rest) | Res::Generic(_, rest) | Res::SelfType(_, rest)
                        if !rest.is_empty() =>
                    {
                        return self.unsupported("an associated type", "write the type itself");
                    }
                    res => self.named_type(&res, path.segments.last().map(|last| &last.arguments), true)?,
                }
            }
            T::BareFn(_) => return self.unsupported("a function pointer", "take an `impl Fn`"),
            _ => return self.unsupported("this kind of type", "see docs/subset.md for the supported forms"),
        })
    }

    pub fn resolve_types<'t>(&mut self, types: impl IntoIterator<Item = &'t syn::Type>) -> Lowering<Vec<Ty>> {
        types.into_iter().map(|ty| self.resolve_type(ty)).collect()
    }

    /// The type that `res` starts with. Arguments that are left out are inferred, unless they
    /// have defaults and `use_defaults` is set.
    pub(super) fn named_type(
        &mut self,
        res: &Res,
        arguments: Option<&syn::PathArguments>,
        use_defaults: bool,
    ) -> Lowering<Ty> {
        let written = arguments.map(written_arguments).unwrap_or_default();
        let id = match res {
            Res::SelfType(..) => return self.frame.self_ty.clone().ok_or(Refusal::Unknown(self.at)),
            Res::Generic(name, _) => return self.generic(name),
            Res::External(path) if path == "std::marker::PhantomData" => return Ok(Ty::unit()),
            Res::External(path) => {
                let arguments = self.type_arguments(&written)?;
                return library_type(self, path, arguments);
            }
            Res::Item(id, _) => *id,
        };
        let item = self.names.item(id);
        let generics = match item.kind {
            ItemKind::Struct(it) => &it.generics,
            ItemKind::Enum(it) => &it.generics,
            ItemKind::Alias(generics, _) => generics,
            ItemKind::Union(_) => return self.unsupported("a `union`", "use an enum"),
            _ => return self.unsupported(&format!("`{}` as a type", item.name), "name a struct or an enum"),
        };
        self.tally.items.insert(id);
        let mut frame = Frame { call: self.frame.call, ..Frame::new(item.scope) };
        for (position, parameter) in parameters(generics).into_iter().enumerate() {
            let argument = match (written.get(position), parameter.default) {
                (Some(argument), _) => self.generic_argument(argument, parameter.is_const)?,
                (None, Some(default)) if use_defaults => {
                    self.in_frame(frame.clone(), |this| this.resolve_type(default))?
                }
                (None, _) => self.fresh(),
            };
            frame.generics.push((parameter.name, argument));
        }
        if let ItemKind::Alias(_, aliased) = item.kind {
            frame.call = Some(self.written_site(self.at));
            return self.in_frame(frame, |this| this.resolve_type(aliased));
        }
        self.define(id, generics)?;
        Ok(Head::Adt(id).of(frame.generics.into_iter().map(|(_, ty)| ty)))
    }

    pub(super) fn generic(&self, name: &str) -> Lowering<Ty> {
        let found = self.frame.generics.iter().rev().find(|(known, _)| known == name);
        found.map(|(_, ty)| ty.clone()).ok_or(Refusal::Unknown(self.at))
    }

    pub(super) fn type_arguments(&mut self, written: &[&syn::GenericArgument]) -> Lowering<Vec<Ty>> {
        written.iter().map(|argument| self.generic_argument(argument, false)).collect()
    }

    pub(super) fn generic_argument(
        &mut self,
        argument: &syn::GenericArgument,
        is_const: bool,
    ) -> Lowering<Ty> {
        match argument {
            // syn cannot tell a constant's name from a type's.
            syn::GenericArgument::Type(syn::Type::Path(syn::TypePath { qself, path })) if is_const => {
                let path = syn::ExprPath { attrs: Vec::new(), qself: qself.clone(), path: path.clone() };
                self.const_argument(&syn::Expr::Path(path))
            }
            syn::GenericArgument::Type(ty) => self.resolve_type(ty),
            syn::GenericArgument::Const(value) => self.const_argument(value),
            _ => self.unsupported("this generic argument", "pass a type or a constant"),
        }
    }

    /// Every const parameter is taken to be a `usize`.
    pub fn require_usizes<'p>(
        &mut self,
        parameters: impl Iterator<Item = &'p syn::ConstParam>,
    ) -> Lowering<()> {
        for parameter in parameters {
            if self.resolve_type(&parameter.ty)? != Ty::usize() {
                return self.at(self.span(parameter), |this| {
                    this.unsupported("a const parameter that is not a `usize`", "use a `usize`")
                });
            }
        }
        Ok(())
    }

    /// An array's length, or the argument of a const parameter.
    pub(super) fn const_argument(&mut self, expr: &syn::Expr) -> Lowering<Ty> {
        match expr {
            syn::Expr::Infer(_) => Ok(self.fresh()),
            syn::Expr::Path(path)
                if let Ok(Res::Generic(name, _)) =
                    self.names.resolve(self.frame.scope, &path.path, Namespace::Value) =>
            {
                self.generic(&name)
            }
            _ => Ok(Head::Const(self.constant(expr, &Ty::usize())?).into()),
        }
    }

    fn constant(&mut self, expr: &syn::Expr, ty: &Ty) -> Lowering<i128> {
        let frame = Frame { variables: Default::default(), in_clause: false, ..self.frame.clone() };
        let measured = |part: &Expr| (part.op == Op::Len).then(|| terms::length(&part.args[0]));
        let value = match self.in_frame(frame, |this| this.formula(|this| this.expr_as(expr, ty)))? {
            Fragment::Pure(value, checks) => {
                let mut conditions = checks.iter().flat_map(|check| check.kind.reads());
                let holds = conditions.all(|it| it.replace(&measured).simplified().as_bool() == Some(true));
                value.expr.replace(&measured).simplified().as_int().filter(|_| holds)
            }
            Fragment::Impure(_) => None,
        };
        value.ok_or_else(|| {
            Diagnostic::new(self.span(expr), "cannot work out this constant", "write it as a number").into()
        })
    }

    /// Reads the definition of a struct or an enum, unless that has been done.
    pub fn define(&mut self, id: ItemId, generics: &syn::Generics) -> Lowering<()> {
        if self.types.adts.contains_key(&id) {
            return Ok(());
        }
        let before = self.types.adts.clone();
        // A node's fields mention the node.
        self.types.adts.insert(id, Rc::default());
        let (item, parameters) = (self.names.item(id), parameters(generics));
        let own = Head::Adt(id).of((0..parameters.len()).map(|position| Head::Param(position).into()));
        let mut frame = Frame { self_ty: Some(own.clone()), ..Frame::new(item.scope) };
        frame.generics = parameters.iter().map(|it| it.name.clone()).zip(own.args.iter().cloned()).collect();

        let is_state = id == self.subject.item || self.spec_impls(id).next().is_some();
        let consts = parameters.iter().zip(0..).filter(|(it, _)| is_state && it.is_const);
        let defined = self.in_frame(frame, |this| this.variants_of(item.kind)).and_then(|variants| {
            let adt = Adt {
                name: item.name.as_str().into(),
                is_enum: matches!(item.kind, ItemKind::Enum(_)),
                variants,
                consts: consts.map(|(it, position)| (it.name.as_str().into(), position)).collect(),
                derives: self
                    .names
                    .derives(item.scope, item.attrs)
                    .into_iter()
                    .filter_map(|it| it.1)
                    .collect(),
            };
            self.types.adts.insert(id, Rc::new(adt));
            self.at(item.span, |this| this.check_depth(&own))
        });
        defined.inspect_err(|_| self.types.adts = before)
    }

    fn variants_of(&mut self, kind: ItemKind) -> Lowering<Vec<Variant>> {
        let written = match kind {
            ItemKind::Struct(it) => vec![(&it.ident, &it.fields)],
            ItemKind::Enum(it) => {
                it.variants.iter().map(|variant| (&variant.ident, &variant.fields)).collect()
            }
            _ => Vec::new(),
        };
        if written.is_empty() {
            return self.unsupported("an enum with no variants", "use `()`");
        }
        let mut variants = Vec::new();
        for (name, fields) in written {
            let names = fields.members().map(|member| Name::from(super::aggregates::member_name(&member)));
            let types = self.resolve_types(fields.iter().map(|field| &field.ty))?;
            variants.push(Variant { name: name_of(name).into(), fields: names.zip(types).collect() });
        }
        Ok(variants)
    }

    /// The `#[spec]` impls of a type.
    pub fn spec_impls(&self, ty: ItemId) -> impl Iterator<Item = ItemId> + use<'_> {
        let names = self.names;
        names.impls_of(ty).iter().copied().filter(move |&block| {
            let block = names.item(block);
            names.annotations(block.scope, block.attrs).any(|(kind, _)| kind == Annotation::Spec)
        })
    }

    /// The impl for `ty` of the trait with this canonical path, if it is written by hand.
    pub fn trait_impl(&self, ty: ItemId, path: &str) -> Option<ItemId> {
        self.names.impls_of(ty).iter().copied().find(|&block| {
            let resolve = |name| self.names.resolve(self.names.item(block).scope, name, Namespace::Type);
            matches!(self.names.trait_of(block).map(resolve), Some(Ok(Res::External(found))) if found == path)
        })
    }

    /// Keeps what `Fn(A) -> R` and `Iterator<Item = R>` say, since it may decide a literal's type.
    pub(super) fn note_bounds<'b>(
        &mut self,
        ty: &Ty,
        bounds: impl IntoIterator<Item = &'b syn::TypeParamBound>,
    ) -> Lowering<()> {
        for bound in bounds {
            let syn::TypeParamBound::Trait(bound) = bound else { continue };
            let Some(arguments) = bound.path.segments.last().map(|last| &last.arguments) else { continue };
            let signature = match (arguments, &written_arguments(arguments)[..]) {
                (syn::PathArguments::Parenthesized(it), _) => {
                    (self.resolve_types(&it.inputs)?, self.result_type(&it.output)?)
                }
                (_, [syn::GenericArgument::AssocType(it)]) if it.ident == "Item" => {
                    (Vec::new(), self.resolve_type(&it.ty)?)
                }
                _ => continue,
            };
            self.signatures.push((ty.clone(), signature.0, signature.1));
        }
        Ok(())
    }

    /// The parameters and the result that a bound gives to the closure or iterator of type `ty`.
    pub fn bounded(&self, ty: &Ty) -> Option<(Vec<Ty>, Ty)> {
        let found =
            self.signatures.iter().rev().find(|(known, ..)| self.types.head(known) == self.types.head(ty));
        found.map(|(_, parameters, result)| (parameters.clone(), result.clone()))
    }

    pub fn result_type(&mut self, output: &syn::ReturnType) -> Lowering<Ty> {
        match output {
            syn::ReturnType::Default => Ok(Ty::unit()),
            syn::ReturnType::Type(_, ty) => self.resolve_type(ty),
        }
    }

    /// `value as` an integer of this range, for an enum with no fields.
    pub fn discriminant(
        &mut self,
        id: ItemId,
        value: &Value,
        range: vislin_model::IntType,
    ) -> Lowering<Expr> {
        let item = self.names.item(id);
        let ItemKind::Enum(definition) = item.kind else { return Err(Refusal::Unknown(self.at)) };
        let (mut number, mut result) = (-1, None);
        for (index, variant) in definition.variants.iter().enumerate() {
            if !variant.fields.is_empty() {
                return self.unsupported("a cast of an enum that has fields", "use a `match`");
            }
            number = match &variant.discriminant {
                Some((_, written)) => self.in_frame(Frame::new(item.scope), |this| {
                    let mut reprs = item.attrs.iter().filter(|attr| attr.path().is_ident("repr"));
                    let int =
                        reprs.find_map(|attr| Int::named(&attr.parse_args::<syn::Ident>().ok()?.to_string()));
                    this.constant(written, &int.unwrap_or(Int::ISIZE).into())
                })?,
                None => number + 1,
            };
            let own = Expr::int(range.wrap(number));
            let chosen = |rest| terms::choose(value.expr.clone().is_variant(index), &own, &rest);
            result = Some(result.map_or(own.clone(), chosen));
        }
        result.ok_or(Refusal::Unknown(self.at))
    }
}
