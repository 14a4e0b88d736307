//! How the model holds a value of each Rust type.

use super::{Head, Int, Ty, Types, Variant};
use std::sync::Arc;
use vislin_model::{EnumType, Field, IntType, RecordType, Type};

impl Types {
    pub fn layout(&self, ty: &Ty) -> Type {
        let ty = self.resolve(ty);
        let inner = |position| self.layout(&ty.arg(position));
        match &ty.head {
            _ if self.is_see_through(&ty) => inner(0),
            _ if self.is_nullable(&ty) => Type::Ptr,
            Head::Bool => Type::Bool,
            Head::Int(int) => Type::Int(int.range),
            Head::Var(_) if self.is_integer(&ty) => Type::INT,
            Head::Str | Head::String => Type::Int(Int::U64.range),
            Head::MemoryOrder => Type::Int(IntType::Unsigned(8)),
            Head::Opaque(name) => Type::Opaque(name.clone()),
            Head::Link | Head::Shared => Type::Ptr,
            Head::Operation => Type::Operation,
            Head::Seq(_) | Head::Array => Type::Seq(Arc::new(inner(0))),
            Head::Set(_) => Type::Set(Arc::new(inner(0))),
            Head::Map(_) => Type::Map(Arc::new(inner(0)), Arc::new(inner(1))),
            // `None` until it is written, so that `assume_init` can be checked.
            Head::Option | Head::MaybeUninit => Type::option(inner(0)),
            Head::Result => Type::result(inner(0), inner(1)),
            Head::Tuple | Head::Adt(_) | Head::CasError | Head::Comparison => self.structured(&ty),
            Head::Ref | Head::RefMut | Head::Guard(_) => inner(1),
            Head::Entry | Head::OccupiedEntry | Head::VacantEntry => inner(1),
            Head::Origin(_) if ty.args.len() == 1 => inner(0),
            Head::Origin(_) => Type::tuple((0..ty.args.len()).map(inner)),
            Head::Origins => {
                let variant = |position: usize| RecordType {
                    name: format!("Field{position}").into(),
                    fields: vec![Field { name: "0".into(), ty: inner(position) }],
                };
                let variants = (0..ty.args.len()).map(variant).collect();
                Type::Enum(Arc::new(EnumType { name: "Reference".into(), variants }))
            }
            _ => Type::unit(),
        }
    }

    fn structured(&self, ty: &Ty) -> Type {
        let record = |variant: Variant| {
            let fields = variant.fields.into_iter().map(|(name, ty)| Field { name, ty: self.layout(&ty) });
            RecordType { name: variant.name, fields: fields.collect() }
        };
        let mut variants: Vec<RecordType> = self.variants(ty).into_iter().map(record).collect();
        let adt = self.adt(ty);
        if self.is_enum(ty) {
            let name = adt.map_or_else(|| "Ordering".into(), |adt| adt.name.clone());
            return Type::Enum(Arc::new(EnumType { name, variants }));
        }
        let Some(mut record) = variants.pop() else { return Type::unit() };
        let consts = adt.iter().flat_map(|adt| &adt.consts);
        record.fields.extend(consts.map(|(name, _)| Field { name: name.clone(), ty: Type::USIZE }));
        Type::Record(Arc::new(record))
    }
}
