//! How the model holds a value of each Rust type.

use super::{Info, Program};
use crate::names::Annotation;
use crate::ty::{DefId, Head, Ty};
use std::sync::Arc;
use vislin_model::{EnumType, Expr, Field, Name, RecordType, Type, terms};

impl Program<'_, '_> {
    /// The layout of a type, given that of each `part`.
    pub fn lay_out(&self, info: &Info, part: &mut dyn FnMut(&Info) -> Option<Type>) -> Option<Type> {
        let (defs, ty) = (self.defs, &info.ty);
        Some(match ty.head {
            Head::Bool => Type::Bool,
            Head::Int(int) => Type::Int(int.range),
            Head::Str => Type::USIZE,
            Head::Abstract(..) => Type::Opaque(defs.show(ty).into()),
            Head::Never | Head::Function(_) | Head::Constructor(..) => Type::unit(),
            // So that the rest of the code can be lowered, and its errors found.
            Head::Error | Head::Refused(_) => Type::unit(),
            Head::Ref(_) => part(info.inner())?,
            Head::RawPtr(_) if info.is_data => Type::Ptr,
            Head::Slice | Head::Array => Type::Seq(Arc::new(part(info.inner())?)),
            Head::Tuple => {
                Type::tuple(info.all_parts().map(|field| part(field)).collect::<Option<Vec<_>>>()?)
            }
            Head::Adt(def) if defs.is(def, "Erased") => return None,
            Head::Adt(def) if defs.is(def, "Address") => Type::Ptr,
            Head::Adt(def) if defs.is(def, "Operation") => Type::Operation,
            Head::Adt(def) if defs.is(def, "Table") => match &info.parts[0][..] {
                [key, value] if !defs.is_type(&value.ty, "NoValue") => {
                    Type::Map(Arc::new(part(key)?), Arc::new(part(value)?))
                }
                _ => Type::Set(Arc::new(part(info.inner())?)),
            },
            Head::Adt(_) if info.parts.is_empty() => Type::unit(),
            Head::Adt(_) if info.is_transparent => {
                info.all_parts().next().map_or(Some(Type::unit()), |field| part(field))?
            }
            Head::Adt(def) => self.structured(def, info, part)?,
            _ => return None,
        })
    }

    fn structured(
        &self,
        def: DefId,
        info: &Info,
        part: &mut dyn FnMut(&Info) -> Option<Type>,
    ) -> Option<Type> {
        let adt = self.defs.adt(def);
        let mut variants = Vec::new();
        for (variant, parts) in adt.variants.iter().zip(&info.parts) {
            let fields = variant
                .fields
                .iter()
                .zip(parts)
                .map(|((name, _), field)| Some(Field { name: name.clone(), ty: part(field)? }));
            variants.push(RecordType { name: variant.name.clone(), fields: fields.collect::<Option<_>>()? });
        }
        if adt.is_enum {
            return Some(Type::Enum(Arc::new(EnumType { name: self.defs.name(def).into(), variants })));
        }
        let mut record = variants.pop()?;
        record
            .fields
            .extend(self.held_consts(&info.ty).into_iter().map(|(name, _)| Field { name, ty: Type::USIZE }));
        Some(Type::Record(Arc::new(record)))
    }

    /// The same as [`Self::held_consts`], with the field of `state` that holds each.
    pub fn const_fields(&self, ty: &Ty, state: &Expr) -> Vec<(Name, Ty, Expr)> {
        let held = self.held_consts(ty).into_iter().zip(self.info(ty).all_parts().count()..);
        held.map(|((name, argument), field)| (name, argument, terms::field(state, field))).collect()
    }

    /// The object and its specification hold their const arguments after their fields. This names and gives each.
    pub fn held_consts(&self, ty: &Ty) -> Vec<(Name, Ty)> {
        let (names, Head::Adt(def @ DefId { is_library: false, .. })) = (self.defs.user(), ty.head) else {
            return Vec::new();
        };
        let is_marked = |id, wanted| {
            names.annotations(names.item(id).scope, names.item(id).attrs).any(|(kind, _)| kind == wanted)
        };
        let is_state = || {
            is_marked(def.item, Annotation::Object)
                || names.impls_of(def.item).iter().any(|&block| is_marked(block, Annotation::Spec))
        };
        let generics = self.defs.generics(def);
        let held =
            generics.params.iter().zip(ty.args.iter()).filter(|(param, _)| param.is_const() && is_state());
        let mut held: Vec<(Name, Ty)> =
            held.map(|(param, arg)| (param.name.as_str().into(), arg.clone())).collect();
        if is_marked(def.item, Annotation::Object) {
            ty.args.iter().for_each(|arg| self.consts_inside(arg, &mut held));
        }
        held
    }

    /// An instance may have a const parameter inside an argument, as `Queue<Owned<N>>` does.
    fn consts_inside(&self, ty: &Ty, held: &mut Vec<(Name, Ty)>) {
        if let Head::Abstract(def, position) = ty.head
            && self.defs.generics(def).params[position].is_const()
            && held.iter().all(|(_, known)| known != ty)
        {
            held.push((self.defs.show(ty).into(), ty.clone()));
        }
        ty.args.iter().for_each(|arg| self.consts_inside(arg, held));
    }
}
