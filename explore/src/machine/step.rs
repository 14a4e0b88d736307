//! Runs one atomic step of one call.

use super::access::OpenAccess;
use super::{Address, Base, Choices, Effect, Fault, Frame, Machine, Mode, Probe, Scope, Stop, Wait, World};
use crate::Value;
use std::rc::Rc;
use vislin_model::{
    BlockId, Expr, Jump, LockMode, Note, Ordering, Place, PointId, Span, Stmt, StmtKind, Type,
};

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
    pub open: Option<OpenAccess>,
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
    /// Another call changed that state in this step.
    pub helped_modify: bool,
    /// The slot of the call that it helps, and the mark that says so.
    pub partner: Option<(usize, Span)>,
    /// Each call whose offer it overwrote, with the cell.
    pub displaced: Vec<(usize, Address)>,
    /// For a report: what its `#[lin]` would have given it, had some pending call taken effect just before.
    pub results_with_help: Vec<Value>,
    pub returned: Option<Value>,
    /// The lock at which a dry run stopped.
    pub awaits: Option<Wait>,
    pub retired: Option<Span>,
    linked: Option<Span>,
}

impl<P: Probe> Stepper<'_, P> {
    pub fn run(&mut self) -> Result<(), Stop> {
        let outcome = self.run_blocks();
        if let Err(Stop::Failed(_)) = outcome {
            // The failure may rest on a read that memory turns out not to allow.
            self.close_access()?;
        }
        outcome
    }

    fn run_blocks(&mut self) -> Result<(), Stop> {
        let machine = self.machine;
        let blocks = machine.step_from(self.frame().point);
        machine.fuel.refill();
        self.reset_view();
        let resumed = self.frame_mut().paused_at.take();
        let (mut id, mut first) = resumed.unwrap_or((BlockId(0), 0));
        let may_pause = machine.mode == Mode::Code
            && (machine.is_weak || machine.hazards.repins || machine.hazards.frees);
        loop {
            let block = &blocks[id.0];
            machine.fuel.spend(1 + block.stmts.len() as i128).ok_or(Stop::GaveUp)?;
            for (index, stmt) in block.stmts.iter().enumerate().skip(std::mem::take(&mut first)) {
                if may_pause && self.gap_matters_before(&stmt.kind) && self.choices.pick(2) == 1 {
                    self.frame_mut().paused_at = Some((id, index));
                    return self.finish(|_| Ok(()));
                }
                self.execute(stmt)?;
            }
            match &block.jump {
                Jump::Yield(point) => return self.finish(|stepper| stepper.wait_at(*point)),
                Jump::Return { value, span } => return self.finish(|stepper| stepper.give(value, *span)),
                jump => id = self.scope().follow(jump)?,
            }
        }
    }

    /// Whether other threads could do something just before this local work that they cannot after it:
    /// free a node that the call does not protect, or pass a `SeqCst` fence first.
    fn gap_matters_before(&mut self, stmt: &StmtKind) -> bool {
        match stmt {
            _ if self.frame().owner.is_constructor() => false,
            StmtKind::Fence(order) => {
                self.machine.ordering(*order) == Ordering::SeqCst
                    && self.machine.is_weak
                    && self.done.accessed
            }
            // Under weak memory the free would race with it anyway.
            StmtKind::Note(Note::Touch(_) | Note::MoveOut { .. })
                if self.machine.hazards.frees && !self.machine.is_weak =>
            {
                self.done.accessed
            }
            StmtKind::Note(Note::Pin | Note::Deref(_) | Note::Touch(_)) if self.machine.hazards.repins => {
                std::mem::take(&mut self.frame_mut().has_just_unpinned)
            }
            StmtKind::Access { kind, .. }
                if self.machine.hazards.repins && !kind.is_atomic() && stmt.follows().is_some() =>
            {
                std::mem::take(&mut self.frame_mut().has_just_unpinned)
            }
            _ => false,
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
                    Type::Bool => Value::Bool(self.choices.flip()),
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
            StmtKind::Fence(order) => self.fence(order.ordering, span)?,
            StmtKind::Note(note) => self.note(note, span)?,
            StmtKind::Access { cell, into, kind } => self.access_cell(cell, *into, *kind, span)?,
            StmtKind::Acquire { lock, mode } => self.acquire(lock, *mode, span)?,
            StmtKind::Release { lock, mode } => self.release(lock, *mode, span)?,
            StmtKind::Await(condition) => {
                self.scope().decide(condition)?.then_some(()).ok_or(Stop::Blocked)?
            }
            StmtKind::Allocate { into, fields } => self.allocate(*into, fields, span)?,
            StmtKind::Retire(pointer) => self.retire(pointer, span)?,
            StmtKind::Lin => self.annotation(|stepper| stepper.linearize(span))?,
            StmtKind::Help { cell, comes_first } => {
                self.annotation(|stepper| stepper.help(cell, *comes_first, span))?
            }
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

    pub fn access(&mut self) -> Result<(), Stop> {
        self.done.accessed = true;
        if self.is_dry_run { Err(Stop::Blocked) } else { Ok(()) }
    }

    fn note(&mut self, note: &Note, span: Span) -> Result<(), Stop> {
        let is_watched = self.world.views.is_some() || self.machine.hazards.frees_nodes();
        // A part behind null is no place, and an assertion has the say on that.
        let address = |place: &Place| self.scope().address(place.expr()).filter(Address::is_shared);
        match note {
            Note::Pin if is_watched => self.pin(span)?,
            Note::Unpin if is_watched => self.unpin(1)?,
            Note::Deref(pointer) if is_watched => {
                let node = self.scope().node(pointer).flatten();
                node.map_or(Ok(()), |node| self.check_alive(Base::Node(node), span))?;
            }
            Note::Touch(place) if is_watched => address(place).map_or(Ok(()), |it| self.touch(&it, span))?,
            Note::Build if self.machine.is_weak => {
                self.close_access()?;
                self.with_views(|views, slot| views.begin_node(slot, span));
            }
            Note::Pin | Note::Unpin | Note::Build | Note::Deref(_) | Note::Touch(_) => {}
            Note::MoveOut { place, is_wrapped } => {
                address(place).map_or(Ok(()), |it| self.move_out(it, *is_wrapped, span))?
            }
            Note::Unwrap => self.unwrap_last(),
            Note::Forget => self.forget_copies(),
            Note::DropIn(place) => address(place).map_or(Ok(()), |it| self.drop_in(&it, span))?,
        }
        Ok(())
    }

    fn acquire(&mut self, lock: &Place, mode: LockMode, span: Span) -> Result<(), Stop> {
        let address = self.scope().address(lock.expr());
        if self.is_dry_run {
            self.done.awaits = address.clone().map(|lock| Wait { slot: self.slot, lock, mode, span });
        }
        self.access()?;
        self.close_access()?;
        let address = address.ok_or(Stop::GaveUp)?;
        self.check_alive(address.base, span)?;
        self.see_writers(&address);
        if !self.world.is_free(&address, mode) {
            return Err(Stop::Blocked);
        }
        let value = self.scope().value(lock.expr());
        self.probe.effect(span, || Effect::Acquire(address.clone(), value, lock.expr().ty.clone()));
        self.with_views(|views, slot| views.lock(slot, &address));
        self.touch(&address, span)?;
        self.frame_mut().locks.push((address, mode));
        Ok(())
    }

    fn release(&mut self, lock: &Place, mode: LockMode, span: Span) -> Result<(), Stop> {
        let held = (self.scope().address(lock.expr()).ok_or(Stop::GaveUp)?, mode);
        self.close_access()?;
        self.touch(&held.0, span)?;
        let locks = &mut self.frame_mut().locks;
        locks.remove(locks.iter().position(|other| *other == held).ok_or(Stop::GaveUp)?);
        self.with_views(|views, slot| views.unlock(slot, &Rc::new(held.0.clone())));
        self.probe.effect(span, || Effect::Release(held.0));
        Ok(())
    }

    fn assign(&mut self, place: &Place, value: &Expr, span: Span) -> Result<(), Stop> {
        let mut scope = self.scope();
        let (address, value) = (scope.address(place.expr()).ok_or(Stop::GaveUp)?, scope.value(value));
        if address.is_shared() {
            self.done.changed = true;
            value.for_each_node(&mut |_| self.done.linked = Some(span));
            self.world.publish(&value);
            self.note_writer(&address);
            self.move_offers(place, &address);
            self.probe
                .effect(span, || Effect::Write(address.clone(), value.clone(), place.expr().ty.clone()));
            self.forget_values_in(&address);
            if !self.write_shared(&address, &value, span)? {
                return Ok(());
            }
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
        match is_noted {
            true => {
                let old = std::mem::replace(cell, value.clone());
                self.note_change(address, old, &value);
            }
            false => *cell = value,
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

    fn wait_at(&mut self, point: PointId) -> Result<(), Stop> {
        let machine = self.machine;
        self.open_view_for(&machine.program.point(point).clauses);
        self.open_offer(point);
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
            self.unpin(u8::MAX)?;
            self.spend_copies()?;
            self.probe.effect(span, || Effect::Return(value.clone()));
            self.annotation(|stepper| stepper.check_result(&value, span))?;
            self.done.changed |= self.frame().offer.is_some();
            self.frame_mut().close_offer();
        }
        self.done.returned = Some(value);
        Ok(())
    }

    fn finish(&mut self, last: impl FnOnce(&mut Self) -> Result<(), Stop>) -> Result<(), Stop> {
        self.close_access()?;
        self.check_retired()?;
        let outcome = last(self);
        if self.machine.fuel.ran_out() {
            return Err(Stop::GaveUp);
        }
        outcome?;
        if self.done.modified {
            self.show_to_waiting_calls();
            self.let_all_look_back();
        }
        if self.done.partner.is_some() {
            self.annotation(Self::settle_with_partner)?;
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
            StmtKind::Assert { condition, panic } if !panic.is_certain() => {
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
