//! The model has one record for all nodes. The first type of node has its fields there directly. Each other type
//! is one more field, and one that is called `kind` says which of them a node is.

use super::{Info, Program, Refusal};
use crate::ty::{Head, Ty};
use std::rc::Rc;
use std::sync::Arc;
use vislin_model::{Expr, Field, IntType, Op, RecordType, Type, terms};

pub struct Nodes {
    pub kinds: Vec<Rc<Info>>,
    pub layout: Type,
    /// How many fields the first kind has there directly. None if it is one field like the others.
    direct: Option<usize>,
}

impl Program<'_, '_> {
    pub fn is_node(&self, ty: &Ty) -> bool {
        self.subject.is_some_and(|subject| subject.nodes.contains(ty))
    }

    /// None if there are none, or if the model cannot hold one.
    pub fn nodes(&self) -> Option<Rc<Nodes>> {
        let work = || {
            let kinds: Vec<Rc<Info>> = self.subject?.nodes.iter().map(|ty| self.info(ty)).collect();
            let own = match (kinds.first()?.ty.head, &kinds[0].layout) {
                (Head::Adt(def), Some(Type::Record(own))) if !def.is_library => Some(RecordType::clone(own)),
                _ => None,
            };
            let direct = own.as_ref().map(|own| own.fields.len());
            let mut record = own.unwrap_or(RecordType { name: "Node".into(), fields: Vec::new() });
            for kind in &kinds[usize::from(direct.is_some())..] {
                let name: String =
                    self.defs.show(&kind.ty).chars().filter(|it| it.is_alphanumeric()).collect();
                record.fields.push(Field {
                    name: format!("as_{name}_{}", record.fields.len()).into(),
                    ty: kind.layout.clone()?,
                });
            }
            if kinds.len() > 1 {
                let name = format!("kind_{}", record.fields.len()).into();
                record.fields.push(Field { name, ty: Type::Int(IntType::Unsigned(8)) });
            }
            Some(Rc::new(Nodes { kinds, layout: Type::Record(Arc::new(record)), direct }))
        };
        self.nodes.get_or_init(work).clone()
    }

    pub fn not_a_node(&self, ty: &Ty) -> Refusal {
        let message = format!("the object has no nodes of type `{}`", self.defs.show(ty));
        let help = "give it, or one of its nodes, an `AtomicPtr` or a `crossbeam_epoch::Atomic` of that type";
        Refusal { message, help: help.to_owned(), culprit: None }
    }
}

impl Nodes {
    pub fn kind_of(&self, ty: &Ty) -> Option<usize> {
        self.kinds.iter().position(|kind| kind.ty == *ty)
    }

    pub fn whole(&self, pointer: Expr) -> Expr {
        Expr::new(Op::Node, [pointer], self.layout.clone())
    }

    /// The field that a kind is, unless its own fields stand in the record.
    pub fn field_of(&self, kind: usize) -> Option<usize> {
        match self.direct {
            Some(count) => kind.checked_sub(1).map(|later| count + later),
            None => Some(kind),
        }
    }

    /// Where a node of this kind is, in a whole record. For the first kind that may have more fields than it does.
    pub fn part(&self, whole: Expr, kind: usize) -> Expr {
        self.field_of(kind).map_or(whole.clone(), |field| terms::field(&whole, field))
    }

    /// The same as [`Self::part`], with just the kind's own type.
    pub fn value(&self, whole: Expr, kind: usize) -> Expr {
        match (&self.kinds[kind].layout, self.field_of(kind)) {
            (Some(own), None) if *own != self.layout => Expr::new(
                Op::Record,
                (0..own.fields().len()).map(|field| terms::field(&whole, field)),
                own.clone(),
            ),
            _ => self.part(whole, kind),
        }
    }

    /// The pointer, if `place` is a [part](Self::part) of a node.
    pub fn pointer_to(&self, place: &Expr) -> Option<Expr> {
        let whole = match place.op {
            Op::Field(field) if field >= self.direct.unwrap_or(0) => &place.args[0],
            _ => place,
        };
        (whole.op == Op::Node).then(|| whole.args[0].clone())
    }

    pub fn is_of_kind(&self, pointer: Expr, kind: usize) -> Expr {
        let tag = || terms::field(&self.whole(pointer), self.layout.fields().len() - 1);
        if self.kinds.len() == 1 { Expr::bool(true) } else { tag().equals(Expr::int(kind as i128)) }
    }

    /// The whole record for a new node.
    pub fn record(&self, value: Expr, kind: usize) -> Expr {
        if value.ty == self.layout {
            return value;
        }
        let last = self.layout.fields().len() - 1;
        let fields =
            self.layout.fields().iter().enumerate().map(|(position, field)| match self.field_of(kind) {
                Some(own) if own == position => value.clone(),
                None if position < value.ty.fields().len() => terms::field(&value, position),
                _ if position == last => Expr::int(kind as i128),
                _ => terms::pointless(&field.ty),
            });
        Expr::new(Op::Record, fields, self.layout.clone())
    }

    /// The field that reachability follows: the first that leads from the first kind to another of that kind.
    pub fn link(&self) -> Option<usize> {
        let first = &self.kinds[0];
        let leads_on =
            |field: &Rc<Info>| field.layout == Some(Type::Ptr) && field.pointees().contains(&first.ty);
        first.all_parts().position(leads_on).filter(|_| self.direct.is_some())
    }
}
