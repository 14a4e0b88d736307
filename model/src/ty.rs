//! The types of values.
//!
//! There are no references and no wrappers. An atomic, a lock, a `Box`, a `CachePadded` and a
//! `ManuallyDrop` each have the type of what they hold; how a place is used is in the statements.

use crate::Name;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Int(IntType),
    /// A generic parameter: values with equality and nothing else.
    Opaque(Name),
    /// Null, or a node of the object's one [`NodeType`](crate::NodeType).
    Ptr,
    /// One call of a method. Only in clauses.
    Operation,
    /// A struct, a tuple or `()`.
    Record(Arc<RecordType>),
    /// An enum, `Option` and `Result` included.
    Enum(Arc<EnumType>),
    /// An array, a slice, a `Vec` or a `VecDeque`.
    Seq(Arc<Type>),
    /// Elements are [keys](Type::is_key).
    Set(Arc<Type>),
    /// From [keys](Type::is_key) to values.
    Map(Arc<Type>, Arc<Type>),
}

/// `usize` and `isize` have 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntType {
    Unsigned(u32),
    Signed(u32),
    /// The type of all arithmetic before it is checked or wrapped.
    Unbounded,
}

/// A tuple has an empty name. Its fields, like a tuple struct's, are named `0`, `1` and so on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RecordType {
    pub name: Name,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EnumType {
    pub name: Name,
    pub variants: Vec<RecordType>,
}

impl IntType {
    /// The least and the greatest value.
    pub fn bounds(self) -> Option<(i128, i128)> {
        match self {
            Self::Unsigned(bits) => Some((0, (1 << bits) - 1)),
            Self::Signed(bits) => Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)),
            Self::Unbounded => None,
        }
    }

    /// The value of this type that has the same low bits as `value`.
    pub fn wrap(self, value: i128) -> i128 {
        match self.bounds() {
            Some((min, max)) => value.wrapping_sub(min).rem_euclid(max - min + 1) + min,
            None => value,
        }
    }
}

impl RecordType {
    /// A record whose fields are numbered.
    pub fn positional(name: &str, types: impl IntoIterator<Item = Type>) -> Self {
        let field = |(index, ty): (usize, Type)| Field { name: index.to_string().into(), ty };
        Self { name: name.into(), fields: types.into_iter().enumerate().map(field).collect() }
    }
}

impl Type {
    pub const INT: Self = Self::Int(IntType::Unbounded);
    pub const USIZE: Self = Self::Int(IntType::Unsigned(64));
    /// The low bits of a pointer.
    pub const TAG: Self = Self::Int(IntType::Unsigned(3));

    pub fn unit() -> Self {
        Self::tuple([])
    }

    pub fn tuple(types: impl IntoIterator<Item = Type>) -> Self {
        Self::Record(Arc::new(RecordType::positional("", types)))
    }

    /// Variant 0 is `None` and variant 1 is `Some`.
    pub fn option(some: Type) -> Self {
        let variants = vec![RecordType::positional("None", []), RecordType::positional("Some", [some])];
        Self::Enum(Arc::new(EnumType { name: "Option".into(), variants }))
    }

    /// Variant 0 is `Ok` and variant 1 is `Err`.
    pub fn result(ok: Type, err: Type) -> Self {
        let variants = vec![RecordType::positional("Ok", [ok]), RecordType::positional("Err", [err])];
        Self::Enum(Arc::new(EnumType { name: "Result".into(), variants }))
    }

    /// The fields of a record; none for any other type.
    pub fn fields(&self) -> &[Field] {
        match self {
            Self::Record(record) => &record.fields,
            _ => &[],
        }
    }

    /// The variants of an enum; none for any other type.
    pub fn variants(&self) -> &[RecordType] {
        match self {
            Self::Enum(definition) => &definition.variants,
            _ => &[],
        }
    }

    /// What indexing a sequence or a map gives.
    pub fn element(&self) -> Option<&Type> {
        match self {
            Self::Seq(element) | Self::Map(_, element) => Some(element),
            _ => None,
        }
    }

    /// Whether sets and maps can be keyed by this type.
    pub fn is_key(&self) -> bool {
        match self {
            Self::Bool | Self::Int(_) | Self::Opaque(_) => true,
            Self::Record(record) => record.fields.iter().all(|field| field.ty.is_key()),
            Self::Enum(definition) => definition.variants.iter().all(|variant| variant.fields.is_empty()),
            Self::Ptr | Self::Operation | Self::Seq(_) | Self::Set(_) | Self::Map(..) => false,
        }
    }

    /// Whether this type, or any inside it, passes `test`.
    pub fn contains(&self, test: &impl Fn(&Type) -> bool) -> bool {
        let in_record = |record: &RecordType| record.fields.iter().any(|field| field.ty.contains(test));
        test(self)
            || match self {
                Self::Bool | Self::Int(_) | Self::Opaque(_) | Self::Ptr | Self::Operation => false,
                Self::Record(record) => in_record(record),
                Self::Enum(definition) => definition.variants.iter().any(in_record),
                Self::Seq(element) | Self::Set(element) => element.contains(test),
                Self::Map(key, value) => key.contains(test) || value.contains(test),
            }
    }
}
