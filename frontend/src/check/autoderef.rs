//! Dereferencing, and the two things that do it without being told: fields and indexing.

use super::coerce::Adjustments;
use super::{Checker, Expect};
use crate::defs::member_name;
use crate::limits;
use crate::ty::{Head, Predicate, TraitRef, Ty};
use crate::typed::{Adjustment, Deref, Expr, ExprKind};
use vislin_model::Span;

/// A type that a value derefs to, and how.
pub(super) struct Step {
    pub ty: Ty,
    pub adjustments: Adjustments,
}

impl Checker<'_, '_> {
    /// `*value`, if a value of this type derefs. In a clause, so do atomics, locks and pointers.
    pub(super) fn deref_step(&mut self, ty: &Ty) -> Option<Adjustments> {
        let ty = self.solved(ty);
        let step = |how, target| Some(vec![(Adjustment::Deref(how), target)]);
        match ty.head {
            Head::Ref(_) => step(Deref::Reference, ty.arg(0)),
            _ if self.defs.is_type(&ty, "Box") => step(Deref::Inner, ty.arg(0)),
            _ if let Some(contents) = self.reads_as(&ty) => step(Deref::Inner, contents),
            _ if let Some((mut adjustments, node)) = self.as_pointer(&ty) => {
                adjustments.push((Adjustment::Deref(Deref::Node), node));
                Some(adjustments)
            }
            Head::Adt(_) | Head::Param(..) | Head::Hidden(..) | Head::Associated(_)
                if self.solver.may_hold(&TraitRef::new(self.defs.lang("std::ops::Deref"), [ty.clone()])) =>
            {
                step(Deref::Overloaded, self.solver.associated("std::ops::Deref::Target", [ty]))
            }
            _ => None,
        }
    }

    /// `ty`, and each type that it derefs to.
    pub(super) fn steps(&mut self, ty: &Ty) -> Vec<Step> {
        let mut steps = vec![Step { ty: self.solved(ty), adjustments: Vec::new() }];
        while let Some(last) = steps.last().filter(|_| steps.len() < limits::TYPE_DEPTH)
            && let Some(next) = self.deref_step(&last.ty)
        {
            let adjustments = [last.adjustments.clone(), next].concat();
            let ty = adjustments.last().map_or_else(Ty::error, |(_, ty)| self.solved(ty));
            steps.push(Step { ty, adjustments });
        }
        steps
    }

    /// Whether the error of a search through `steps` has been reported, or is that a type is not known.
    pub(super) fn is_in_the_dark(&mut self, steps: &[Step], span: Span) -> bool {
        steps
            .last()
            .is_none_or(|last| matches!(self.known(&last.ty, span).head, Head::Error | Head::TooLarge))
    }

    pub(super) fn explicit_deref(&mut self, operand: &syn::Expr, span: Span) -> Expr {
        let operand = self.expr(operand, &Expect::Nothing);
        let ty = self.known(&self.ty(&operand), span);
        if matches!(ty.head, Head::RawPtr(_)) && self.as_pointer(&ty).is_none() {
            return self.node(ExprKind::Deref(Deref::Raw, Box::new(operand)), ty.arg(0), span);
        }
        match self.deref_step(&ty).as_deref() {
            Some([before @ .., (Adjustment::Deref(how), target)]) => {
                let operand = self.adjust(operand, before.to_vec());
                self.node(ExprKind::Deref(*how, Box::new(operand)), target.clone(), span)
            }
            // A clause has read through it already.
            _ if self.in_clause() || ty.head == Head::Error => operand,
            _ => self.error(
                span,
                format!("cannot dereference `{}`", self.show(&ty)),
                "`*` works on references, raw pointers, lock guards, `Box`, `Arc`, `Owned`, `CachePadded` and `ManuallyDrop`",
            ),
        }
    }

    pub(super) fn field(&mut self, syntax: &syn::ExprField, span: Span) -> Expr {
        let (base, name) = (self.expr(&syntax.base, &Expect::Nothing), member_name(&syntax.member));
        let steps = self.steps(&self.ty(&base));
        for step in &steps {
            if self.defs.is_type(&step.ty, "Operation") {
                let operation = self.adjust(base, step.adjustments.clone());
                return self.operation_argument(operation, &name, span);
            }
            if let Some(position) = self.field_position(&step.ty, &name) {
                let ty = self.accept(&self.defs.field_types(&step.ty, 0)[position]);
                let base = self.adjust(base, step.adjustments.clone());
                return self.node(ExprKind::Field(Box::new(base), position), ty, span);
            }
        }
        match steps.last() {
            Some(last) if !self.is_in_the_dark(&steps, span) => {
                let is_pointer = self.defs.is_type(&last.ty, "Shared");
                let help = if is_pointer {
                    "get the node first, with `unsafe { pointer.deref() }`"
                } else {
                    self.doubt()
                };
                self.error(span, format!("`{}` has no field `{name}`", self.show(&last.ty)), help)
            }
            _ => self.failed(span),
        }
    }

    fn field_position(&self, ty: &Ty, name: &str) -> Option<usize> {
        let Head::Adt(def) = ty.head else {
            return name.parse().ok().filter(|position| ty.head == Head::Tuple && *position < ty.args.len());
        };
        let adt = self.defs.adt(def);
        let variant = adt.variants.first().filter(|_| !adt.is_enum)?;
        let is_visible = |position: &usize| {
            (self.in_clause() && !def.is_library)
                || self.defs.can_see(self.site, def, variant.visible_in[*position])
        };
        variant.position(name).filter(is_visible)
    }

    pub(super) fn index(&mut self, syntax: &syn::ExprIndex, span: Span) -> Expr {
        let (base, index) =
            (self.expr(&syntax.expr, &Expect::Nothing), self.expr(&syntax.index, &Expect::Nothing));
        let index = self.peel(index);
        let (steps, key) = (self.steps(&self.ty(&base)), self.solved(&self.ty(&index)));
        let indexing = self.defs.lang("std::ops::Index");
        for step in &steps {
            let is_sequence = matches!(step.ty.head, Head::Array | Head::Slice);
            if is_sequence && matches!(key.head, Head::Var(_) | Head::Int(_) | Head::Error) {
                let (base, index) =
                    (self.adjust(base, step.adjustments.clone()), self.coerce(index, &Ty::usize()));
                return self.node(ExprKind::Index(Box::new(base), Box::new(index)), step.ty.arg(0), span);
            }
            let indexed = if is_sequence { Head::Slice.of([step.ty.arg(0)]) } else { step.ty.clone() };
            let holds = TraitRef::new(indexing, [indexed, self.fresh()]);
            if !matches!(step.ty.head, Head::Var(_) | Head::Error) && self.solver.may_hold(&holds) {
                self.solver.at = span;
                self.solver.require(Predicate::Holds(holds.clone()));
                self.solve();
                let (base, index) =
                    (self.adjust(base, step.adjustments.clone()), self.coerce(index, &holds.args[1]));
                let output = self.solver.associated("std::ops::Index::Output", holds.args.iter().cloned());
                return self.node(ExprKind::OverloadedIndex(Box::new(base), Box::new(index)), output, span);
            }
        }
        if self.is_in_the_dark(&steps, span) {
            return self.failed(span);
        }
        let help = "index an array, a slice, a `Vec`, a `VecDeque` or a map";
        self.error(span, format!("cannot index `{}`", self.show(&self.ty(&base))), help)
    }
}
