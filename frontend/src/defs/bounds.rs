//! Trait bounds, and the associated types that they give.

use super::generics::{Bounds, ParameterKind};
use super::{Base, Defs, Reader, Resolved, written_arguments};
use crate::names::{ItemKind, Namespace};
use crate::source::name_of;
use crate::ty::{DefId, Head, Predicate, TraitRef, Ty};
use std::rc::Rc;

/// Bounds that decide no method and no type.
const MARKERS: &[&str] = &["Send", "Sized", "Sync", "Unpin"];

impl<'a> Defs<'a> {
    /// The bounds of `def` and of its impl or trait. Those on traits that the library lacks are left out.
    pub fn predicates(&self, def: DefId) -> Rc<[Predicate]> {
        self.predicates.get(&def, || {
            let mut all = self.container(def).map(|it| self.predicates(it).to_vec()).unwrap_or_default();
            if self.is_trait(def) {
                all.push(Predicate::Holds(TraitRef { def, args: self.generics(def).identity() }));
            }
            all.extend(self.reader(self.site(def)).own_predicates(def));
            all.into()
        })
    }

    /// What is declared of a `Hidden` or an `Associated` type, or of `Self` in a trait if `head` is that `Param`.
    pub fn declared_bounds(&self, head: Head) -> Rc<[Predicate]> {
        self.bounds.get(&head, || {
            let (Head::Hidden(def, _) | Head::Associated(def) | Head::Param(def, _)) = head else {
                return Rc::default();
            };
            let (generics, mut reader) = (self.generics(def), self.reader(self.site(def)));
            let own = head.with(&generics.identity());
            match (head, self.item(def).kind) {
                (Head::Hidden(_, position), _) => reader.bounds(&own, generics.hidden[position]),
                (_, ItemKind::RequiredType(declared)) => reader.bounds(&own, &declared.bounds),
                (Head::Param(..), ItemKind::Trait(declared)) => {
                    reader.bounds(&head.into(), &declared.supertraits)
                }
                _ => Vec::new(),
            }
            .into()
        })
    }

    /// `predicates`, and all that follows from them by supertraits.
    pub fn with_supertraits(&self, mut predicates: Vec<Predicate>) -> Vec<Predicate> {
        let mut next = 0;
        while let Some(predicate) = predicates.get(next).filter(|_| next < crate::limits::BOUNDS).cloned() {
            next += 1;
            let Predicate::Holds(holds) = predicate else { continue };
            let inherited =
                self.nested(|| self.declared_bounds(Head::Param(holds.def, 0))).unwrap_or_default();
            for implied in inherited.iter().map(|it| it.substitute(&holds.args)) {
                if !predicates.contains(&implied) {
                    predicates.push(implied);
                }
            }
        }
        predicates
    }

    /// The associated type `name` of a trait or of a supertrait.
    pub fn associated_type(&self, holds: &TraitRef, name: &str) -> Option<Ty> {
        let declared = |holds: &TraitRef| {
            let def = self.child(holds.def, name)?;
            matches!(self.item(def).kind, ItemKind::RequiredType(_))
                .then(|| Head::Associated(def).with(&holds.args))
        };
        declared(holds).or_else(|| {
            self.with_supertraits(vec![Predicate::Holds(holds.clone())]).iter().find_map(|predicate| {
                match predicate {
                    Predicate::Holds(holds) => declared(holds),
                    Predicate::Equals(..) => None,
                }
            })
        })
    }
}

impl<'a> Reader<'_, 'a> {
    pub(super) fn own_predicates(&mut self, def: DefId) -> Vec<Predicate> {
        let written = self.written_bounds(def, &|_| true);
        written.into_iter().flat_map(|(ty, bounds)| self.bounds(&ty, bounds)).collect()
    }

    /// The lists of bounds in the header of `def`. A `where` clause counts only if its type `is_wanted`.
    fn written_bounds(
        &mut self,
        def: DefId,
        is_wanted: &dyn Fn(&syn::Type) -> bool,
    ) -> Vec<(Ty, &'a Bounds)> {
        let (generics, written) = (self.defs.generics(def), self.defs.written_generics(def));
        let mut found = Vec::new();
        for param in &generics.params[generics.inherited..] {
            let mut declared = written.into_iter().flat_map(syn::Generics::type_params);
            match (param.kind, declared.find(|it| name_of(&it.ident) == param.name)) {
                (ParameterKind::Anonymous(bounds), _) | (_, Some(syn::TypeParam { bounds, .. })) => {
                    found.push((param.ty.clone(), bounds));
                }
                _ => {}
            }
        }
        for clause in written.iter().flat_map(|it| &it.where_clause).flat_map(|it| &it.predicates) {
            if let syn::WherePredicate::Type(clause) = clause
                && is_wanted(&clause.bounded_ty)
            {
                found.push((self.ty(&clause.bounded_ty), &clause.bounds));
            }
        }
        found
    }

    /// `ty: bounds`
    pub(super) fn bounds(&mut self, ty: &Ty, bounds: &Bounds) -> Vec<Predicate> {
        let mut found = Vec::new();
        for path in trait_paths(bounds) {
            let (Some(holds), Some(last)) = (self.trait_ref(ty, path), path.segments.last()) else {
                self.saw_unknown_bound |=
                    !path.segments.last().is_some_and(|it| MARKERS.iter().any(|name| it.ident == name));
                continue;
            };
            found.push(Predicate::Holds(holds.clone()));
            let associated = |name: &str| self.defs.associated_type(&holds, name);
            match &last.arguments {
                syn::PathArguments::Parenthesized(call) => {
                    let output = associated("Output");
                    found.extend(output.map(|output| Predicate::Equals(output, self.result(&call.output))));
                }
                syn::PathArguments::AngleBracketed(list) => {
                    for argument in &list.args {
                        let named = |name| self.defs.associated_type(&holds, &name_of(name));
                        match argument {
                            syn::GenericArgument::AssocType(it)
                                if let Some(associated) = named(&it.ident) =>
                            {
                                found.push(Predicate::Equals(associated, self.ty(&it.ty)));
                            }
                            syn::GenericArgument::Constraint(it)
                                if let Some(associated) = named(&it.ident) =>
                            {
                                found.extend(self.bounds(&associated, &it.bounds));
                            }
                            _ => {}
                        }
                    }
                }
                syn::PathArguments::None => {}
            }
        }
        found
    }

    fn trait_at(&self, path: &syn::Path) -> Option<DefId> {
        match self.defs.resolve(self.site, path, Namespace::Type) {
            Ok(Resolved { base: Base::Def(def), rest }) if rest.is_empty() && self.defs.is_trait(def) => {
                Some(def)
            }
            _ => None,
        }
    }

    /// `ty: path`, unless the trait is not known.
    pub fn trait_ref(&mut self, ty: &Ty, path: &syn::Path) -> Option<TraitRef> {
        let (def, arguments) = (self.trait_at(path)?, &path.segments.last()?.arguments);
        let mut given = vec![ty.clone()];
        if let syn::PathArguments::Parenthesized(call) = arguments {
            given.push(Head::Tuple.of(call.inputs.iter().map(|input| self.ty(input))));
        }
        Some(TraitRef::new(def, self.arguments(def, given, &written_arguments(arguments), true, path)))
    }

    /// `<T as Trait>::Name`, or `<T>::Name`.
    pub(super) fn qualified(&mut self, qself: &syn::QSelf, path: &syn::Path) -> Ty {
        let owner = self.ty(&qself.ty);
        let mut rest = path.segments.iter().skip(qself.position);
        let segments = path.segments.iter().take(qself.position).cloned().collect();
        let holds = self.trait_ref(&owner, &syn::Path { leading_colon: path.leading_colon, segments });
        let first = rest.next().and_then(|segment| {
            let found = match holds {
                Some(holds) => self.defs.associated_type(&holds, &name_of(&segment.ident)),
                None => self.by_bounds(&owner, &name_of(&segment.ident)).filter(|_| qself.position == 0),
            };
            Some(self.with_own_arguments(found?, segment))
        });
        let last = rest.fold(first, |owner, segment| {
            let found = self.by_bounds(&owner?, &name_of(&segment.ident))?;
            Some(self.with_own_arguments(found, segment))
        });
        last.unwrap_or_else(|| self.no_type(path))
    }

    /// `owner::name`, where the path starts with `base`.
    pub(super) fn associated(&mut self, owner: &Ty, base: &Base, name: &str, path: &syn::Path) -> Ty {
        let implemented = match base {
            Base::SelfType(block) if matches!(self.defs.item(*block).kind, ItemKind::Impl(_)) => {
                self.defs.implemented(*block).filter(|holds| holds.args[0] == *owner)
            }
            _ => None,
        };
        let found = implemented.and_then(|holds| self.defs.associated_type(&holds, name));
        found.or_else(|| self.by_bounds(owner, name)).unwrap_or_else(|| self.no_type(path))
    }

    /// The associated type `name` that some bound on `owner` gives it.
    pub fn by_bounds(&mut self, owner: &Ty, name: &str) -> Option<Ty> {
        let defs = self.defs;
        let mut known: Vec<TraitRef> = Vec::new();
        if let Head::Param(def, 0) = owner.head
            && defs.is_trait(def)
        {
            known.push(TraitRef { def, args: defs.generics(def).identity() });
        }
        if let Head::Associated(_) = owner.head {
            known.extend(defs.declared_bounds(owner.head).iter().filter_map(|bound| {
                match bound.substitute(&owner.args) {
                    Predicate::Holds(holds) => Some(holds),
                    Predicate::Equals(..) => None,
                }
            }));
        }
        if let Some(found) = known.iter().find_map(|holds| defs.associated_type(holds, name)) {
            return Some(found);
        }
        // The other bounds may mention the very type that is asked for, so they are not read.
        let is_word = |ty: &syn::Type| matches!(ty, syn::Type::Path(it) if it.qself.is_none() && it.path.get_ident().is_some());
        for def in [Some(self.site.owner), defs.container(self.site.owner)].into_iter().flatten() {
            let mut header = defs.reader(defs.site(def));
            for (_, bounds) in header.written_bounds(def, &is_word).into_iter().filter(|(ty, _)| ty == owner)
            {
                for path in trait_paths(bounds) {
                    let generic = header
                        .trait_at(path)
                        .map(|def| TraitRef { def, args: defs.generics(def).identity() });
                    if generic.is_some_and(|generic| defs.associated_type(&generic, name).is_some()) {
                        return defs.associated_type(&header.trait_ref(owner, path)?, name);
                    }
                }
            }
        }
        None
    }

    fn no_type(&self, path: &syn::Path) -> Ty {
        self.refuse(path, "this associated type is not supported".to_owned(), "write the type itself")
    }
}

fn trait_paths(bounds: &Bounds) -> impl Iterator<Item = &syn::Path> {
    bounds.iter().filter_map(|bound| match bound {
        syn::TypeParamBound::Trait(bound) if matches!(bound.modifier, syn::TraitBoundModifier::None) => {
            Some(&bound.path)
        }
        _ => None,
    })
}
