//! The tags in the low bits of pointers. An object that sets none pays nothing for them.

use super::Call;
use crate::concrete::Info;
use crate::inline::value::Value;
use crate::inline::{Flow, Inliner};
use crate::ty::Head;
use vislin_model::{Expr, IntType, Op, Type};

/// That of a pointer.
const LARGEST_ALIGNMENT: u32 = 8;

impl Inliner<'_, '_> {
    pub(super) fn tag_primitive(&mut self, call: &Call) -> Flow<Option<Value>> {
        let has_tags = self.program.subject.is_some_and(|subject| subject.has_tags);
        let with_tag = |address, tag| Expr::new(Op::WithTag, [address, tag], Type::Ptr);
        let result = match (call.name, &call.args[..]) {
            ("tag_of", [address]) if has_tags => Expr::new(Op::Tag, [self.data(address)?], Type::USIZE),
            ("tag_of", _) => Expr::int(0),
            ("tagged", [address, tag]) => {
                self.tally.sets_tags = true;
                with_tag(self.data(address)?, self.data(tag)?)
            }
            ("untagged", [address]) if has_tags => with_tag(self.data(address)?, Expr::int(0)),
            ("untagged", [address]) => return Ok(Some(address.clone())),
            ("least_alignment", []) => Expr::int(self.least_alignment(&call.generics[0]).into()),
            _ => return Ok(None),
        };
        Ok(Some(self.computed(result)))
    }

    /// A struct is as aligned as each of its fields, unless it is packed.
    fn least_alignment(&self, info: &Info) -> u32 {
        let defs = self.program.defs;
        match (info.ty.head, &info.layout) {
            (Head::Adt(def), _) if defs.is_packed(def) => 1,
            (_, Some(Type::Ptr)) => LARGEST_ALIGNMENT,
            (Head::Int(int), _) => match int.range {
                IntType::Signed(bits) | IntType::Unsigned(bits) => (bits / 8).min(LARGEST_ALIGNMENT),
                IntType::Unbounded => 1,
            },
            (Head::Adt(def), _) if info.is_transparent || !def.is_library && !defs.adt(def).is_enum => {
                info.all_parts().map(|field| self.least_alignment(field)).max().unwrap_or(1)
            }
            _ => 1,
        }
    }
}
