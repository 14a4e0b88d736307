//! Where the model keeps each [handle](vislin_model::Handle): in a field of the state, after the object's own.

use super::{Info, Program};
use crate::subject::{Handle, HandleKind};
use crate::ty::Ty;
use std::sync::Arc;
use vislin_model::{Expr, Field, Op, RecordType, Type};

/// No field of Rust's has a space in its name.
const FLAGS: [&str; vislin_model::Handle::FLAGS] = ["is alive", "is busy"];

impl Info {
    /// Whether a handle's field of this type leads to the object. Any other is the handle's own.
    pub fn is_link(&self) -> bool {
        self.has_cell || self.has_aim || self.find(&|part| part.ty.head.is_reference()).is_some()
    }
}

impl Program<'_, '_> {
    pub fn handles(&self) -> &[Handle] {
        self.subject.map_or(&[], |subject| &subject.handles)
    }

    /// The object's fields and then its handles.
    pub fn state(&self) -> Option<Expr> {
        let Type::Record(own) = self.info(&self.subject?.object).layout.clone()? else { return None };
        let mut record = RecordType::clone(&own);
        for handle in self.handles() {
            let one = self.record_of(handle)?;
            let ty = if handle.kind == HandleKind::Guard {
                Type::Map(Arc::new(Type::USIZE), Arc::new(one))
            } else {
                one
            };
            record.fields.push(Field { name: self.defs.name(handle.def).into(), ty });
        }
        Some(Expr::leaf(Op::Object, Type::Record(Arc::new(record))))
    }

    /// A link is the same in every handle, and so takes no room.
    fn record_of(&self, handle: &Handle) -> Option<Type> {
        let (adt, info) = (self.defs.adt(handle.def), self.info(&handle.ty));
        let own = adt.variants[0].fields.iter().zip(info.all_parts()).map(|((name, _), part)| {
            Some(Field {
                name: name.clone(),
                ty: if part.is_link() { Type::unit() } else { part.layout.clone()? },
            })
        });
        let flags = FLAGS.map(|name| Some(Field { name: name.into(), ty: Type::Bool }));
        let (name, fields) = (self.defs.name(handle.def).into(), own.chain(flags).collect::<Option<_>>()?);
        Some(Type::Record(Arc::new(RecordType { name, fields })))
    }

    pub fn handles_in_the_model(&self) -> Vec<vislin_model::Handle> {
        let Some(state) = self.state() else { return Vec::new() };
        let fields = state.ty.fields().len() - self.handles().len()..;
        let each = self.handles().iter().zip(fields);
        each.map(|(handle, field)| vislin_model::Handle {
            field,
            is_numbered: handle.kind == HandleKind::Guard,
        })
        .collect()
    }

    /// The `Arc` that the handles share, if they have one.
    pub fn shared_arc(&self) -> Option<Ty> {
        let sharing =
            self.handles().iter().find(|it| matches!(it.kind, HandleKind::Shared | HandleKind::Part(_)))?;
        self.info(&sharing.ty).all_parts().find(|part| part.is_link()).map(|link| link.ty.clone())
    }
}
