//! What the borrow checker promises a call, as locks of the model.
//!
//! Two calls that borrow one thing, one of them by `&mut`, never overlap, and the first happens before the second.
//! That is just what a reader-writer lock gives. So a call takes one as it begins, and lets go as it returns.

use super::value::{Place, Spot, Step, Value};
use super::{Flow, Inliner, Role};
use crate::concrete::Program;
use crate::subject::HandleKind;
use crate::ty::Ty;
use vislin_model::{Binder, BoundId, Clause, Expr, LockMode, Name, Op, Shape, StmtKind, Type, terms};

/// How a method takes `self`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Passing {
    #[default]
    Shared,
    Mutable,
    /// By `&mut`, in `Drop`.
    Dropping,
    Value,
}

/// What a signature says of borrows. A specification gets that of its method, so that both have the same parameters.
#[derive(Clone, Default)]
pub struct Loan {
    /// The handle that it is called on. None for the object.
    pub handle: Option<usize>,
    pub passing: Passing,
    /// The handles that it may return.
    pub makes: Vec<usize>,
    /// Its result type, if that has any of those.
    pub output: Option<Ty>,
    /// It returns a `&mut`.
    pub lends_mutably: bool,
    /// Its result keeps `self` borrowed.
    pub is_tied: bool,
}

/// The loan of the function that is being lowered.
#[derive(Default)]
pub struct Borrowed {
    pub loan: Loan,
    /// Its [parameters](Loan::parameters).
    hidden: Vec<Expr>,
    /// In the order in which they were taken, each with its handle.
    locks: Vec<(Expr, LockMode, Option<usize>)>,
    /// Each field of its handle's own, and the local that the code uses for it. Facts are easier to guess of those.
    copies: Vec<(Expr, Expr)>,
}

impl Loan {
    /// Those that no signature shows: the number of each guard, and then what the caller writes through the result.
    pub(super) fn parameters(&self, program: &Program, result: &Type) -> Vec<(Name, Type)> {
        let numbers = self.guards(program).map(|_| ("guard".into(), Type::USIZE));
        numbers.chain(self.lends_mutably.then(|| ("written".into(), result.clone()))).collect()
    }

    fn guards(&self, program: &Program) -> impl Iterator<Item = usize> {
        self.handle
            .iter()
            .chain(&self.makes)
            .copied()
            .filter(|&it| program.handles()[it].kind == HandleKind::Guard)
    }

    /// The number of the guard that a guard's invariants speak of. No other variable is numbered 0.
    pub fn any_guard() -> Binder {
        Binder { id: BoundId(0), name: "guard".into(), ty: Type::USIZE }
    }

    fn mode(&self) -> LockMode {
        if self.passing == Passing::Shared { LockMode::Shared } else { LockMode::Exclusive }
    }

    pub(super) fn uses_up_its_handle(&self) -> bool {
        matches!(self.passing, Passing::Dropping | Passing::Value)
    }
}

impl Borrowed {
    pub fn new(loan: &Loan, hidden: Vec<Expr>) -> Self {
        Self { loan: loan.clone(), hidden, ..Self::default() }
    }

    pub fn written(&self) -> Option<Expr> {
        self.hidden.last().filter(|_| self.loan.lends_mutably).cloned()
    }

    pub fn is_holding(&self) -> bool {
        !self.locks.is_empty()
    }

    pub fn copy_of(&self, field: &Expr) -> Option<Expr> {
        self.copies.iter().find(|(own, _)| own == field).map(|(_, copy)| copy.clone())
    }

    /// How the call holds a handle, or with None the whole object.
    pub fn hold_of(&self, handle: Option<usize>) -> Option<LockMode> {
        self.locks.iter().find(|(.., own)| *own == handle).map(|(_, mode, _)| *mode)
    }
}

impl Inliner<'_, '_> {
    pub(super) fn speak_of_any_guard(&mut self) {
        self.borrowed.hidden = vec![Expr::bound(&Loan::any_guard())];
    }

    /// The number of the guard of this type that the call uses or makes.
    pub(super) fn number_of(&self, handle: usize) -> Option<Expr> {
        let position = self.borrowed.loan.guards(self.program).position(|guard| guard == handle)?;
        self.borrowed.hidden.get(position).cloned()
    }

    /// All calls take their locks in one order, so none waits for another in a circle.
    pub(super) fn borrow_receiver(&mut self) -> Flow<()> {
        let (Role::Method(_), Some(subject)) = (self.role, self.program.subject) else { return Ok(()) };
        let loan = self.borrowed.loan.clone();
        if subject.is_borrowed_whole() {
            let state = self.state()?;
            self.take_lock(state, if loan.handle.is_none() { loan.mode() } else { LockMode::Shared }, None)?;
        }
        let is_used = |index: usize| match loan.handle {
            Some(own) => own == index,
            None => subject.handles[index].kind.is_borrowed_with_the_object() || loan.makes.contains(&index),
        };
        let used: Vec<usize> = (0..subject.handles.len()).filter(|&index| is_used(index)).collect();
        for &index in &used {
            let (record, is_new) = (self.record_of(index)?, loan.makes.contains(&index));
            self.take_lock(
                record.clone(),
                if is_new { LockMode::Exclusive } else { loan.mode() },
                Some(index),
            )?;
            match subject.handles[index].kind {
                HandleKind::Borrowed if loan.handle.is_none() => {}
                _ if is_new => self.emit(StmtKind::Await(is_alive(&record).negated()))?,
                _ => self.await_idle(index, &record)?,
            }
        }
        // Whatever borrowed the object has been dropped or forgotten by now.
        for (index, handle) in subject.handles.iter().enumerate().filter(|_| loan.handle.is_none()) {
            let field = self.field_of(index)?;
            match handle.kind {
                HandleKind::Borrowed => self.assign(&is_alive(&field), Expr::bool(false))?,
                HandleKind::Guard if loan.mode() == LockMode::Exclusive => {
                    self.assign(&field, Expr::leaf(Op::Empty, field.ty.clone()))?
                }
                _ => {}
            }
        }
        self.set_busy(true)
    }

    fn take_lock(&mut self, lock: Expr, mode: LockMode, handle: Option<usize>) -> Flow<()> {
        self.borrowed.locks.push((lock.clone(), mode, handle));
        let lock = self.model_place(&lock)?;
        self.emit(StmtKind::Acquire { lock, mode })
    }

    fn await_idle(&mut self, handle: usize, record: &Expr) -> Flow<()> {
        self.emit(StmtKind::Await(is_alive(record)))?;
        let info = self.program.info(&self.program.handles()[handle].ty);
        let own = info.all_parts().enumerate().filter(|(_, part)| !part.is_link());
        for (position, _) in own.filter(|_| self.borrowed.loan.handle == Some(handle)).collect::<Vec<_>>() {
            let (field, name) = (record.clone().field(position), record.ty.fields()[position].name.clone());
            let copy = self.in_new_local(Some(name), field.ty.clone(), field.clone());
            self.out.changing.extend(copy.locals());
            self.borrowed.copies.push((field, copy));
        }
        match self.program.handles()[handle].has_invariants {
            true => self.emit(StmtKind::Await(is_busy(record).negated())),
            false => Ok(()),
        }
    }

    /// Follows each write of `memory`. If that is in the copy of a field, the field gets it too.
    pub(super) fn write_through(&mut self, memory: &Expr) -> Flow<()> {
        let root = Shape::of(memory).map(|shape| shape.root);
        let written =
            self.borrowed.copies.iter().find(|(_, copy)| Shape::of(copy).map(|shape| shape.root) == root);
        written.cloned().map_or(Ok(()), |(field, copy)| self.assign(&field, copy))
    }

    /// The invariants of a handle are not in force while a call may be changing it.
    pub(super) fn set_busy(&mut self, value: bool) -> Flow<()> {
        for (record, mode, handle) in self.borrowed.locks.clone() {
            let Some(index) = handle.filter(|_| mode == LockMode::Exclusive) else { continue };
            let handle = &self.program.handles()[index];
            let is_in_use =
                self.borrowed.loan.handle == Some(index) || matches!(handle.kind, HandleKind::Part(_));
            if handle.has_invariants && is_in_use {
                self.assign(&is_busy(&record), Expr::bool(value))?;
            }
        }
        Ok(())
    }

    pub(super) fn end_loan(&mut self) -> Flow<()> {
        for (lock, mode, _) in self.borrowed.locks.clone().into_iter().rev() {
            let lock = self.model_place(&lock)?;
            self.emit(StmtKind::Release { lock, mode })?;
        }
        Ok(())
    }

    /// `values`, with `self` as it is once it has been borrowed.
    pub(super) fn with_receiver(
        &mut self,
        args: &[super::Argument],
        mut values: Vec<Value>,
    ) -> Flow<Vec<Value>> {
        match (args.first(), self.borrowed.loan.handle) {
            (Some(super::Argument::Handle), Some(handle)) => values[0] = self.handle_as_receiver(handle)?,
            (Some(super::Argument::State(state)), _)
                if self.borrowed.hold_of(None) == Some(LockMode::Exclusive) =>
            {
                values[0] =
                    Place { hold: Some(LockMode::Exclusive), ..Spot::Memory(state.clone()).into() }.into();
            }
            _ => {}
        }
        Ok(values)
    }

    fn handle_as_receiver(&mut self, handle: usize) -> Flow<Value> {
        let place = Place {
            hold: self.borrowed.hold_of(Some(handle)),
            ..Spot::Memory(self.record_of(handle)?).into()
        };
        let info = self.program.info(&self.program.handles()[handle].ty);
        self.out.has_aim |= info.has_aim;
        if self.borrowed.loan.passing != Passing::Value {
            return Ok(place.into());
        }
        if info.has_cell {
            return self.unsupported(
                "taking a handle with an `Arc` by value",
                "take `&mut self`, or do this in its `Drop`",
            );
        }
        let mut fields = Vec::new();
        for field in 0..info.all_parts().count() {
            let field = self.through_handles(place.then(Step::Field { variant: 0, field }))?;
            fields.push(self.read(&field)?);
        }
        self.construct(&info, 0, fields)
    }

    /// If `copy` holds what a field of the handle did when the call began: that field, and what was known of it then.
    pub(super) fn own_field_with_clauses(&self, copy: &Expr) -> Option<(Expr, Vec<Clause>)> {
        let handle = self.borrowed.loan.handle.filter(|_| self.loops == 0)?;
        let assigned = || {
            self.out.blocks.iter().flat_map(|block| &block.stmts).filter_map(|stmt| match &stmt.kind {
                StmtKind::Assign { place, value } => Some((place, value)),
                _ => None,
            })
        };
        let only_value = |local: &Expr| {
            let mut values = assigned()
                .filter(|(place, _)| Some(place.shape().root) == Shape::of(local).map(|it| it.root));
            values
                .next()
                .filter(|(place, _)| place.expr() == local && values.next().is_none())
                .map(|(_, value)| value)
        };
        let field = only_value(only_value(copy)?).filter(|field| self.borrowed.copy_of(field).is_some())?;
        let of_this_one = |clause: &Clause| Clause {
            expr: self
                .number_of(handle)
                .map_or(clause.expr.clone(), |it| terms::substitute(&clause.expr, &Loan::any_guard(), &it)),
            span: clause.span,
        };
        Some((field.clone(), self.tally.handle_clauses.get(&handle)?.iter().map(of_this_one).collect()))
    }
}

/// A guard is alive while its number is in use. Any other handle has a flag.
pub fn is_alive(record: &Expr) -> Expr {
    match &record.args[..] {
        [guards, number] => terms::contains(guards, number),
        _ => record.clone().field(record.ty.fields().len() - 2),
    }
}

pub fn is_busy(record: &Expr) -> Expr {
    record.clone().field(record.ty.fields().len() - 1)
}
