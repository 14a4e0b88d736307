//! Building tuples, structs, enums and arrays, and taking them apart.

use super::prelude::*;
use crate::ty::Variant;

impl Lowerer<'_> {
    /// A struct or a tuple is variant 0 of its type.
    pub fn build(&mut self, ty: &Ty, variant: usize, values: Vec<Value>) -> Lowering<Value> {
        let definition = self.variant(ty, variant)?;
        if definition.fields.len() != values.len() {
            return self.wrong_arity(&definition.name, definition.fields.len());
        }
        self.refuse_drop_impl(ty)?;
        let mut fields = Vec::new();
        for (value, (_, field_ty)) in values.into_iter().zip(&definition.fields) {
            let value = self.coerce(value, field_ty)?;
            self.disown(&value);
            fields.push(value.expr);
        }
        let ty = self.types.resolve(ty);
        for (_, position) in self.types.adt(&ty).iter().flat_map(|adt| &adt.consts) {
            fields.push(self.const_value(&ty.arg(*position))?);
        }
        let op = if self.types.is_enum(&ty) { Op::Variant(variant) } else { Op::Record };
        let expr = match ty.head {
            _ if self.types.is_nullable(&ty) => fields.pop().unwrap_or_else(Expr::null),
            Head::Entry => return self.unsupported("building an `Entry`", "get it from `entry`"),
            _ => Expr::new(op, fields, self.types.layout(&ty)),
        };
        let value = Value::new(expr, ty);
        if self.types.holds_guard(&value.ty) { self.own(value) } else { Ok(value) }
    }

    /// A `Drop` that runs in the middle of a method could make accesses that the proof does not see.
    fn refuse_drop_impl(&self, ty: &Ty) -> Lowering<()> {
        let head = self.types.head(ty);
        let is_exempt =
            [&self.object, &self.spec].into_iter().chain(&self.node).any(|ty| self.types.head(ty) == head);
        match head {
            Head::Adt(item) if !is_exempt && self.trait_impl(item, "std::ops::Drop").is_some() => self
                .unsupported(
                    &format!("building `{}`, which has a `Drop` impl,", self.types.show(ty)),
                    "call the code of `drop` where it should run; only the object may have one",
                ),
            _ => Ok(()),
        }
    }

    pub fn variant(&self, ty: &Ty, index: usize) -> Lowering<Variant> {
        self.types.variants(ty).into_iter().nth(index).ok_or(Refusal::Unknown(self.at))
    }

    pub fn tuple(&mut self, values: Vec<Value>) -> Lowering<Value> {
        self.build(&Head::Tuple.of(values.iter().map(|value| value.ty.clone())), 0, values)
    }

    pub fn some(&mut self, value: Value) -> Lowering<Value> {
        self.build(&Head::Option.of([value.ty.clone()]), 1, vec![value])
    }

    pub fn none(&mut self, some: Ty) -> Lowering<Value> {
        self.build(&Head::Option.of([some]), 0, Vec::new())
    }

    /// `condition.then_some(value)`, for a value with no guard in it.
    pub fn some_if(&mut self, condition: Expr, value: Value) -> Lowering<Value> {
        let (none, some) = (self.none(value.ty.clone())?, self.some(value)?);
        self.settle(Value::new(terms::choose(condition, &some.expr, &none.expr), some.ty))
    }

    /// `if condition { Ok(ok) } else { Err(err) }`, for values with no guard in them.
    pub fn ok_if(&mut self, condition: Expr, ok: Value, err: Value) -> Lowering<Value> {
        let ty = Head::Result.of([ok.ty.clone(), err.ty.clone()]);
        let (ok, err) = (self.build(&ty, 0, vec![ok])?, self.build(&ty, 1, vec![err])?);
        self.settle(Value::new(terms::choose(condition, &ok.expr, &err.expr), ty))
    }

    pub fn is_variant(&mut self, place: &Place, variant: usize) -> Lowering<Expr> {
        let is_second = match self.types.head(&place.ty) {
            _ if !self.types.is_enum(&place.ty) => return Ok(Expr::bool(true)),
            _ if self.types.is_nullable(&place.ty) => place.expr.clone().is_null().negated(),
            Head::Entry => self.entry(place)?.is_occupied(),
            _ => return Ok(place.expr.clone().is_variant(variant).simplified()),
        };
        Ok(if variant == 1 { is_second } else { is_second.negated().simplified() })
    }

    /// A field of a struct or a tuple, or of an enum that is known to be this variant.
    pub fn field_of(&self, place: &Place, variant: usize, field: usize) -> Place {
        let ty = self.variant(&place.ty, variant).ok().and_then(|it| it.fields.into_iter().nth(field));
        let expr = if self.types.is_nullable(&place.ty) || self.types.head(&place.ty) == Head::Entry {
            place.expr.clone()
        } else if self.types.is_enum(&place.ty) {
            terms::payload(&place.expr, variant, field)
        } else {
            terms::field(&place.expr, field)
        };
        place.part(expr, ty.map_or_else(|| Head::Error.into(), |(_, ty)| ty))
    }

    /// `base.name`
    pub fn field(&mut self, base: Place, name: &str) -> Lowering<Place> {
        let mut place = base.clone();
        loop {
            let ty = self.known(&place.ty)?;
            let found = self.types.variants(&ty).first().and_then(|variant| variant.position(name));
            match found {
                Some(index) if !self.types.is_enum(&ty) => return Ok(self.field_of(&place, 0, index)),
                _ if ty.head == Head::Operation => return Ok(self.operation_argument(&place, name)?.into()),
                _ => {}
            }
            let Some(inner) = self.deref(&place)? else {
                let help = match ty.head {
                    Head::Shared => "get the node first, with `unsafe { pointer.deref() }`",
                    _ => "check that this compiles",
                };
                return self.refuse(format!("`{}` has no field `{name}`", self.types.show(&ty)), help);
            };
            place = inner;
        }
    }

    pub(super) fn struct_literal(&mut self, literal: &syn::ExprStruct) -> Lowering<Value> {
        let (ty, index) = self.struct_path(literal.qself.as_ref(), &literal.path)?;
        let variant = self.variant(&ty, index)?;
        let mut values = vec![None; variant.fields.len()];
        for field in &literal.fields {
            let position = self.field_position(&variant, &field.member)?;
            let value = self.expr_as(&field.expr, &variant.fields[position].1);
            values[position] = Some(self.recover(value).unwrap_or_else(Value::error));
        }
        let base = literal.rest.as_ref().map(|base| self.place(base)).transpose()?;
        let mut fields = Vec::new();
        for (position, value) in values.into_iter().enumerate() {
            fields.push(match (value, &base) {
                (Some(value), _) => value,
                (None, Some(base)) => {
                    self.unify(&base.ty, &ty)?;
                    self.read(&self.field_of(base, index, position))?
                }
                (None, None) => {
                    let message = format!("the field `{}` is missing", variant.fields[position].0);
                    return self.refuse(message, "give it a value");
                }
            });
        }
        self.build(&ty, index, fields)
    }

    pub(super) fn field_position(&self, variant: &Variant, member: &syn::Member) -> Lowering<usize> {
        let name = member_name(member);
        variant.position(&name).ok_or_else(|| {
            let message = format!("`{}` has no field `{name}`", variant.name);
            Diagnostic::new(self.span(member), message, "check that this compiles").into()
        })
    }

    /// `[a, b, c]`
    pub fn array<'e>(&mut self, elements: impl IntoIterator<Item = &'e syn::Expr>) -> Lowering<Value> {
        let element = self.fresh();
        let values = elements.into_iter().map(|expr| self.expr_as(expr, &element));
        let values = values.collect::<Lowering<Vec<_>>>()?;
        let ty = Head::Array.of([element, Head::Const(values.len() as i128).into()]);
        self.check_storable(&ty)?;
        let empty = Expr::leaf(Op::Empty, self.types.layout(&ty));
        let push = |array: Expr, value: Value| self.snapshot(terms::changed(Op::Push, &array, [&value.expr]));
        Ok(Value::new(values.into_iter().fold(empty, push), ty))
    }

    /// A sequence of type `ty` that has `length` copies of `value`.
    pub fn repeated(&mut self, value: Value, length: Expr, ty: Ty) -> Lowering<Value> {
        self.check_storable(&ty)?;
        let binder = self.binder("i", Type::INT);
        Ok(Value::new(terms::tabulate(binder, length, value.expr, self.types.layout(&ty)), ty))
    }

    /// The value of an array's length, or of another const argument.
    pub fn const_value(&mut self, argument: &Ty) -> Lowering<Expr> {
        match self.types.head(argument) {
            Head::Const(value) => Ok(Expr::int(value)),
            Head::ConstParam(name) if let Some((_, value)) = self.consts.iter().find(|it| it.0 == name) => {
                Ok(value.clone())
            }
            _ => Ok(self.undetermined(&Ty::usize()).expr),
        }
    }
}

pub fn member_name(member: &syn::Member) -> String {
    match member {
        syn::Member::Named(name) => name_of(name),
        syn::Member::Unnamed(position) => position.index.to_string(),
    }
}
