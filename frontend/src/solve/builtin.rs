//! The impls that the language gives, or a `derive`.

use super::{Answer, Solver};
use crate::ty::{DefId, Head, Int, Mutability, Predicate, TraitRef, Ty};

/// The result of an operator or a call.
type Output = Option<Ty>;

impl Solver<'_, '_> {
    /// For a trait that the library marks `builtin`, and a type of which something is known.
    pub(super) fn builtin(&mut self, holds: &TraitRef) -> Answer<Output> {
        let (subject, name) = (self.table.shallow(&holds.args[0]), self.defs.name(holds.def));
        let other = holds.args.get(1).map_or_else(Ty::unit, |ty| self.table.shallow(ty));
        match name {
            "Fn" | "FnMut" | "FnOnce" => self.callable(holds.def, &subject, &other),
            "Abstract" => Answer::when(matches!(subject.head, Head::Abstract(..)), None),
            "Widens" => self.widens(&subject, &other),
            "Alike" if self.table.is_free(&other) => Answer::Maybe,
            "Alike" => Answer::when(self.are_alike(&subject, &other), None),
            "PartialEq" | "PartialOrd" => self.comparable(holds.def, &subject, &other),
            "Copy" | "Clone" | "Default" | "Eq" | "Ord" | "Hash" => self.fieldwise(holds.def, &subject),
            "Neg" | "Not" => {
                let operand = self.without_reference(&subject);
                let fits = self.table.is_integer(&operand) || (name == "Not" && operand.head == Head::Bool);
                if self.table.is_free(&operand) { Answer::Maybe } else { Answer::when(fits, Some(operand)) }
            }
            _ => self.arithmetic(name, &subject, &other),
        }
    }

    fn without_reference(&self, ty: &Ty) -> Ty {
        if ty.head == Head::Ref(Mutability::Shared) { self.table.shallow(&ty.arg(0)) } else { ty.clone() }
    }

    fn arithmetic(&mut self, name: &str, left: &Ty, right: &Ty) -> Answer<Output> {
        let left = if name.ends_with("Assign") { left.clone() } else { self.without_reference(left) };
        let right = self.without_reference(right);
        let fits = self.table.is_integer(&left) || (name.starts_with("Bit") && left.head == Head::Bool);
        if self.table.is_free(&left) || (fits && self.table.is_free(&right)) {
            return Answer::Maybe;
        }
        let agree = fits
            && if name.starts_with("Sh") {
                self.table.is_integer(&right)
            } else {
                self.table.unify(&left, &right)
            };
        Answer::when(agree, Some(left))
    }

    fn widens(&mut self, wide: &Ty, narrow: &Ty) -> Answer<Output> {
        let may_be = |ty: &Ty| -> Vec<Int> {
            let is_open = matches!(ty.head, Head::Var(_));
            Int::all().filter(|&int| is_open || ty.head == Head::Int(int)).collect()
        };
        let (wides, narrows) = (may_be(wide), may_be(narrow));
        let mut pairs = wides.iter().flat_map(|&wide| {
            narrows.iter().filter(move |it| it.converts_to(wide)).map(move |&it| (wide, it))
        });
        match (pairs.next(), pairs.next()) {
            (None, _) => Answer::No,
            (Some((a, b)), None) => {
                Answer::when(self.table.unify(wide, &a.into()) && self.table.unify(narrow, &b.into()), None)
            }
            _ => Answer::Maybe,
        }
    }

    /// The types of the parameters, as a tuple, and of the result, for a closure or a function.
    pub fn call_signature(&mut self, ty: &Ty) -> Option<(Ty, Ty)> {
        let (inputs, output) = match ty.head {
            Head::Closure(..) => return Some((ty.arg(0), ty.arg(1))),
            Head::Adt(_) if self.defs.is_type(ty, "Thunk") => return Some((Ty::unit(), ty.arg(0))),
            Head::Adt(_) if self.defs.is_type(ty, "Mapping") => return Some((ty.arg(0), ty.arg(1))),
            Head::Function(def) => {
                let signature = self.defs.signature(def);
                (
                    Head::Tuple.with(&signature.inputs).substitute(&ty.args),
                    signature.output.substitute(&ty.args),
                )
            }
            Head::Constructor(def, variant) => {
                let built = Head::Adt(def).with(&ty.args);
                (Head::Tuple.of(self.defs.field_types(&built, variant)), built)
            }
            _ => return None,
        };
        Some((self.normalize(&self.defs.accept(&inputs)), self.normalize(&self.defs.accept(&output))))
    }

    fn callable(&mut self, def: DefId, callee: &Ty, inputs: &Ty) -> Answer<Output> {
        if let Some((own, output)) = self.call_signature(callee) {
            return Answer::when(self.table.unify(&own, inputs), Some(output));
        }
        let inner = match callee.head {
            Head::Ref(Mutability::Shared) => self.defs.lang("std::ops::Fn"),
            Head::Ref(Mutability::Mutable) if self.defs.is(def, "Fn") => return Answer::No,
            Head::Ref(Mutability::Mutable) => self.defs.lang("std::ops::FnMut"),
            _ if self.defs.is_type(callee, "Box") => def,
            _ => return Answer::No,
        };
        self.require(Predicate::Holds(TraitRef::new(inner, [callee.arg(0), inputs.clone()])));
        Answer::Yes(Some(self.associated("std::ops::FnOnce::Output", [callee.arg(0), inputs.clone()])))
    }

    /// `PartialEq` and `PartialOrd`, which may have another type on the right.
    fn comparable(&mut self, def: DefId, left: &Ty, right: &Ty) -> Answer<Output> {
        let (ours, theirs) = (self.contents(left), self.contents(right));
        let is_equality = self.defs.is(def, "PartialEq");
        let inner = match (ours, theirs) {
            _ if left.head.is_reference() && right.head.is_reference() => (left.arg(0), right.arg(0)),
            (ours, _)
                if is_equality
                    && self.table.is_free(right)
                    && (ours.is_some() || left.head.is_reference()) =>
            {
                return Answer::Maybe;
            }
            (Some(ours), Some(theirs)) if is_equality => {
                if (left.head, right.head) == (Head::Array, Head::Array)
                    && !self.table.unify(&left.arg(1), &right.arg(1))
                {
                    return Answer::No;
                }
                (ours, theirs)
            }
            _ if self.table.unify(left, right) => return self.fieldwise(def, left),
            _ => return Answer::No,
        };
        self.require(Predicate::Holds(TraitRef::new(def, [inner.0, inner.1])));
        Answer::Yes(None)
    }

    /// The element of any kind of sequence, or `()` for a string. It may be behind a reference.
    fn contents(&self, ty: &Ty) -> Option<Ty> {
        let ty = if ty.head.is_reference() { self.table.shallow(&ty.arg(0)) } else { ty.clone() };
        match ty.head {
            Head::Array | Head::Slice => Some(ty.arg(0)),
            _ if self.defs.is_type(&ty, "Sequence") => Some(ty.arg(0)),
            _ if ty.head == Head::Str || self.defs.is_type(&ty, "String") => Some(Ty::unit()),
            _ => None,
        }
    }

    /// A trait that a type has if its parts do.
    fn fieldwise(&mut self, def: DefId, ty: &Ty) -> Answer<Output> {
        let name = self.defs.name(def);
        let (copies, is_default) = (matches!(name, "Copy" | "Clone"), name == "Default");
        let parts: Vec<Ty> = match ty.head {
            Head::Adt(adt) if self.in_clause && !is_default && self.defs.has_flag(adt, "shared") => {
                Vec::new()
            }
            Head::Var(_) | Head::Bool | Head::Int(_) | Head::Never => Vec::new(),
            Head::RawPtr(_) if matches!(name, "PartialEq" | "Eq") => Vec::new(),
            Head::Abstract(..) if !is_default => Vec::new(),
            Head::Str if !copies && !is_default => Vec::new(),
            Head::Ref(Mutability::Shared) | Head::RawPtr(_) | Head::Function(_) | Head::Constructor(..)
                if copies =>
            {
                Vec::new()
            }
            Head::Closure(..) if name == "Clone" || (copies && !self.owning_closures.contains(&ty.head)) => {
                Vec::new()
            }
            Head::Ref(_) | Head::Slice if !copies && !is_default => vec![ty.arg(0)],
            Head::Array if !is_default => vec![ty.arg(0)],
            Head::Tuple => ty.args.to_vec(),
            Head::Adt(adt) if self.derives(adt, name) => self.derive_bounds(adt, ty),
            _ => return Answer::No,
        };
        let count = self.defs.generics(def).params.len();
        parts
            .into_iter()
            .for_each(|part| self.require(Predicate::Holds(TraitRef::new(def, vec![part; count]))));
        Answer::Yes(None)
    }

    fn derives(&self, adt: DefId, name: &str) -> bool {
        // The library's types do not trouble to derive `Eq`, which has no method.
        self.defs.adt(adt).derives(if adt.is_library && name == "Eq" { "PartialEq" } else { name })
    }

    /// The types that a `derive` needs the trait of.
    fn derive_bounds(&self, adt: DefId, ty: &Ty) -> Vec<Ty> {
        let (defs, generics) = (self.defs, self.defs.generics(adt));
        let types = generics.params.iter().zip(ty.args.iter()).filter(|(param, _)| !param.is_const());
        if !adt.is_library {
            return types.map(|(_, arg)| arg.clone()).collect();
        }
        // A parameter of the library's that no field holds is only a tag, and an address holds no node.
        let is_held = |param: &Ty| {
            let holds = |field: &Ty| {
                !defs.is_type(field, "Address")
                    && !matches!(field.head, Head::RawPtr(_))
                    && field.mentions(&|head| head == param.head)
            };
            defs.is(adt, "Table")
                || defs.adt(adt).variants.iter().flat_map(|it| &it.fields).any(|(_, field)| holds(field))
        };
        let held = types.filter(|(param, _)| is_held(&param.ty)).map(|(_, arg)| self.table.shallow(arg));
        // `Box<[T]>` is `Clone`, though `[T]` is not.
        held.filter(|arg| arg.head != Head::Str)
            .map(|arg| if arg.head == Head::Slice { arg.arg(0) } else { arg })
            .collect()
    }
}
