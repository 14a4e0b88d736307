//! A constructor that gives each handle a clone of one `Arc`.
//!
//! The model holds an `Arc` as its contents, so a clone is a copy. The copies stand for one thing if the constructor
//! makes only one such `Arc`, and then changes no cell.

use super::value::{Place, Spot, Value};
use super::{Flow, Inliner, Role};
use crate::subject::HandleKind;
use crate::ty::{Head, Ty};
use vislin_model::{Expr, Op, Root, Shape, Type, terms};

impl Inliner<'_, '_> {
    pub(super) fn is_shared_by_handles(&self, arc: &Ty) -> bool {
        self.role == Role::Constructor && self.program.shared_arc().as_ref() == Some(arc)
    }

    pub(super) fn note_arc(&mut self, arc: &Ty) -> Flow<()> {
        if self.role != Role::Constructor && self.program.shared_arc().as_ref() == Some(arc) {
            return self
                .unsupported("making the handles' `Arc` in a method", "make it once, in the constructor");
        }
        let may_repeat = self.loops > 0 || self.mode.first_own().is_some();
        self.out.arcs += usize::from(self.is_shared_by_handles(arc)) << usize::from(may_repeat);
        Ok(())
    }

    /// Refuses a write that could change one copy of the `Arc`.
    pub(super) fn check_not_shared_yet(&mut self, place: &Place) -> Flow<()> {
        let may_have_cell = || match &place.spot {
            Spot::Memory(memory) => {
                matches!(Shape::of(memory), Some(Shape { root: Root::Local(home), .. }) if self.out.cell_homes.contains(&home))
            }
            Spot::Slot { frame, local, .. } => self
                .frames
                .get(*frame)
                .is_none_or(|frame| self.program.local_type(&frame.instance, *local).has_cell),
            Spot::Fixed(_) => false,
        };
        if self.out.arcs == 0 || !may_have_cell() {
            return Ok(());
        }
        self.unsupported(
            "changing this once the handles' `Arc` is made",
            "set everything up before `Arc::new`",
        )
    }

    /// The state, from what a constructor returns: the object, or handles that share it.
    pub(super) fn first_state(&mut self, value: &Value, state: &Type) -> Flow<Expr> {
        let (program, Some(subject)) = (self.program, self.program.subject) else {
            return self.impossible("there is no object");
        };
        let output = self.borrowed.loan.output.clone().unwrap_or_else(|| subject.object.clone());
        let whole = self.contents(value, &program.info(&output)).map(|whole| self.snapshot(whole))?;
        let returned: Vec<(&Ty, Expr)> = match output.head {
            Head::Tuple => {
                output.args.iter().enumerate().map(|(at, ty)| (ty, terms::field(&whole, at))).collect()
            }
            _ => vec![(&output, whole)],
        };
        let (first, object) = returned[0].clone();
        let link = program
            .info(first)
            .all_parts()
            .position(|part| part.is_link())
            .filter(|_| *first != subject.object);
        let object = link.map_or(object.clone(), |link| terms::field(&object, link));

        let own = (0..state.fields().len() - subject.handles.len()).map(|field| terms::field(&object, field));
        let mut fields: Vec<Expr> = own.collect();
        for (index, handle) in subject.handles.iter().enumerate() {
            let made = match handle.kind {
                HandleKind::Part(field) => Some(terms::field(&object, field)),
                _ => returned.iter().find(|(ty, _)| **ty == handle.ty).map(|(_, made)| made.clone()),
            };
            if made.is_some() && self.out.arcs != 1 {
                return self.unsupported(
                    "making the handles' `Arc` more than once",
                    "make one, and give each handle a clone",
                );
            }
            let none = terms::pointless(&state.fields()[fields.len()].ty);
            fields.push(made.map_or(Ok(none), |made| self.new_record(index, &self.fields_of(&made)))?);
        }
        Ok(Expr::new(Op::Record, fields, state.clone()).simplified())
    }
}
