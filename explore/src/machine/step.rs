//! Runs one atomic step of one call.

use super::{Address, Base, Choices, Effect, Fault, Frame, Machine, Mode, Node, Probe, Scope, Stop, World};
use crate::Value;
use std::rc::Rc;
use vislin_model::{BlockId, Expr, Jump, LocalId, Panic, Place, PointId, Span, Stmt, StmtKind, Type};

/// Real code may fail to get room for more elements than this.
const MAX_RESERVED: i128 = 1 << 30;

/// A step in progress. If it stops early, the world is left half changed.
pub struct Stepper<'a, P> {
    pub machine: &'a Machine<'a>,
    pub world: &'a mut World,
    pub slot: usize,
    pub choices: &'a mut Choices,
    pub probe: &'a mut P,
    pub done: Done,
    /// Treat every shared access as blocked.
    pub is_dry_run: bool,
    pub overflow: Overflow,
}

/// What a step does when a 64-bit addition overflows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overflow {
    /// It ends the run, as the proof does.
    Excluded,
    /// `+` panics and `fetch_add` wraps, as in a debug build.
    Real,
    /// `+` gives the exact sum, to show what the code meant to do.
    Exact,
}

/// What a step did.
#[derive(Default)]
pub struct Done {
    pub accessed: bool,
    /// It changed something that the clauses of another call can read.
    pub changed: bool,
    /// Its `#[lin]` changed the specification's state.
    pub modified: bool,
    pub returned: Option<Value>,
    retired: Option<Span>,
    linked: Option<Span>,
}

impl<P: Probe> Stepper<'_, P> {
    pub fn run(&mut self) -> Result<(), Stop> {
        let machine = self.machine;
        let blocks = machine.step_from(self.frame().point);
        machine.fuel.refill();
        self.reset_view();
        let mut block = &blocks[0];
        loop {
            machine.fuel.spend(1 + block.stmts.len() as i128).ok_or(Stop::GaveUp)?;
            block.stmts.iter().try_for_each(|stmt| self.execute(stmt))?;
            match &block.jump {
                Jump::Yield(point) => return self.finish(|stepper| stepper.wait_at(*point)),
                Jump::Return { value, span } => return self.finish(|stepper| stepper.give(value, *span)),
                jump => block = &blocks[self.scope().follow(jump)?.0],
            }
        }
    }

    pub fn frame(&self) -> &Frame {
        &self.world.frames[self.slot]
    }

    pub fn frame_mut(&mut self) -> &mut Frame {
        &mut self.world.frames[self.slot]
    }

    pub fn scope(&self) -> Scope<'_> {
        Scope::new(self.machine, self.world, Some(self.frame()))
    }

    fn execute(&mut self, stmt: &Stmt) -> Result<(), Stop> {
        let span = stmt.span;
        match &stmt.kind {
            StmtKind::Assign { place, value } => self.assign(place, value, span)?,
            StmtKind::Choose(local) => {
                let function = &self.machine.program.routine(self.frame().owner).function;
                let choice = match function.locals[local.0].ty {
                    Type::Bool => Value::Bool(self.choices.take()),
                    _ => Value::Int(self.world.fresh_seed().into()),
                };
                self.frame_mut().set(*local, choice);
            }
            StmtKind::NoOverflow(fits) if self.overflow != Overflow::Excluded => {
                if !self.scope().decide(fits)? && self.overflow == Overflow::Real {
                    return Err(Stop::fault(span, Fault::Overflow));
                }
            }
            StmtKind::NoWrap(sum) if self.overflow != Overflow::Excluded => self.wrap(sum, span)?,
            StmtKind::Assert { .. }
            | StmtKind::NoOverflow(_)
            | StmtKind::NoWrap(_)
            | StmtKind::Reserve(_) => self.scope().check(stmt)?,
            StmtKind::Fence(_) | StmtKind::Note(_) => {}
            StmtKind::Access { cell, into, .. } => {
                self.access()?;
                if let Some(into) = into {
                    let (address, value) = self.read(cell)?;
                    self.frame_mut().set(*into, value.clone());
                    self.probe.effect(span, || Effect::Read(address, value, cell.expr().ty.clone()));
                }
            }
            StmtKind::Acquire { lock, mode } => {
                self.access()?;
                let (address, value) = self.read(lock)?;
                if !self.world.is_free(&address, *mode) {
                    return Err(Stop::Blocked);
                }
                self.probe.effect(span, || Effect::Acquire(address.clone(), value, lock.expr().ty.clone()));
                self.frame_mut().locks.push((address, *mode));
            }
            StmtKind::Release { lock, mode } => {
                let held = (self.scope().address(lock.expr()).ok_or(Stop::GaveUp)?, *mode);
                let locks = &mut self.frame_mut().locks;
                locks.remove(locks.iter().position(|other| *other == held).ok_or(Stop::GaveUp)?);
                self.probe.effect(span, || Effect::Release(held.0));
            }
            StmtKind::Allocate { into, fields } => self.allocate(*into, fields, span),
            StmtKind::Retire(pointer) => {
                let node = self.scope().node(pointer).flatten().ok_or(Stop::GaveUp)?;
                self.probe.effect(span, || Effect::Retire(node));
                if std::mem::replace(&mut self.world.node_mut(node).retired, true) {
                    return Err(Stop::fault(span, Fault::RetiredTwice(node)));
                }
                (self.done.retired, self.done.changed) = (Some(span), true);
            }
            StmtKind::Lin => self.annotation(|stepper| stepper.linearize(span))?,
            StmtKind::See { operation, member } => {
                self.annotation(|stepper| stepper.see(operation, member, span))?
            }
            StmtKind::Invariant(clauses) | StmtKind::LoopHead(clauses) => {
                self.annotation(|stepper| stepper.state_clauses(clauses))?;
            }
            StmtKind::LocalLoop(point) => self.annotation(|stepper| stepper.pass(*point))?,
        }
        Ok(())
    }

    /// Does something that only the proof cares about, so that it cannot stop a run of the code alone.
    fn annotation(&mut self, action: impl FnOnce(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        match self.machine.mode {
            Mode::Proof => action(self),
            Mode::Code if self.machine.keeps_ghosts => {
                let machine = self.machine;
                let _ = machine.fuel.on_the_side(|| action(self));
                Ok(())
            }
            Mode::Code => Ok(()),
        }
    }

    fn access(&mut self) -> Result<(), Stop> {
        self.done.accessed = true;
        if self.is_dry_run { Err(Stop::Blocked) } else { Ok(()) }
    }

    fn read(&mut self, place: &Place) -> Result<(Address, Value), Stop> {
        let mut scope = self.scope();
        let (address, value) = (scope.address(place.expr()).ok_or(Stop::GaveUp)?, scope.value(place.expr()));
        self.see_writers(&address);
        Ok((address, value))
    }

    fn assign(&mut self, place: &Place, value: &Expr, span: Span) -> Result<(), Stop> {
        let mut scope = self.scope();
        let (address, value) = (scope.address(place.expr()).ok_or(Stop::GaveUp)?, scope.value(value));
        if address.is_shared() {
            self.done.changed = true;
            value.for_each_node(&mut |_| self.done.linked = Some(span));
            self.world.publish(&value);
            self.note_writer(&address);
            self.probe
                .effect(span, || Effect::Write(address.clone(), value.clone(), place.expr().ty.clone()));
        }
        let is_watched = self.machine.mode == Mode::Proof && address.is_shared();
        let base = match address.base {
            Base::Local(local) => &mut Rc::make_mut(&mut self.frame_mut().locals)[local.0],
            Base::Object => &mut self.world.object,
            Base::Node(node) => &mut self.world.node_mut(node).fields,
            Base::Abs => return Err(Stop::GaveUp),
        };
        let cell = address.within(base).ok_or(Stop::GaveUp)?;
        let is_noted = is_watched && *cell != value;
        *cell = value;
        if is_noted {
            self.world.frames.iter_mut().for_each(|frame| frame.changed.retain(|other| *other != address));
            self.frame_mut().changed.push(address);
        }
        Ok(())
    }

    fn wrap(&mut self, sum: &Place, span: Span) -> Result<(), Stop> {
        let (exact, wrapped) = self.scope().wrapped(sum)?;
        if exact != wrapped {
            self.probe.effect(span, || Effect::Wrap(exact, wrapped));
            self.assign(sum, &Expr::int(wrapped), span)?;
        }
        Ok(())
    }

    fn allocate(&mut self, into: LocalId, fields: &Expr, span: Span) {
        let (node, fields) = (self.world.nodes.len(), self.scope().value(fields));
        self.probe.effect(span, || Effect::Allocate(node, fields.clone()));
        self.world.publish(&fields);
        Rc::make_mut(&mut self.world.nodes).push(Node { fields, published: false, retired: false });
        self.frame_mut().set(into, Value::Node(node));
        if self.machine.keeps_ghosts {
            self.frame_mut().allocated.push(node);
        }
        self.done.changed = true;
    }

    fn wait_at(&mut self, point: PointId) -> Result<(), Stop> {
        let machine = self.machine;
        self.open_view_for(&machine.program.point(point).clauses);
        let frame = self.frame_mut();
        frame.point = point;
        // Forgetting what is dead makes more states equal.
        for &local in &machine.dead_at[point.0] {
            if !matches!(frame.locals[local.0], Value::Unspecified) {
                frame.set(local, Value::Unspecified);
            }
        }
        Ok(())
    }

    fn give(&mut self, value: &Expr, span: Span) -> Result<(), Stop> {
        let value = self.scope().value(value);
        if self.frame().owner.is_constructor() {
            self.world.publish(&value);
            self.world.object = value.clone();
            self.done.changed = true;
            self.check_retired()?;
        } else {
            if !value.is_specified() {
                return Err(Stop::GaveUp);
            }
            self.probe.effect(span, || Effect::Return(value.clone()));
            self.annotation(|stepper| stepper.check_result(&value, span))?;
        }
        self.done.returned = Some(value);
        Ok(())
    }

    fn finish(&mut self, last: impl FnOnce(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        self.check_retired()?;
        let outcome = last(self);
        if self.machine.fuel.ran_out() {
            return Err(Stop::GaveUp);
        }
        outcome?;
        if self.done.modified {
            self.show_to_waiting_calls();
        }
        Ok(())
    }

    /// Only the end of a step counts, since no other thread sees the middle.
    fn check_retired(&self) -> Result<(), Stop> {
        let Some(span) = self.done.retired.or(self.done.linked) else { return Ok(()) };
        let Some(node) = self.world.dangling(self.machine.link) else { return Ok(()) };
        let fault = if self.done.retired.is_some() { Fault::RetiredReachable } else { Fault::LinkedRetired };
        Err(Stop::fault(span, fault(node)))
    }
}

impl Scope<'_> {
    /// Runs a statement that only checks. An overflow ends the run.
    pub fn check(&mut self, stmt: &Stmt) -> Result<(), Stop> {
        match &stmt.kind {
            StmtKind::Assert { condition, panic: Panic::InSomeOrder } => {
                if self.decide(condition)? {
                    Ok(())
                } else {
                    Err(Stop::GaveUp)
                }
            }
            StmtKind::Assert { condition, panic } if !self.decide(condition)? => {
                Err(Stop::fault(stmt.span, Fault::Panic(*panic)))
            }
            StmtKind::NoOverflow(condition) if !self.decide(condition)? => Err(Stop::Excluded),
            StmtKind::NoWrap(sum) if self.wrapped(sum).map(|(exact, wrapped)| exact != wrapped)? => {
                Err(Stop::Excluded)
            }
            StmtKind::Reserve(count) if self.int(count).is_none_or(|count| count > MAX_RESERVED) => {
                Err(Stop::Excluded)
            }
            _ => Ok(()),
        }
    }

    /// The exact value of `sum`, and what its type makes of that.
    fn wrapped(&mut self, sum: &Place) -> Result<(i128, i128), Stop> {
        let (Some(exact), Type::Int(int)) = (self.int(sum.expr()), &sum.expr().ty) else {
            return Err(Stop::GaveUp);
        };
        Ok((exact, int.wrap(exact)))
    }

    /// Where a `Goto` or a `Branch` leads.
    pub fn follow(&mut self, jump: &Jump) -> Result<BlockId, Stop> {
        match jump {
            Jump::Goto(next) => Ok(*next),
            Jump::Branch { condition, then, otherwise } => {
                Ok(if self.decide(condition)? { *then } else { *otherwise })
            }
            Jump::Return { .. } | Jump::Unreachable | Jump::Yield(_) => Err(Stop::GaveUp),
        }
    }

    fn decide(&mut self, condition: &Expr) -> Result<bool, Stop> {
        self.truth(condition).ok_or(Stop::GaveUp)
    }
}
