//! How a value of the model is spread over Boogie variables.
//!
//! A record is its fields, one after another. An enum is a tag and the fields of every variant. A
//! collection is a length and one map for each leaf of its elements; a set or a map also has `has`.
//! So there is no datatype, and a write touches only the variables of what it writes.

use crate::bpl::{Scope, Sort, Term, Var};
use crate::names::identifier;
use std::ops::Range;
use vislin_model::{RecordType, Type};

/// One term for each leaf of its type.
pub type Value = Vec<Term>;

pub struct Leaf {
    pub suffix: String,
    pub sort: Sort,
}

pub fn leaves(ty: &Type) -> Vec<Leaf> {
    let leaf = |suffix: &str, sort| Leaf { suffix: suffix.to_string(), sort };
    let lifted = |prefix: &str, indices: &[Sort], element: &Type| -> Vec<Leaf> {
        let lift = |inner: Leaf| leaf(&format!("{prefix}{}", inner.suffix), inner.sort.indexed_by(indices));
        leaves(element).into_iter().map(lift).collect()
    };
    let fields = |prefix: &str, record: &RecordType| -> Vec<Leaf> {
        record
            .fields
            .iter()
            .flat_map(|field| lifted(&format!("{prefix}.{}", identifier(&field.name)), &[], &field.ty))
            .collect()
    };
    let keyed = |key: &Type| vec![leaf(".len", Sort::Int), leaf(".has", Sort::Bool.indexed_by(&sorts(key)))];
    match ty {
        Type::Bool => vec![leaf("", Sort::Bool)],
        Type::Int(_) | Type::Opaque(_) => vec![leaf("", Sort::Int)],
        Type::Ptr => vec![leaf("", Sort::REF)],
        Type::Operation => vec![leaf("", Sort::OP)],
        Type::Record(record) => fields("", record),
        Type::Enum(definition) => {
            let tag = match &definition.variants[..] {
                [_, second] => leaf(&format!("?{}", identifier(&second.name)), Sort::Bool),
                _ => leaf("?variant", Sort::Int),
            };
            let payloads = definition
                .variants
                .iter()
                .flat_map(|variant| fields(&format!(".{}", identifier(&variant.name)), variant));
            std::iter::once(tag).chain(payloads).collect()
        }
        Type::Seq(element) => {
            std::iter::once(leaf(".len", Sort::Int)).chain(lifted(".at", &[Sort::Int], element)).collect()
        }
        Type::Set(key) => keyed(key),
        Type::Map(key, value) => keyed(key).into_iter().chain(lifted(".at", &sorts(key), value)).collect(),
    }
}

pub fn sorts(ty: &Type) -> Vec<Sort> {
    leaves(ty).into_iter().map(|leaf| leaf.sort).collect()
}

pub fn variables(name: &str, ty: &Type, scope: Scope) -> Vec<Var> {
    leaves(ty).into_iter().map(|leaf| Var::new(format!("{name}{}", leaf.suffix), leaf.sort, scope)).collect()
}

pub fn terms(vars: &[Var]) -> Value {
    vars.iter().map(Var::term).collect()
}

fn width(fields: &[vislin_model::Field]) -> usize {
    fields.iter().map(|field| leaves(&field.ty).len()).sum()
}

/// Where a field lies among the leaves of its record.
pub fn field_range(record: &Type, index: usize) -> Range<usize> {
    width(&record.fields()[..index])..width(&record.fields()[..=index])
}

/// Where the fields of a variant lie among the leaves of its enum.
pub fn variant_range(ty: &Type, variant: usize) -> Range<usize> {
    let start = 1 + ty.variants()[..variant].iter().map(|earlier| width(&earlier.fields)).sum::<usize>();
    start..start + width(&ty.variants()[variant].fields)
}

pub fn payload_range(ty: &Type, variant: usize, field: usize) -> Range<usize> {
    let (start, fields) = (variant_range(ty, variant).start, &ty.variants()[variant].fields);
    start + width(&fields[..field])..start + width(&fields[..=field])
}

/// Where the elements lie among the leaves of a sequence or a map.
pub fn element_range(collection: &Type) -> Range<usize> {
    (if matches!(collection, Type::Seq(_)) { 1 } else { 2 })..leaves(collection).len()
}

pub fn element(collection: &Type, value: &[Term], index: &[Term]) -> Value {
    value[element_range(collection)].iter().map(|leaf| leaf.clone().at_all(index)).collect()
}

/// What a collection is indexed by.
pub fn key_type(collection: &Type) -> Type {
    match collection {
        Type::Set(key) | Type::Map(key, _) => (**key).clone(),
        _ => Type::INT,
    }
}

/// Whether a collection has an element at `index`.
pub fn has(collection: &Type, value: &[Term], index: &[Term]) -> Term {
    match collection {
        Type::Seq(_) => index[0].clone().within(Term::Int(0), value[0].clone()),
        _ => value[1].clone().at_all(index),
    }
}

pub fn tag(ty: &Type, variant: usize) -> Term {
    if ty.variants().len() == 2 { Term::Bool(variant == 1) } else { Term::Int(variant as i128) }
}

pub fn is_variant(ty: &Type, value: &[Term], variant: usize) -> Term {
    value[0].clone().equals(tag(ty, variant))
}
