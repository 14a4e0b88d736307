//! Turns a value into one expression of the model, and back.
//!
//! A reference to what cannot change is held as a copy of its target. Any other, once it is in a collection, is held
//! as an enum with a variant for each kind of place that such references point to in this function.

use super::value::{Place, Spot, Value, Window};
use super::{Flow, Inliner, Stop};
use crate::concrete::Info;
use crate::ty::Ty;
use std::sync::Arc;
use vislin_model::{EnumType, Expr, Op, RecordType, Shape, Type, terms};

/// No name of Rust's starts so.
const REFERENCE: &str = "Reference#";

/// For each type of reference, a place of each shape that one has pointed to.
#[derive(Default)]
pub struct Origins(Vec<(Ty, Vec<Place>)>);

impl Origins {
    fn layout(&mut self, reference: &Ty) -> Type {
        let number = self.0.iter().position(|(known, _)| known == reference).unwrap_or(self.0.len());
        self.0.extend((number == self.0.len()).then(|| (reference.clone(), Vec::new())));
        let variant = |(position, place): (usize, &Place)| {
            let Spot::Memory(expr) = &place.spot else { unreachable!("only memory is an origin") };
            let widened =
                |operand: Expr| if matches!(operand.ty, Type::Int(_)) { Type::INT } else { operand.ty };
            RecordType::positional(
                &format!("Place{position}"),
                terms::operands(expr).into_iter().map(widened),
            )
        };
        let mut variants: Vec<RecordType> = self.0[number].1.iter().enumerate().map(variant).collect();
        variants.extend(variants.is_empty().then(|| RecordType::positional("Nowhere", [])));
        Type::Enum(Arc::new(EnumType { name: format!("{REFERENCE}{number}").into(), variants }))
    }
}

fn reference_number(ty: &Type) -> Option<usize> {
    let Type::Enum(definition) = ty else { return None };
    definition.name.strip_prefix(REFERENCE)?.parse().ok()
}

impl Inliner<'_, '_> {
    /// How this function holds a value of the type.
    pub(super) fn layout(&mut self, info: &Info) -> Flow<Type> {
        self.check_type(info)?;
        match self.stored_layout(info) {
            Some(layout) => Ok(layout),
            None if info
                .find(&|part| matches!(part.ty.head, crate::ty::Head::Error | crate::ty::Head::Refused(_)))
                .is_some() =>
            {
                self.impossible("this has a type that is not known")
            }
            None => self.unsupported(
                &format!("keeping `{}` as data", self.show(&info.ty)),
                "use it where it is made",
            ),
        }
    }

    fn stored_layout(&mut self, info: &Info) -> Option<Type> {
        match () {
            () if !info.has_live_reference || self.mode.in_formula => info.layout.clone(),
            () if info.ty.head.is_reference() => Some(self.origins.layout(&info.ty)),
            () => self.program.lay_out(info, &mut |part| self.stored_layout(part)),
        }
    }

    /// `value` as an expression of this type, for a use that comes before any other statement.
    pub(super) fn pack(&mut self, value: &Value, ty: &Type) -> Flow<Expr> {
        match value {
            Value::Data(expr) | Value::Home(expr) if terms::agree(&expr.ty, ty) => Ok(expr.clone()),
            Value::Data(expr) if reference_number(&expr.ty).is_some() => {
                let unpacked = self.unpack_reference(expr);
                self.pack(&unpacked, ty)
            }
            Value::Data(expr) | Value::Home(expr) => self.retyped(expr, ty),
            Value::Pointer(place) => match reference_number(ty) {
                Some(number) => self.pack_reference(place, number, ty),
                None => self.shown(place).and_then(|target| self.pack(&target, ty)),
            },
            Value::Fields(variant, fields) => {
                let (op, declared) = match ty {
                    Type::Enum(definition) => (
                        Op::Variant(*variant),
                        definition.variants.get(*variant).map_or(&[][..], |it| &it.fields),
                    ),
                    _ => (Op::Record, ty.fields()),
                };
                if declared.len() != fields.len() || !matches!(ty, Type::Enum(_) | Type::Record(_)) {
                    return self.differs();
                }
                let fields =
                    fields.iter().zip(declared).map(|(field, declared)| self.pack(field, &declared.ty));
                Ok(Expr::new(op, fields.collect::<Flow<Vec<_>>>()?, ty.clone()))
            }
            Value::OneOf(cases) => {
                let mut packed: Option<Expr> = None;
                for (when, case) in cases.iter().rev().filter(|(_, case)| *case != Value::Gone) {
                    let own = self.pack(case, ty)?;
                    packed =
                        Some(packed.map_or(own.clone(), |rest| terms::choose(when.clone(), &own, &rest)));
                }
                packed.map(|packed| packed.simplified()).ok_or(Stop::Failed)
            }
            Value::Gone => self.impossible("this uses a value that has been moved, or never set"),
        }
    }

    /// A clause may have built a tuple or an `Option` of integers of another width.
    fn retyped(&mut self, expr: &Expr, ty: &Type) -> Flow<Expr> {
        match (&expr.ty, ty) {
            (Type::Record(_), Type::Record(_)) | (Type::Enum(_), Type::Enum(_)) if self.mode.in_formula => {
                let unpacked = Value::of_cases(unpacked_fields(expr));
                self.pack(&unpacked, ty)
            }
            _ => self.differs(),
        }
    }

    fn differs<T>(&mut self) -> Flow<T> {
        if self.mode.in_formula {
            return self.error(
                "mismatched types: these are not held alike",
                "give both the same type of element, or compare them one by one",
            );
        }
        self.impossible("mismatched types")
    }

    /// What a value holds, through any references and cells.
    pub(super) fn contents(&mut self, value: &Value, info: &Info) -> Flow<Expr> {
        match &info.layout {
            Some(layout) => self.pack(value, layout),
            None => self.layout(info).and_then(|_| self.differs()),
        }
    }

    fn pack_reference(&mut self, place: &Place, number: usize, ty: &Type) -> Flow<Expr> {
        let (Spot::Memory(expr), Some(_), Window::All) = (&place.spot, place.shared(), &place.window) else {
            let help = "keep an index, or refer only to the fields of the object and of its nodes";
            return self.unsupported(
                "a collection of references to variables or to subslices that can change",
                help,
            );
        };
        let known = &mut self.origins.0[number].1;
        let is_alike = |other: &Place| {
            other.hold == place.hold
                && matches!(&other.spot, Spot::Memory(it) if Shape::of(it) == Shape::of(expr))
        };
        let Some(variant) = known.iter().position(is_alike) else {
            known.push(place.clone());
            return Err(Stop::Restart);
        };
        Ok(Expr::new(Op::Variant(variant), terms::operands(expr), ty.clone()))
    }

    pub(super) fn unpack_reference(&self, packed: &Expr) -> Value {
        let Some(number) = reference_number(&packed.ty) else {
            return Place::from(Spot::Fixed(Value::Data(packed.clone()))).into();
        };
        let origins = &self.origins.0[number].1;
        let cases = origins.iter().enumerate().map(|(variant, origin)| {
            let (mut place, mut fields) = (origin.clone(), 0..);
            if let Spot::Memory(expr) = &mut place.spot {
                *expr = terms::with_operands(expr, &mut || {
                    terms::payload(packed, variant, fields.next().unwrap_or(0))
                });
            }
            (packed.clone().is_variant(variant).simplified(), place.into())
        });
        Value::of_cases(cases.collect())
    }

    /// `cases`, with what is packed taken apart as far as `like` is.
    pub(super) fn unpack_cases(&self, cases: Vec<(Expr, Value)>, like: &Value) -> Vec<(Expr, Value)> {
        let unpack = |(when, case): (Expr, Value)| {
            let inner = match (&case, like) {
                (Value::Data(packed), Value::Pointer(_)) => self.unpack_reference(packed).cases(),
                (Value::Data(packed), _) => unpacked_fields(packed),
                _ => return vec![(when, case)],
            };
            inner.into_iter().map(|(own, case)| (when.clone().and(own).simplified(), case)).collect()
        };
        cases.into_iter().flat_map(unpack).collect()
    }
}

/// Each variant that a record or an enum may be, with its fields.
fn unpacked_fields(packed: &Expr) -> Vec<(Expr, Value)> {
    let Type::Enum(definition) = &packed.ty else {
        let fields = (0..packed.ty.fields().len()).map(|field| Value::Data(terms::field(packed, field)));
        return vec![(Expr::bool(true), Value::Fields(0, fields.collect()))];
    };
    let cases = definition.variants.iter().enumerate().map(|(variant, declared)| {
        let fields =
            (0..declared.fields.len()).map(|field| Value::Data(terms::payload(packed, variant, field)));
        (packed.clone().is_variant(variant).simplified(), Value::Fields(variant, fields.collect()))
    });
    cases.filter(|(when, _)| when.as_bool() != Some(false)).collect()
}
