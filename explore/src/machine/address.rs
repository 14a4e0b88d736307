//! Places whose pointer and indices have been evaluated.

use super::Scope;
use crate::Value;
use std::rc::Rc;
use vislin_model::{Expr, Handle, LocalId, Name, Object, Op, Projection, Root, Shape, Type};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address {
    pub base: Base,
    path: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Base {
    Local(LocalId),
    Object,
    Abs,
    Node(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Part {
    Field { index: usize, count: usize },
    Payload { variant: usize, field: usize },
    Index(Value),
}

impl Scope<'_> {
    /// None if `place` is no place, or lies behind null or an unspecified index.
    pub fn address(&mut self, place: &Expr) -> Option<Address> {
        let at = |base| Some(Address { base, path: Vec::new() });
        let part = match place.op {
            Op::Local(local) => return at(Base::Local(local)),
            Op::Object => return at(Base::Object),
            Op::Abs => return at(Base::Abs),
            Op::Node => return at(Base::Node(self.node(&place.args[0])??)),
            Op::Field(index) => Part::Field { index, count: place.args[0].ty.fields().len() },
            Op::Payload { variant, field } => Part::Payload { variant, field },
            Op::Index => Part::Index(self.key(&place.args[1])?),
            _ => return None,
        };
        let mut address = self.address(&place.args[0])?;
        address.path.push(part);
        Some(address)
    }
}

impl Address {
    /// It overlaps no shared place.
    pub const NOWHERE: Self = Self { base: Base::Abs, path: Vec::new() };

    pub fn of_node(node: usize) -> Self {
        Self { base: Base::Node(node), path: Vec::new() }
    }

    pub fn is_shared(&self) -> bool {
        matches!(self.base, Base::Object | Base::Node(_))
    }

    /// Whether `other` is this place or a part of it.
    pub fn covers(&self, other: &Self) -> bool {
        self.base == other.base && other.path.starts_with(&self.path)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.covers(other) || other.covers(self)
    }

    /// Whether it overlaps some place of this shape.
    pub fn may_overlap(&self, shape: &Shape) -> bool {
        let agree = |pair: (&Part, &Projection)| match pair {
            (Part::Field { index, .. }, Projection::Field(other)) => index == other,
            (&Part::Payload { variant, field }, other) => *other == Projection::Payload { variant, field },
            (Part::Index(_), Projection::Index) => true,
            _ => false,
        };
        matches!((self.base, shape.root), (Base::Object, Root::Object) | (Base::Node(_), Root::Node))
            && self.path.iter().zip(&shape.path).all(agree)
    }

    /// If it is the whole object, a handle, or a handle's flag, as no place in the user's code is: the type that it is about.
    pub fn borrowed(&self, object: &Object) -> Option<Name> {
        let (Base::Object, Some(Part::Field { index, .. })) = (self.base, self.path.first()) else {
            return (self.base == Base::Object).then(|| object.name.clone());
        };
        let handle = object.handles.iter().find(|handle| handle.field == *index)?;
        let is_own = matches!(self.path.get(1 + usize::from(handle.is_numbered)), Some(Part::Field { index, count }) if index + Handle::FLAGS < *count);
        (!is_own).then(|| object.state.fields()[*index].name.clone())
    }

    /// Finds the place inside the value of its base. None if it does not exist.
    pub fn within<'v>(&self, base: &'v mut Value) -> Option<&'v mut Value> {
        self.path.iter().try_fold(base, |whole, part| {
            if let (Value::Unspecified, Part::Field { count, .. }) = (&whole, part) {
                *whole = Value::Record(vec![Value::Unspecified; *count].into());
            }
            match (whole, part) {
                (Value::Record(fields), Part::Field { index, .. }) => Rc::make_mut(fields).get_mut(*index),
                (Value::Variant(actual, fields), Part::Payload { variant, field }) if actual == variant => {
                    Rc::make_mut(fields).get_mut(*field)
                }
                (Value::Seq(items), Part::Index(Value::Int(index))) => {
                    Rc::make_mut(items).get_mut(usize::try_from(*index).ok()?)
                }
                (Value::Map(entries), Part::Index(key)) => Rc::make_mut(entries).get_mut(key),
                _ => None,
            }
        })
    }

    /// A shared place as the user would write it: `self.table[1]`, or `n2.next`.
    pub fn show(&self, object: &Object) -> String {
        let (mut text, mut ty) = match (self.base, &object.node) {
            (Base::Node(node), Some(node_type)) => (Value::Node(node).show(&Type::Ptr), &node_type.fields),
            _ => ("self".to_owned(), &object.state),
        };
        for part in &self.path {
            let field = match (part, ty) {
                (Part::Field { index, .. }, _) => &ty.fields()[*index],
                (Part::Payload { variant, field }, _) => &ty.variants()[*variant].fields[*field],
                (Part::Index(key), _) => {
                    let key_ty = if let Type::Map(key_ty, _) = ty { key_ty } else { &Type::USIZE };
                    text += &format!("[{}]", key.show(key_ty));
                    ty = ty.element().unwrap_or(ty);
                    continue;
                }
            };
            text += &format!(".{}", field.name);
            ty = &field.ty;
        }
        text
    }
}
