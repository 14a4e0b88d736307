//! The crate's own `impl From`s.

use super::prelude::*;
use super::types::written_arguments;
use super::{Callee, Frame};
use crate::names::{ItemId, ItemKind, Namespace, Res};

impl Lowerer<'_> {
    /// `value` as a `to`, if just one impl with no parameters of its own converts between these very types.
    pub fn own_conversion(&mut self, value: &Value, to: &Ty) -> Lowering<Option<Value>> {
        // Some types of std are held as `()`, and are not told apart from it.
        if self.types.find(&value.ty, &|part| part.head == Head::Tuple && part.args.is_empty()).is_some() {
            return Ok(None);
        }
        if [&value.ty, to].iter().any(|ty| self.types.holds(ty, |head| matches!(head, Head::Var(_)))) {
            return Ok(Some(self.undetermined(to)));
        }
        let names = self.names;
        let blocks: Vec<ItemId> =
            names.items().map(|(id, _)| id).filter(|&id| self.converts(id, &value.ty, to)).collect();
        let [block] = blocks[..] else { return Ok(None) };
        let [item] = names.item(block).children[..] else { return Ok(None) };
        let callee = Callee::Local { item, owner: Some(to.clone()), generics: Vec::new() };
        self.call(&callee, vec![value.clone()]).map(Some)
    }

    fn converts(&mut self, id: ItemId, from: &Ty, to: &Ty) -> bool {
        let item = self.names.item(id);
        let (ItemKind::Impl(block), Some(path)) = (item.kind, self.names.trait_of(id)) else { return false };
        let resolved = self.names.resolve(item.scope, path, Namespace::Type);
        if !matches!(resolved, Ok(Res::External(name)) if name == "std::convert::From")
            || !block.generics.params.is_empty()
        {
            return false;
        }
        let arguments =
            path.segments.last().map(|last| written_arguments(&last.arguments)).unwrap_or_default();
        let [syn::GenericArgument::Type(source)] = arguments[..] else { return false };
        // Another impl may be of types outside the subset. That is no error here, and they are not read.
        let (errors, items) = (self.errors.len(), self.tally.items.clone());
        let types =
            self.in_frame(Frame::new(item.scope), |this| this.resolve_types([source, &*block.self_ty]));
        self.errors.truncate(errors);
        self.tally.items = items;
        types.is_ok_and(|types| self.is_same(&types[0], from) && self.is_same(&types[1], to))
    }

    fn is_same(&self, a: &Ty, b: &Ty) -> bool {
        let (a, b) = (self.types.resolve(a), self.types.resolve(b));
        a.head == b.head
            && match a.head {
                Head::Ref => [&a, &b].iter().all(|side| self.types.head(&side.arg(0)) == Head::Str),
                _ => {
                    a.args.len() == b.args.len()
                        && a.args.iter().zip(b.args.iter()).all(|(a, b)| self.is_same(a, b))
                }
            }
    }
}
