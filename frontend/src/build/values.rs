//! Evaluates an expression for its value.

use super::Builder;
use super::scopes::Kind;
use crate::mir::{self, BinaryOp, Literal, LocalId, Rvalue, StmtKind};
use crate::ty::{Head, Mutability, Ty};
use crate::typed::{Adjustment, Deref, Expr, ExprKind, Ghost};

impl Builder<'_, '_> {
    pub(super) fn value(&mut self, into: LocalId, expr: &Expr) {
        let span = expr.span;
        if self.locals.len() > 20 * crate::limits::LOWERED_SIZE {
            return self.emit(StmtKind::Error, span);
        }
        match &expr.kind {
            ExprKind::Error | ExprKind::Let(..) => self.emit(StmtKind::Error, span),
            ExprKind::Adjusted(Adjustment::Retype, inner) if self.ty(inner.ty).head == Head::Never => {
                self.value(into, inner)
            }
            ExprKind::Block(block) => self.block(into, block, span),
            ExprKind::If { condition, then, otherwise, marks } => {
                self.if_expr(into, condition, then, otherwise.as_deref(), marks)
            }
            ExprKind::Match(scrutinee, arms) => self.match_expr(into, scrutinee, arms, span),
            ExprKind::Lazy(is_or, left, right) => self.lazy(into, *is_or, left, right),
            ExprKind::Loop(it) => self.loop_expr(into, it, span),
            ExprKind::Jump { to, value, marks } => self.jump(*to, value.as_deref(), marks, span),
            ExprKind::Panic(panic, mentioned) => {
                self.emit(
                    StmtKind::Panic(*panic, mentioned.iter().map(|var| self.variable(*var).local).collect()),
                    span,
                );
            }
            ExprKind::Debug(assertion) => {
                let stmts = self.nest(|this| this.full_value(into, assertion));
                self.emit(StmtKind::Debug(stmts), span);
                self.set_unit(into, span);
            }
            ExprKind::Call(callee, args) => {
                self.scoped(Kind::Operands, span, |this| this.call(into, callee, args, span))
            }
            _ => self.scoped(Kind::Operands, span, |this| {
                let rvalue = this.rvalue(expr);
                this.emit(StmtKind::Set(into, rvalue), span);
            }),
        }
    }

    pub(super) fn set_unit(&mut self, into: LocalId, span: vislin_model::Span) {
        self.emit(StmtKind::Set(into, unit()), span);
    }

    /// One operation, once its operands have been evaluated.
    fn rvalue(&mut self, expr: &Expr) -> Rvalue {
        let (span, is_exact) = (expr.span, self.in_clause);
        match &expr.kind {
            ExprKind::Literal(literal) => {
                if let Literal::Int(value) = literal {
                    self.check_literal(*value, expr);
                }
                Rvalue::Literal(literal.clone())
            }
            ExprKind::Item => {
                self.mention(&self.ty(expr.ty));
                unit()
            }
            ExprKind::Constant(constant) => {
                self.mention(&self.ty(*constant));
                Rvalue::Constant(*constant)
            }
            ExprKind::ConstParam(param) => Rvalue::ConstParam(*param),
            ExprKind::Borrow(mutability, place)
            | ExprKind::Adjusted(Adjustment::Borrow(mutability), place) => {
                let place = self.place(place, *mutability);
                self.borrow(&place, *mutability, span)
            }
            ExprKind::Adjusted(Adjustment::Unsize, inner) => Rvalue::Unsize(self.operand(inner)),
            ExprKind::Adjusted(Adjustment::Retype, inner) => Rvalue::Move(self.operand(inner).into()),
            ExprKind::Adjusted(Adjustment::Raw, inner) => {
                let args = vec![match &inner.kind {
                    // Unlike a `&`, it lets the variable change, so it needs the variable's own place.
                    ExprKind::Borrow(_, place) => {
                        let place = self.place(
                            place,
                            if let Head::Ref(need) = self.ty(inner.ty).head {
                                need
                            } else {
                                Mutability::Shared
                            },
                        );
                        self.hold(
                            Kind::Operands,
                            self.ty(inner.ty),
                            Rvalue::Borrow(Mutability::Mutable, place),
                            span,
                        )
                    }
                    _ => self.operand(inner),
                }];
                self.library_call("std::ptr::from_ref", vec![self.ty(expr.ty).arg(0)], args)
            }
            ExprKind::Adjusted(Adjustment::Pointer, inner) => Rvalue::Pointer(self.operand(inner)),
            ExprKind::Adjusted(Adjustment::Conform, inner) => {
                let place = self.place(inner, Mutability::Shared);
                Rvalue::Conform(self.pointer_to(&place, Mutability::Shared, Kind::Operands, span))
            }

            ExprKind::Construct { variant, fields, base } => {
                self.construct(expr, *variant, fields, base.as_deref())
            }
            ExprKind::Array(elements) => {
                Rvalue::Array(elements.iter().map(|element| self.operand(element)).collect())
            }
            ExprKind::Repeat(element) => Rvalue::Repeat(self.operand(element)),
            ExprKind::Closure(closure) => self.closure(closure, expr),

            ExprKind::Unary(op, operand) if self.is_primitive(operand) => {
                Rvalue::Unary { op: *op, operand: self.operand(operand), is_exact }
            }
            ExprKind::Unary(op, operand) => {
                let (path, args) = (
                    format!("std::ops::{op:?}::{}", format!("{op:?}").to_lowercase()),
                    vec![self.operand(operand)],
                );
                self.library_call(&path, vec![self.ty(operand.ty)], args)
            }
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Cast(operand) if self.ty(operand.ty) == self.ty(expr.ty) && !self.in_clause => {
                Rvalue::Move(self.operand(operand).into())
            }
            ExprKind::Cast(operand) => Rvalue::Cast { operand: self.operand(operand), is_exact },
            ExprKind::Assign(place, value) => self.assign(place, value, expr),
            ExprKind::AssignOp(op, place, value) => self.assign_op(*op, place, value, expr),

            ExprKind::Ghost(Ghost::Forall(closure)) => {
                let closure = self.place(closure, Mutability::Shared);
                Rvalue::Ghost(mir::Ghost::Forall(self.pointer_to(
                    &closure,
                    Mutability::Mutable,
                    Kind::Operands,
                    span,
                )))
            }
            ExprKind::Ghost(Ghost::Calls(operation, method)) => {
                Rvalue::Ghost(mir::Ghost::Calls(self.operand(operation), *method))
            }
            ExprKind::Ghost(Ghost::Argument(operation, found)) => {
                Rvalue::Ghost(mir::Ghost::Argument(self.operand(operation), found.clone()))
            }

            ExprKind::Variable(_)
            | ExprKind::Field(..)
            | ExprKind::Deref(..)
            | ExprKind::Index(..)
            | ExprKind::OverloadedIndex(..)
            | ExprKind::Adjusted(Adjustment::Deref(_), _)
            | ExprKind::Ghost(Ghost::Abs | Ghost::View) => {
                let place = self.place(expr, Mutability::Shared);
                self.read(place, span)
            }
            ExprKind::Error
            | ExprKind::Let(..)
            | ExprKind::Block(_)
            | ExprKind::If { .. }
            | ExprKind::Match(..)
            | ExprKind::Lazy(..)
            | ExprKind::Loop(_)
            | ExprKind::Jump { .. }
            | ExprKind::Panic(..)
            | ExprKind::Debug(_)
            | ExprKind::Call(..) => Rvalue::Move(self.operand(expr).into()),
        }
    }

    /// Whether the operators on it are the language's own, and not calls.
    fn is_primitive(&self, operand: &Expr) -> bool {
        matches!(self.ty(operand.ty).head, Head::Int(_) | Head::Bool | Head::Never | Head::Error)
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Rvalue {
        if self.is_primitive(left) && self.is_primitive(right) {
            return Rvalue::Binary {
                op,
                left: self.operand(left),
                right: self.operand(right),
                is_exact: self.in_clause,
            };
        }
        let args = [left, right].map(|side| match op.is_comparison() {
            true => {
                let place = self.place(side, Mutability::Shared);
                self.pointer_to(&place, Mutability::Shared, Kind::Operands, side.span)
            }
            false => self.operand(side),
        });
        self.library_call(
            &format!("{}::{}", op.trait_path(false), op.method()),
            vec![self.ty(left.ty), self.ty(right.ty)],
            args.into(),
        )
    }

    fn assign(&mut self, place: &Expr, value: &Expr, whole: &Expr) -> Rvalue {
        // What it points to may have no value yet.
        if let ExprKind::Deref(Deref::Raw, pointer) = &place.kind {
            let (value, pointer) = (self.operand(value), self.operand(pointer));
            return self.library_call("std::ptr::assign", vec![self.ty(place.ty)], vec![pointer, value]);
        }
        let (value, place) = (self.operand(value), self.assignee(place));
        if !(place.path.is_empty() && self.deferred.contains(&place.local)) {
            self.check_mutable(&place, whole.span);
        }
        self.emit(StmtKind::Assign(place, value), whole.span);
        unit()
    }

    fn assignee(&mut self, place: &Expr) -> mir::Place {
        self.place(place, Mutability::Mutable)
    }

    /// On primitives the right side comes first. On any other type, a generic one too, it is a call like any other.
    fn assign_op(&mut self, op: BinaryOp, left: &Expr, right: &Expr, whole: &Expr) -> Rvalue {
        let span = whole.span;
        if !(self.is_primitive(left) && self.is_primitive(right)) {
            let place = self.assignee(left);
            let args =
                vec![self.pointer_to(&place, Mutability::Mutable, Kind::Operands, span), self.operand(right)];
            let path = format!("{}::{}_assign", op.trait_path(true), op.method());
            return self.library_call(&path, vec![self.ty(left.ty), self.ty(right.ty)], args);
        }
        let (right, place, ty) = (self.operand(right), self.assignee(left), self.ty(left.ty));
        self.check_mutable(&place, span);
        let left = self.hold(Kind::Operands, ty.clone(), Rvalue::Copy(place.clone()), span);
        let result =
            self.hold(Kind::Operands, ty, Rvalue::Binary { op, left, right, is_exact: self.in_clause }, span);
        self.emit(StmtKind::Assign(place, result), span);
        unit()
    }

    fn construct(
        &mut self,
        whole: &Expr,
        variant: usize,
        written: &[(usize, Expr)],
        base: Option<&Expr>,
    ) -> Rvalue {
        let ty = self.ty(whole.ty);
        let mut fields: Vec<(usize, LocalId)> =
            written.iter().map(|(position, field)| (*position, self.operand(field))).collect();
        if let Some(base) = base {
            let place = self.place(base, Mutability::Shared);
            for (position, field) in self.defs.field_types(&ty, variant).into_iter().enumerate() {
                if written.iter().all(|(given, _)| *given != position) {
                    let field = self.declared_type(&field);
                    let part = self.intern(field.clone());
                    let rvalue = self.read(self.field_of(&place, variant, position, part), base.span);
                    fields.push((position, self.hold(Kind::Operands, field, rvalue, base.span)));
                }
            }
        }
        fields.sort();
        Rvalue::Construct(variant, fields.into_iter().map(|(_, field)| field).collect())
    }

    /// A type from a declaration, with its associated types worked out.
    pub(super) fn declared_type(&mut self, ty: &Ty) -> Ty {
        self.solver.probe(|solver| {
            let ty = solver.normalize(ty);
            solver.solve();
            solver.table.resolve(&ty)
        })
    }

    fn lazy(&mut self, into: LocalId, is_or: bool, left: &Expr, right: &Expr) {
        self.scoped(Kind::Operands, left.span, |this| {
            let first = this.truth(left);
            let evaluated = this.nest(|this| this.full_value(into, right));
            let decided = this.nest(|this| {
                this.emit(StmtKind::Set(into, Rvalue::Literal(Literal::Bool(is_or))), left.span)
            });
            let (then, otherwise) = if is_or { (decided, evaluated) } else { (evaluated, decided) };
            this.emit(StmtKind::If(first, then, otherwise), left.span);
        });
    }

    /// Evaluates a `bool`, and drops its temporaries.
    pub(super) fn truth(&mut self, expr: &Expr) -> LocalId {
        let truth = self.local(expr.ty);
        self.full_value(truth, expr);
        self.schedule(Kind::Operands, truth);
        truth
    }
}

pub fn unit() -> Rvalue {
    Rvalue::Construct(0, Vec::new())
}
