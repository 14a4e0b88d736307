//! Keeps what the proof keeps: `abs`, each call's `view` and `vis`, and the rules of `#[lin]`.

use super::step::Stepper;
use super::{Address, Breach, Call, ClausePlace, Effect, Mode, Probe, Remedy, Scope, Stop};
use crate::Value;
use std::rc::Rc;
use vislin_history::{OpSet, Outcome};
use vislin_model::{Binder, Clause, Expr, Ghosts, Level, Op, Owner, PointId, Span, Stake};

impl<P: Probe> Stepper<'_, P> {
    /// With no clause on the view in force, a `#[monotonic]` call starts its step by seeing all.
    pub fn reset_view(&mut self) {
        if self.level() == Some(Level::Monotonic) && !self.machine.follows_view(self.frame()) {
            self.see_all();
        }
    }

    pub fn linearize(&mut self, span: Span) -> Result<(), Stop> {
        let Some(call) = self.call() else { return Ok(()) };
        let Ghosts { passed, modified, expected, .. } = self.ghosts();
        self.open_view();
        let is_absolute = self.level() == Some(Level::Absolute);
        let vis = if is_absolute { self.world.ledger.modifiers() } else { self.frame().vis };
        self.probe.effect(span, || Effect::Lin(vis));
        if self.frame().is_set(modified) || self.frame().helped_with().is_some() {
            return Err(Stop::breach(span, Breach::SecondLin));
        }
        let before = if is_absolute { &self.world.abs } else { &self.frame().view };
        let before = before.clone().known().ok_or_else(|| Stop::breach(span, Breach::VisDoesNotReplay))?;
        let Outcome { state, result } = match self.machine.call_spec(&call, before.clone(), self.world) {
            Err(Stop::Failed(panic)) => return Err(Stop::breach(span, Breach::SpecPanics(panic.span))),
            outcome => outcome?,
        };
        if self.machine.narrates && is_absolute {
            self.done.results_with_help = self.results_with_help(&call);
        }
        self.done.changed |= self.frame().offer.is_some();
        self.frame_mut().close_offer();
        if state != before {
            if self.frame().is_set(passed) {
                return Err(Stop::breach(span, Breach::SecondLin));
            }
            (self.world.abs, self.done.modified, self.done.changed) = (state, true, true);
            self.frame_mut().set(modified, Value::Bool(true));
            if self.machine.keeps_ledger {
                let op = self.frame().op;
                Rc::make_mut(&mut self.world.ledger).lin.push((op, result.clone()));
            }
        }
        self.frame_mut().set(passed, Value::Bool(true));
        self.frame_mut().set(expected, result);
        Ok(())
    }

    pub fn check_result(&self, returned: &Value, span: Span) -> Result<(), Stop> {
        let (frame, ghosts) = (self.frame(), self.ghosts());
        let marked = frame.is_set(ghosts.passed).then(|| &frame.locals[ghosts.expected.0]);
        let Some(expected) = marked.or(frame.helped_with()) else {
            return match frame.could_return(returned) {
                Some(false) => Err(Stop::breach(span, Breach::NoLin)),
                _ => Ok(()),
            };
        };
        if returned.equals(expected) != Some(false) {
            return Ok(());
        }
        let remedy = match frame.could_return(returned) {
            Some(true) if marked.is_some() && !frame.is_set(ghosts.modified) => Remedy::NoMark,
            _ if self.done.results_with_help.contains(returned) => Remedy::Help,
            _ => Remedy::Unknown,
        };
        let (returned, expected) = (returned.clone(), expected.clone());
        Err(Stop::breach(span, Breach::WrongResult { returned, expected, remedy }))
    }

    fn results_with_help(&self, call: &Call) -> Vec<Value> {
        let (machine, world) = (self.machine, &*self.world);
        let others = world.frames.iter().enumerate().filter(|(slot, frame)| {
            *slot != self.slot && !frame.is_set(machine.program.routine(frame.owner).ghosts.passed)
        });
        let result = |(_, other)| {
            let first = machine.call_spec(&machine.call_of(other)?, world.abs.clone(), world).ok()?;
            Some(machine.call_spec(call, first.state, world).ok()?.result)
        };
        machine.fuel.on_the_side(|| others.filter_map(result).collect())
    }

    /// A call that has made another change the state has taken effect for good, as a modifier has.
    pub fn settle_with_partner(&mut self) -> Result<(), Stop> {
        self.linearize_partner()?;
        if self.done.helped_modify {
            let modified = self.ghosts().modified;
            self.frame_mut().set(modified, Value::Bool(true));
        }
        Ok(())
    }

    /// The call has moved the cell on from `old`.
    pub fn note_change(&mut self, cell: Address, old: Value, new: &Value) {
        if self.machine.keeps_stakes {
            let (before, after) = match (&old, new) {
                (Value::Int(before), Value::Int(after)) => (*before, *after),
                _ => (0, 0),
            };
            let is_lost = |(stake, at, value): &(Stake, Address, Value)| match (stake, value) {
                (Stake::Bit, Value::Int(position)) => *at == cell && after >> position & 1 == 0,
                _ => *at == cell && *value == old,
            };
            self.world.frames.iter_mut().for_each(|frame| frame.stakes.retain(|held| !is_lost(held)));
            let set = (0..64).filter(|position| (after & !before) >> position & 1 == 1);
            let bits = set.map(|position| (Stake::Bit, cell.clone(), Value::Int(position)));
            self.frame_mut().stakes.extend(bits.chain([(Stake::Ticket, cell.clone(), old)]));
        }
        self.world.frames.iter_mut().for_each(|frame| frame.changed.retain(|other| *other != cell));
        self.frame_mut().changed.push(cell);
    }

    /// After a modifier's step, each waiting `#[monotonic]` call sees it if its clauses then hold.
    pub fn show_to_waiting_calls(&mut self) {
        let Some(call) = self.call() else { return };
        let (machine, op) = (self.machine, self.frame().op);
        let real_result = self.frame().locals[self.ghosts().expected.0].clone();
        for slot in 0..self.world.frames.len() {
            let frame = &self.world.frames[slot];
            if !machine.follows_view(frame) {
                continue;
            }
            machine.fuel.refill();
            let seen = machine.call_spec(&call, frame.view.clone(), self.world);
            let Some(seen) = seen.ok().filter(|seen| seen.result == real_result) else { continue };
            let mut seeing = frame.clone();
            seeing.view = seen.state;
            if machine.keeps_ledger {
                seeing.vis = seeing.vis.with(op);
            }
            let mut scope = Scope::new(machine, self.world, Some(&seeing));
            if scope.first_false(&machine.program.point(frame.point).view_clauses).is_none() {
                self.world.frames[slot] = seeing;
            }
        }
    }

    pub fn state_clauses(&mut self, clauses: &[Clause]) -> Result<(), Stop> {
        self.open_view_for(clauses);
        if self.machine.mode == Mode::Proof {
            self.scope().require(clauses, ClausePlace::Own)
        } else {
            Ok(())
        }
    }

    /// Passes the head of a local loop.
    pub fn pass(&mut self, point: PointId) -> Result<(), Stop> {
        self.state_clauses(&self.machine.program.point(point).clauses)?;
        let mut scope = Scope::new(self.machine, self.world, Some(&self.world.frames[self.slot]));
        self.probe.at_point(point, &mut scope);
        Ok(())
    }

    pub fn open_view_for(&mut self, clauses: &[Clause]) {
        let speaks_of_view =
            |clause: &Clause| clause.expr.contains(&|part| matches!(part.op, Op::View | Op::InVis));
        if self.level() == Some(Level::MonotonicReads) && clauses.iter().any(speaks_of_view) {
            self.open_view();
        }
    }

    pub fn note_writer(&mut self, place: &Address) {
        if self.machine.keeps_ledger && !self.frame().owner.is_constructor() {
            let op = self.frame().op;
            let writers = Rc::make_mut(&mut self.world.ledger).writers.entry(place.clone()).or_default();
            *writers = writers.with(op);
        }
    }

    pub fn see_writers(&mut self, cell: &Address) {
        if self.level() == Some(Level::MonotonicReads) {
            self.open_view();
            self.add_to_vis(self.world.ledger.writers_of(cell) & self.world.ledger.modifiers());
        }
    }

    pub fn see(&mut self, operation: &Binder, member: &Expr, span: Span) -> Result<(), Stop> {
        self.open_view();
        let mut scope = self.scope();
        let is_member = |&op: &usize| {
            scope.with(operation, Value::Int(op as i128), |scope| scope.truth(member)) == Some(true)
        };
        let members: OpSet = (0..=self.world.ledger.calls.len()).filter(is_member).collect();
        if !members.is_subset(self.world.ledger.modifiers()) {
            return Err(Stop::breach(span, Breach::SeesUnlinearized));
        }
        self.add_to_vis(members);
        Ok(())
    }

    fn open_view(&mut self) {
        let opened = self.ghosts().opened;
        if self.level() == Some(Level::MonotonicReads) && !self.frame().is_set(opened) {
            self.frame_mut().set(opened, Value::Bool(true));
            self.see_all();
            self.frame_mut().first_view = self.world.abs.clone();
            self.frame_mut().first_vis = self.frame().vis;
        }
    }

    fn see_all(&mut self) {
        let all = (self.world.abs.clone(), self.world.ledger.modifiers());
        let frame = self.frame_mut();
        (frame.view, frame.vis) = all;
    }

    /// The view becomes unspecified if `vis` does not replay to the real results.
    fn add_to_vis(&mut self, ops: OpSet) {
        let (frame, ledger) = (self.frame(), &self.world.ledger);
        if ops.is_subset(frame.vis) {
            return;
        }
        let vis = frame.vis | ops;
        let mut later = ledger.lin.iter().filter(|(op, _)| (vis - frame.first_vis).contains(*op));
        let view = later.try_fold(frame.first_view.clone(), |view, (op, real_result)| {
            let seen = self.machine.call_spec(&ledger.calls[*op], view, self.world).ok()?;
            (seen.result == *real_result).then_some(seen.state)
        });
        let frame = self.frame_mut();
        (frame.view, frame.vis) = (view.unwrap_or_default(), vis);
    }

    fn ghosts(&self) -> Ghosts {
        self.machine.program.routine(self.frame().owner).ghosts
    }

    /// None in the constructor, and when no ghosts are kept.
    fn level(&self) -> Option<Level> {
        match self.frame().owner {
            Owner::Method(method) if self.machine.keeps_ghosts => {
                Some(self.machine.program.object.methods[method.0].level)
            }
            _ => None,
        }
    }

    fn call(&self) -> Option<Call> {
        self.machine.call_of(self.frame())
    }
}
