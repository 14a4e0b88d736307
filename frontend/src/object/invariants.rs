//! The object's invariants: those that its types imply, and then the user's.

use crate::eval::annotations;
use crate::eval::prelude::*;
use vislin_model::{Binder, Clause, Domain};
use vislin_syntax::Annotation;

impl Lowerer<'_> {
    pub(super) fn invariants(&mut self) -> Lowering<Vec<Clause>> {
        self.declare_state()?;
        let (object, spec) = (self.object_place(), self.spec_place(Op::Abs));
        let mut implied = vec![self.array_lengths(&object)?, self.array_lengths(&spec)?];
        for (argument, held) in self.held_consts(&spec) {
            implied.push(held.equals(self.const_value(&argument)?));
        }
        if self.node.is_some() {
            let binder = self.binder("n", Type::Ptr);
            let lengths = self.array_lengths(&self.node_place(Expr::bound(&binder))?)?;
            implied.push(for_all(binder, Domain::Nodes, Vec::new(), lengths));
        }
        let mut clauses = self.implied_clauses(implied);

        let item = self.names.item(self.subject.item);
        let mut written = Vec::new();
        for (annotation, _) in annotations(self.names, item.scope, item.attrs)? {
            if let Annotation::Invariant(clause) = annotation {
                written.push(self.written(clause));
            }
        }
        self.bind_name("self", object);
        clauses.extend(self.clauses(&written, &|_| Ok(())));
        Ok(clauses)
    }

    pub(super) fn implied_clauses(&self, facts: Vec<Expr>) -> Vec<Clause> {
        let facts =
            facts.into_iter().map(|fact| fact.simplified()).filter(|fact| fact.as_bool() != Some(true));
        facts.map(|expr| Clause { expr, span: self.at }).collect()
    }

    /// The model's sequences have no fixed length, so this says that each array in `place` has its own.
    pub(super) fn array_lengths(&mut self, place: &Place) -> Lowering<Expr> {
        let ty = self.types.resolve(&place.ty);
        if self.types.find_reachable(&ty, &|part| part.head == Head::Array).is_none() {
            return Ok(Expr::bool(true));
        }
        let length = place.expr.clone().length();
        let (domain, args, key, element) = match ty.head {
            Head::Seq(_) | Head::Array => {
                (Domain::Range, vec![Expr::int(0), length.clone()], Type::INT, ty.arg(0))
            }
            Head::Map(_) => {
                (Domain::Keys, vec![place.expr.clone()], self.types.layout(&ty.arg(0)), ty.arg(1))
            }
            Head::MaybeUninit => return self.array_lengths(&place.retyped(Head::Option.of([ty.arg(0)]))),
            _ if self.types.variants(&ty).is_empty() => return self.array_lengths(&place.retyped(ty.arg(0))),
            _ => {
                let mut facts = Vec::new();
                for (variant, definition) in self.types.variants(&ty).iter().enumerate() {
                    for field in 0..definition.fields.len() {
                        let lengths = self.array_lengths(&self.field_of(place, variant, field))?;
                        facts.push(self.is_variant(place, variant)?.implies(lengths));
                    }
                }
                return Ok(Expr::conjunction(facts).simplified());
            }
        };
        let binder = self.binder("i", key);
        let inner =
            self.array_lengths(&place.part(terms::element(&place.expr, &Expr::bound(&binder)), element))?;
        let own = if ty.head == Head::Array {
            length.equals(self.const_value(&ty.arg(1))?)
        } else {
            Expr::bool(true)
        };
        Ok(own.and(for_all(binder, domain, args, inner)).simplified())
    }
}

fn for_all(binder: Binder, domain: Domain, args: Vec<Expr>, body: Expr) -> Expr {
    if body.as_bool() == Some(true) { body } else { Expr::all(binder, domain, args, body) }
}
