//! The clauses that types imply. The model's sequences have no fixed length, so each array's must be said.

use crate::concrete::{Info, Program};
use crate::subject::Subject;
use crate::ty::{Head, Ty};
use vislin_model::{Binder, BoundId, Clause, Domain, Expr, Op, Projection, Span, Type, terms};

pub struct Implied<'i> {
    /// The value of each of the object's const parameters.
    pub consts: Vec<(Ty, Expr)>,
    /// How many quantified variables have been numbered.
    pub numbered: &'i mut usize,
}

impl Implied<'_> {
    /// Those of the object, of its specification and of its nodes.
    pub fn invariants(&mut self, program: &Program, subject: &Subject, span: Span) -> Option<Vec<Clause>> {
        let (object, spec) = (program.info(&subject.object), program.info(&subject.spec));
        let abs = Expr::leaf(Op::Abs, spec.layout.clone()?);
        let mut facts = vec![self.lengths(&object, &program.state()?), self.lengths(&spec, &abs)];
        for (_, argument, held) in program.const_fields(&subject.spec, &abs) {
            facts.extend(self.value_of(&argument).map(|value| held.equals(value)));
        }
        if let Some(nodes) = program.nodes() {
            let binder = self.binder("n", Type::Ptr);
            let each = nodes.kinds.iter().enumerate().map(|(kind, info)| {
                let lengths = self.lengths(info, &nodes.part(nodes.whole(Expr::bound(&binder)), kind));
                nodes.is_of_kind(Expr::bound(&binder), kind).implies(lengths)
            });
            let lengths = Expr::conjunction(each.collect::<Vec<_>>()).simplified();
            facts.push(for_all(binder, Domain::Nodes, Vec::new(), lengths));
        }
        Some(clauses(facts, span))
    }

    /// That each array in `value` has its length.
    pub fn lengths(&mut self, info: &Info, value: &Expr) -> Expr {
        if info.find(&|part| part.ty.head == Head::Array).is_none() {
            return Expr::bool(true);
        }
        let length = self.value_of(&info.ty.arg(1)).filter(|_| info.ty.head == Head::Array);
        let mut facts: Vec<Expr> =
            length.map(|length| value.clone().length().equals(length)).into_iter().collect();
        for (step, part) in info.steps() {
            facts.push(match step {
                None => self.lengths(part, value),
                Some(Projection::Field(field)) => self.lengths(part, &terms::field(value, field)),
                Some(Projection::Payload { variant, field }) => value
                    .clone()
                    .is_variant(variant)
                    .implies(self.lengths(part, &terms::payload(value, variant, field))),
                Some(Projection::Index) => self.of_elements(part, value),
            });
        }
        Expr::conjunction(facts).simplified()
    }

    fn of_elements(&mut self, element: &Info, collection: &Expr) -> Expr {
        let (domain, args, key) = match &collection.ty {
            Type::Map(key, _) => (Domain::Keys, vec![collection.clone()], Type::clone(key)),
            _ => (Domain::Range, vec![Expr::int(0), collection.clone().length()], Type::INT),
        };
        let binder = self.binder("i", key);
        let lengths = self.lengths(element, &terms::element(collection, &Expr::bound(&binder)));
        for_all(binder, domain, args, lengths)
    }

    fn value_of(&self, constant: &Ty) -> Option<Expr> {
        match constant.head {
            Head::Const(value) => Some(Expr::int(value)),
            _ => self.consts.iter().find(|(known, _)| known == constant).map(|(_, value)| value.clone()),
        }
    }

    fn binder(&mut self, name: &str, ty: Type) -> Binder {
        *self.numbered += 1;
        Binder { id: BoundId(*self.numbered), name: name.into(), ty }
    }
}

/// Those of `facts` that say something.
pub fn clauses(facts: Vec<Expr>, span: Span) -> Vec<Clause> {
    let facts = facts.into_iter().map(|fact| fact.simplified()).filter(|fact| fact.as_bool() != Some(true));
    facts.map(|expr| Clause { expr, span }).collect()
}

fn for_all(binder: Binder, domain: Domain, args: Vec<Expr>, body: Expr) -> Expr {
    if body.as_bool() == Some(true) { body } else { Expr::all(binder, domain, args, body) }
}
