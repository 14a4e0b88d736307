//! Impls, and how to find them.

use super::{Base, Defs, Resolved};
use crate::names::{ItemKind, Names, Namespace};
use crate::ty::{DefId, Head, Predicate, TraitRef, Ty};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Index {
    by_trait: FxHashMap<DefId, Vec<DefId>>,
    /// The functions and constants of traits and of inherent impls.
    by_name: FxHashMap<String, Vec<DefId>>,
}

impl<'a> Defs<'a> {
    /// What an impl is of, in terms of its parameters. None if it is inherent, or of a trait that the library lacks.
    pub fn implemented(&self, def: DefId) -> Option<TraitRef> {
        self.impls.get(&def, || {
            self.reader(self.site(def)).trait_ref(&self.self_type(def), self.names(def).trait_of(def.item)?)
        })
    }

    /// `Self`, in an impl, a trait, a struct or an enum.
    pub fn self_type(&self, def: DefId) -> Ty {
        match self.item(def).kind {
            ItemKind::Impl(block) => {
                let read = || super::Signature {
                    inputs: Vec::new(),
                    output: self.reader(self.site(def)).ty(&block.self_ty),
                };
                self.signatures.get(&def, || read().into()).output.clone()
            }
            ItemKind::Trait(_) => Head::Param(def, 0).into(),
            _ => Head::Adt(def).with(&self.generics(def).identity()),
        }
    }

    /// Whether the impl has a bound on a trait that the library lacks, and so may apply to less than it seems to.
    pub fn has_unknown_bound(&self, def: DefId) -> bool {
        let (mut blocks, mut next) = (vec![def], 0);
        while let Some(&block) = blocks.get(next) {
            let mut reader = self.reader(self.site(block));
            let bounds = reader.own_predicates(block);
            if reader.saw_unknown_bound {
                return true;
            }
            // A trait of the user's holds by its own impls, and so by their bounds.
            let traits = bounds
                .iter()
                .filter_map(|bound| if let Predicate::Holds(holds) = bound { Some(holds.def) } else { None });
            for &other in traits.filter(|def| !def.is_library).flat_map(|def| self.impls_of_trait(def)) {
                blocks.extend((!blocks.contains(&other)).then_some(other));
            }
            next += 1;
        }
        false
    }

    pub fn impls_of_trait(&self, def: DefId) -> &[DefId] {
        self.index().by_trait.get(&def).map_or(&[], Vec::as_slice)
    }

    pub fn drop_impl(&self, ty: &Ty) -> Option<DefId> {
        self.impls_of_trait(self.lang("std::ops::Drop"))
            .iter()
            .copied()
            .find(|&block| self.self_type(block).head == ty.head)
    }

    /// Every function and constant of this name in a trait or an inherent impl.
    pub fn items_named(&self, name: &str) -> &[DefId] {
        self.index().by_name.get(name).map_or(&[], Vec::as_slice)
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let mut index = Index::default();
            self.add_to_index(&mut index, self.library, true);
            self.add_to_index(&mut index, self.user, false);
            index
        })
    }

    fn add_to_index(&self, index: &mut Index, names: &Names, is_library: bool) {
        for (id, item) in names.items() {
            let def = DefId { is_library, item: id };
            match (item.kind, names.trait_of(id)) {
                (_, Some(path)) => {
                    if let Ok(Resolved { base: Base::Def(implemented), .. }) =
                        self.resolve(self.site(def), path, Namespace::Type)
                    {
                        index.by_trait.entry(implemented).or_default().push(def);
                    }
                }
                (ItemKind::Impl(_) | ItemKind::Trait(_), None) => {
                    let is_value = |it: &DefId| {
                        matches!(
                            self.item(*it).kind,
                            ItemKind::Fn(_) | ItemKind::Const(..) | ItemKind::RequiredConst(_)
                        )
                    };
                    for child in self.children(def).filter(is_value) {
                        index.by_name.entry(self.name(child).to_owned()).or_default().push(child);
                    }
                }
                _ => {}
            }
        }
    }
}
