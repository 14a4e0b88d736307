//! Finds the impls of a type, and the functions and constants in them.

use super::{ItemId, ItemKind, Names, Namespace, Res, ScopeId};

/// Only a cycle is longer.
const LONGEST_ALIAS_CHAIN: usize = 64;

impl<'a> Names<'a> {
    pub(super) fn index_impls(&mut self) {
        let owned = self.items().filter_map(|(id, _)| match self.self_type(id)? {
            Res::Item(owner, _) => Some((owner, id)),
            _ => None,
        });
        for (owner, id) in owned.collect::<Vec<_>>() {
            self.impls.entry(owner).or_default().push(id);
        }
    }

    /// The outermost name in `ty`, seen through aliases and `Self`. `None` if it is not a path, as a
    /// reference is not, or if it cannot be resolved.
    pub fn head_of(&self, mut scope: ScopeId, mut ty: &'a syn::Type) -> Option<Res> {
        for _ in 0..LONGEST_ALIAS_CHAIN {
            let res = match ty {
                syn::Type::Paren(inner) => {
                    ty = &inner.elem;
                    continue;
                }
                syn::Type::Path(path) if path.qself.is_none() => {
                    self.resolve(scope, &path.path, Namespace::Type).ok()?
                }
                _ => return None,
            };
            let (Res::Item(id, rest) | Res::SelfType(id, rest)) = &res else { return Some(res) };
            scope = self.item(*id).scope;
            ty = match self.item(*id).kind {
                _ if !rest.is_empty() => return None,
                ItemKind::Alias(_, aliased) => aliased,
                ItemKind::Impl(block) => &block.self_ty,
                _ => return Some(Res::Item(*id, Vec::new())),
            };
        }
        None
    }

    /// Whether `id` is a function called `new` that could make an `owner`. One that plainly makes something
    /// of another crate's, such as one cell of it, does not.
    pub fn is_new_of(&self, id: ItemId, owner: ItemId) -> bool {
        let item = self.item(id);
        let ItemKind::Fn(function) = item.kind else { return false };
        let makes_a_cell = |ty| matches!(self.head_of(item.scope, ty), Some(Res::External(path)) if path.starts_with("std::sync::atomic::"));
        item.name == "new"
            && item.parent.is_some_and(|block| {
                self.trait_of(block).is_none() && self.self_type(block) == Some(Res::Item(owner, Vec::new()))
            })
            && !matches!(&function.sig.output, syn::ReturnType::Type(_, ty) if makes_a_cell(ty))
    }

    /// As in `Queue::push`.
    pub fn qualified_name(&self, id: ItemId) -> String {
        match self.item(id).parent.and_then(|block| self.self_type(block)) {
            _ if let ItemKind::MacroCall(call) = self.item(id).kind => {
                format!(
                    "{}!{{..}}",
                    call.path.segments.last().map(|it| it.ident.to_string()).unwrap_or_default()
                )
            }
            Some(Res::Item(owner, _)) => format!("{}::{}", self.item(owner).name, self.item(id).name),
            _ => self.item(id).name.clone(),
        }
    }

    /// [`Self::head_of`] the type that the impl `id` is for.
    pub fn self_type(&self, id: ItemId) -> Option<Res> {
        let ItemKind::Impl(block) = self.item(id).kind else { return None };
        self.head_of(self.item(id).scope, &block.self_ty)
    }

    /// The impls, inherent and of traits, of a struct or enum, wherever in the crate they are.
    pub fn impls_of(&self, ty: ItemId) -> &[ItemId] {
        self.impls.get(&ty).map_or(&[], Vec::as_slice)
    }

    /// The path of the trait that `id` implements, if it is such an impl.
    pub fn trait_of(&self, id: ItemId) -> Option<&'a syn::Path> {
        let ItemKind::Impl(block) = self.item(id).kind else { return None };
        block.trait_.as_ref().map(|(_, path, _)| path)
    }

    /// The functions in all the impls of `ty`.
    pub fn functions_of(&self, ty: ItemId) -> impl Iterator<Item = ItemId> {
        let members = self.impls_of(ty).iter().flat_map(|&id| self.item(id).children.iter().copied());
        members.filter(|&id| matches!(self.item(id).kind, ItemKind::Fn(_)))
    }

    /// The functions and constants in the inherent impls of `ty`. A name occurs twice only under
    /// an undecided `cfg`, or in impls for different generic arguments.
    pub fn inherent_items(&self, ty: ItemId) -> impl Iterator<Item = ItemId> {
        let inherent = self.impls_of(ty).iter().filter(|&&id| self.trait_of(id).is_none());
        inherent.flat_map(|&id| self.item(id).children.iter().copied())
    }
}
