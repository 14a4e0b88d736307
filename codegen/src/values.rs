//! Formulas about whole values: equality, what their types promise, and the pointers in them.

use crate::bpl::{Scope, Sort, Term, Var};
use crate::layout::{self, Value};
use crate::names::identifier;
use std::sync::atomic::{AtomicUsize, Ordering};
use vislin_model::{IntType, Type};

/// A variable for a quantifier to bind, unlike any other.
pub fn bound(name: &str, sort: Sort) -> Var {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    Var::new(name, sort, Scope::Bound(NEXT.fetch_add(1, Ordering::Relaxed)))
}

pub fn bound_value(name: &str, ty: &Type) -> Vec<Var> {
    layout::leaves(ty)
        .into_iter()
        .map(|leaf| bound(&format!("{}{}", identifier(name), leaf.suffix), leaf.sort))
        .collect()
}

/// Zeros, so an empty collection, and the first variant of an enum.
pub fn zero(ty: &Type) -> Value {
    layout::sorts(ty).iter().map(zero_of).collect()
}

pub fn zero_of(sort: &Sort) -> Term {
    match sort {
        Sort::Bool => Term::Bool(false),
        Sort::Int => Term::Int(0),
        Sort::Named("Ref") => Term::null(),
        Sort::Named(_) => Term::constant("nobody", Sort::OP),
        Sort::Map(index, value) => Term::lambda(&bound("i", (**index).clone()), zero_of(value)),
    }
}

/// The fields of each variant of an enum, as a tuple, with where they lie.
fn variants(ty: &Type) -> impl Iterator<Item = (usize, Type, std::ops::Range<usize>)> {
    let tuple =
        |variant: &vislin_model::RecordType| Type::tuple(variant.fields.iter().map(|field| field.ty.clone()));
    ty.variants()
        .iter()
        .enumerate()
        .map(move |(index, variant)| (index, tuple(variant), layout::variant_range(ty, index)))
}

/// `value` with zeros in the fields of the variants that it is not, so that equal enums have equal leaves.
pub fn canonical(ty: &Type, value: &[Term]) -> Value {
    let mut leaves = value.to_vec();
    for (index, field) in ty.fields().iter().enumerate() {
        let range = layout::field_range(ty, index);
        leaves[range.clone()].clone_from_slice(&canonical(&field.ty, &value[range]));
    }
    for (variant, fields, range) in variants(ty) {
        let own = canonical(&fields, &value[range.clone()]).into_iter().zip(zero(&fields));
        for (leaf, (own, zero)) in leaves[range].iter_mut().zip(own) {
            *leaf = Term::ite(layout::is_variant(ty, value, variant), own, zero);
        }
    }
    leaves
}

/// Rust's `==`. Leaves that hold no part of the value, as past the end of a sequence, may differ.
pub fn equal(ty: &Type, a: &[Term], b: &[Term]) -> Term {
    if a == b {
        return Term::Bool(true);
    }
    let first = || a[0].clone().equals(b[0].clone());
    match ty {
        Type::Bool | Type::Int(_) | Type::Opaque(_) | Type::Ptr | Type::Operation => first(),
        Type::Record(record) => Term::all(record.fields.iter().enumerate().map(|(index, field)| {
            let range = layout::field_range(ty, index);
            equal(&field.ty, &a[range.clone()], &b[range])
        })),
        Type::Enum(_) => first().and(Term::all(variants(ty).map(|(variant, fields, range)| {
            layout::is_variant(ty, b, variant).implies(equal(&fields, &a[range.clone()], &b[range]))
        }))),
        Type::Seq(_) | Type::Set(_) | Type::Map(..) => {
            let key = bound_value("k", &layout::key_type(ty));
            first().and(Term::forall(&key, equal_at(ty, a, b, &layout::terms(&key))))
        }
    }
}

/// Whether two collections have the same at one key. Two sequences must be known to be as long.
pub fn equal_at(ty: &Type, a: &[Term], b: &[Term], key: &[Term]) -> Term {
    let same_keys = match ty {
        Type::Seq(_) => Term::Bool(true),
        _ => layout::has(ty, a, key).equals(layout::has(ty, b, key)),
    };
    let same_elements = ty
        .element()
        .map(|element| equal(element, &layout::element(ty, a, key), &layout::element(ty, b, key)));
    same_keys.and(layout::has(ty, a, key).implies(same_elements.unwrap_or(Term::Bool(true))))
}

/// A part of a value: for all `bound` under which `guard` holds, `leaves` are a value of type `ty`.
#[derive(Clone)]
pub struct Part {
    pub bound: Vec<Var>,
    pub guard: Term,
    pub ty: Type,
    pub leaves: Value,
}

impl Part {
    /// `claim` holds of every such part.
    pub fn always(&self, claim: Term) -> Term {
        Term::forall(&self.bound, self.guard.clone().implies(claim))
    }

    fn inner(&self, ty: &Type, leaves: Value, guard: Term, bound: &[Var]) -> Vec<Part> {
        let bound = [&self.bound[..], bound].concat();
        Part { bound, guard: self.guard.clone().and(guard), ty: ty.clone(), leaves }.with_descendants()
    }

    fn with_descendants(self) -> Vec<Part> {
        let (ty, leaves) = (&self.ty, &self.leaves);
        let mut parts = vec![self.clone()];
        for (index, field) in ty.fields().iter().enumerate() {
            parts.extend(self.inner(
                &field.ty,
                leaves[layout::field_range(ty, index)].to_vec(),
                Term::Bool(true),
                &[],
            ));
        }
        for (variant, fields, range) in variants(ty) {
            parts.extend(self.inner(
                &fields,
                leaves[range].to_vec(),
                layout::is_variant(ty, leaves, variant),
                &[],
            ));
        }
        if let Some(element) = ty.element() {
            let key = bound_value("i", &layout::key_type(ty));
            let index = layout::terms(&key);
            parts.extend(self.inner(
                element,
                layout::element(ty, leaves, &index),
                layout::has(ty, leaves, &index),
                &key,
            ));
        }
        parts
    }
}

fn parts(ty: &Type, value: &[Term]) -> Vec<Part> {
    Part { bound: Vec::new(), guard: Term::Bool(true), ty: ty.clone(), leaves: value.to_vec() }
        .with_descendants()
}

/// Each pointer in a value that is not plainly null. It is its part's one leaf.
pub fn pointers(ty: &Type, value: &[Term]) -> Vec<Part> {
    parts(ty, value)
        .into_iter()
        .filter(|part| part.ty == Type::Ptr && part.leaves[0] != Term::null())
        .collect()
}

/// Whose value it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Code,
    /// Its 64-bit additions are exact, so its 64-bit integers may outgrow their type.
    Specification,
}

/// What the type promises of each integer, tag and length in a value.
pub fn well_typed(ty: &Type, value: &[Term], side: Side) -> Vec<Term> {
    let promise = |part: Part| {
        let first = || part.leaves[0].clone();
        let claim = match &part.ty {
            Type::Int(int) => in_range(*int, first(), side),
            Type::Enum(definition) if definition.variants.len() > 2 || definition.variants.len() == 1 => {
                first().within(Term::Int(0), Term::Int(definition.variants.len() as i128))
            }
            Type::Seq(_) => in_range(IntType::Unsigned(64), first(), side),
            Type::Set(key) | Type::Map(key, _) => {
                let member = bound_value("k", key);
                let of_member = Term::all(well_typed(key, &layout::terms(&member), Side::Code))
                    .and(Term::Int(1).at_most(first()));
                let of_members =
                    layout::has(&part.ty, &part.leaves, &layout::terms(&member)).implies(of_member);
                in_range(IntType::Unsigned(64), first(), side).and(Term::forall(&member, of_members))
            }
            Type::Bool | Type::Opaque(_) | Type::Ptr | Type::Operation | Type::Record(_) | Type::Enum(_) => {
                Term::Bool(true)
            }
        };
        part.always(claim)
    };
    parts(ty, value).into_iter().map(promise).filter(|promise| *promise != Term::Bool(true)).collect()
}

fn in_range(int: IntType, value: Term, side: Side) -> Term {
    match (int, int.bounds()) {
        (IntType::Signed(64), _) if side == Side::Specification => Term::Bool(true),
        (IntType::Unsigned(64), _) if side == Side::Specification => Term::Int(0).at_most(value),
        (_, Some((min, max))) => Term::Int(min).at_most(value.clone()).and(value.at_most(Term::Int(max))),
        (_, None) => Term::Bool(true),
    }
}
