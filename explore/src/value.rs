//! Concrete values of the model's types.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use vislin_model::{Field, RecordType, Type};

/// Longer collections are shown in part.
pub(crate) const MAX_SHOWN: usize = 8;

/// Cheap to clone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    /// The model leaves it open, as for an index out of range.
    #[default]
    Unspecified,
    Bool(bool),
    /// Also an opaque value, and an operation.
    Int(i128),
    /// The exact product of two integers, if it is too large for `Int`. `low` is right modulo 2^128.
    Huge {
        is_negative: bool,
        low: i128,
    },
    Null,
    /// Nodes are numbered in order of allocation.
    Node(usize),
    Record(Rc<[Value]>),
    Variant(usize, Rc<[Value]>),
    Seq(Rc<[Value]>),
    Set(Rc<BTreeSet<Value>>),
    Map(Rc<BTreeMap<Value, Value>>),
}

impl Value {
    pub(crate) fn known(self) -> Option<Self> {
        (!matches!(self, Self::Unspecified)).then_some(self)
    }

    /// Whether all of it is known. Only such a value can be a key or a result.
    pub(crate) fn is_specified(&self) -> bool {
        self.equals(self).is_some()
    }

    /// None if it depends on an unspecified part.
    pub(crate) fn equals(&self, other: &Self) -> Option<bool> {
        match (self, other) {
            (Self::Unspecified, _) | (_, Self::Unspecified) => None,
            (Self::Huge { .. }, Self::Huge { .. }) => (self != other).then_some(false),
            (Self::Variant(a, _), Self::Variant(b, _)) if a != b => Some(false),
            (Self::Seq(a), Self::Seq(b)) if a.len() != b.len() => Some(false),
            (Self::Record(a), Self::Record(b))
            | (Self::Variant(_, a), Self::Variant(_, b))
            | (Self::Seq(a), Self::Seq(b)) => all_true(a.iter().zip(b.iter()).map(|(a, b)| a.equals(b))),
            (Self::Map(a), Self::Map(b)) if a.keys().eq(b.keys()) => {
                all_true(a.values().zip(b.values()).map(|(a, b)| a.equals(b)))
            }
            _ => Some(self == other),
        }
    }

    /// None unless both are integers, of which enough is known.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        let rank = |value: &Self| match *value {
            Self::Int(int) => Some((0, int)),
            Self::Huge { is_negative, .. } => Some((if is_negative { -1 } else { 1 }, 0)),
            _ => None,
        };
        let (own, other) = (rank(self)?, rank(other)?);
        (own.0 == 0 || own.0 != other.0).then(|| own.cmp(&other))
    }

    /// Calls `visitor` on each node that it points to directly.
    pub(crate) fn for_each_node(&self, visitor: &mut impl FnMut(usize)) {
        match self {
            Self::Node(node) => visitor(*node),
            Self::Record(parts) | Self::Variant(_, parts) | Self::Seq(parts) => {
                parts.iter().for_each(|part| part.for_each_node(visitor));
            }
            Self::Map(entries) => entries.values().for_each(|part| part.for_each_node(visitor)),
            _ => {}
        }
    }

    /// Much as `{:?}` would print it. Nodes are called `n1`, `n2` and so on.
    pub fn show(&self, ty: &Type) -> String {
        match (self, ty) {
            (Self::Bool(value), _) => value.to_string(),
            (Self::Int(op), Type::Operation) => format!("operation {}", op + 1),
            (Self::Int(value), _) => value.to_string(),
            (Self::Null, _) => "null".into(),
            (Self::Node(node), _) => format!("n{}", node + 1),
            (Self::Record(fields), Type::Record(record)) => show_record(record, fields),
            (Self::Variant(variant, fields), _) => show_record(&ty.variants()[*variant], fields),
            (Self::Seq(items), Type::Seq(ty)) => {
                format!("[{}]", list(items.iter().map(|item| item.show(ty))))
            }
            (Self::Set(keys), Type::Set(ty)) => format!("{{{}}}", list(keys.iter().map(|key| key.show(ty)))),
            (Self::Map(entries), Type::Map(key_ty, ty)) => {
                let show =
                    |(key, value): (&Value, &Value)| format!("{}: {}", key.show(key_ty), value.show(ty));
                format!("{{{}}}", list(entries.iter().map(show)))
            }
            _ => "_".into(),
        }
    }
}

/// Conjunction in three-valued logic.
pub(crate) fn all_true(parts: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut so_far = Some(true);
    for part in parts {
        match part {
            Some(false) => return Some(false),
            Some(true) => {}
            None => so_far = None,
        }
    }
    so_far
}

fn show_record(record: &RecordType, values: &[Value]) -> String {
    let name = &record.name;
    let fields = record.fields.iter().zip(values);
    match record.fields.first() {
        None if !name.is_empty() => name.to_string(),
        Some(first) if &*first.name != "0" => {
            let show =
                |(field, value): (&Field, &Value)| format!("{}: {}", field.name, value.show(&field.ty));
            format!("{name} {{ {} }}", list(fields.map(show)))
        }
        _ => format!("{name}({})", list(fields.map(|(field, value)| value.show(&field.ty)))),
    }
}

fn list(mut items: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<String> = items.by_ref().take(MAX_SHOWN).collect();
    shown.extend(items.next().map(|_| "..".into()));
    shown.join(", ")
}
