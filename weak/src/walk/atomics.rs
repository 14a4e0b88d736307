//! Atomic accesses. Whether an update writes shows only later in its step, so it stays open until then.

use super::echoes::Echo;
use super::{State, Walker};
use crate::causes::{Cell, Cells, Channel, Sending, Topic, is_single};
use crate::findings::{Conduct, Hazard, Need, Opening, Progress};
use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{
    AccessKind, AccessSite, Expr, LocalId, Op, Order, Place, Root, Shape, Span, Staleness, Stmt, Type,
};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Open {
    site: AccessSite,
    cell: Cell,
    is_exposed: bool,
    /// None for a store.
    if_it_fails: Option<Strength>,
    /// None for a load.
    if_it_writes: Option<Strength>,
    /// The locals that hold what it read.
    into: BTreeSet<LocalId>,
    is_integer: bool,
    /// It has been followed as a load. If it writes after all, the call has done both.
    was_read: bool,
    /// What it read is a value that the call knew of, and this is why the write is the same too.
    is_familiar: Option<Progress>,
    /// The locals that are true only if that is so.
    pub tests: BTreeMap<LocalId, Progress>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Strength {
    acquires: bool,
    releases: bool,
    span: Span,
}

impl Open {
    pub fn is_of(&self, place: &Place) -> bool {
        self.if_it_writes.is_some() && self.cell.shape == place.shape()
    }

    pub fn outdate(&mut self, local: LocalId, cells: &Cells) {
        self.into.remove(&local);
        self.tests.remove(&local);
        self.cell = cells.outdate(&self.cell, &|other| other == local);
    }

    pub fn copy(&mut self, before: &Self, source: LocalId, target: LocalId) {
        self.into.extend(before.into.contains(&source).then_some(target));
    }

    /// Whether `expr` may depend on a read that has not been followed yet.
    pub fn is_awaited_by(&self, expr: &Expr) -> bool {
        !self.was_read && expr.locals().iter().any(|local| self.into.contains(local))
    }
}

impl Conduct {
    pub(super) fn open_with(&mut self, opening: Opening) {
        if self.opening == Opening::NotYet {
            self.opening = opening;
        }
    }
}

impl Walker<'_> {
    pub(super) fn begin_access(
        &mut self,
        state: &mut State,
        stmt: &Stmt,
        place: &Place,
        into: Option<LocalId>,
        kind: AccessKind,
    ) {
        let strength = |order: Order| {
            let (ordering, span) = (order.at_least(), order.written.unwrap_or(stmt.span));
            Some(Strength { acquires: ordering.acquires(), releases: ordering.releases(), span })
        };
        let (if_it_fails, if_it_writes) = match kind {
            AccessKind::Load(order) => (strength(order), None),
            AccessKind::Store(order) => (None, strength(order)),
            AccessKind::Update { success, failure } => (strength(failure), strength(success)),
            _ => unreachable!("it is atomic"),
        };
        (state.step.accessed, state.step.has_written, state.echo) = (Some(place.shape()), false, None);
        let site = AccessSite { method: self.method, span: stmt.span, shape: place.shape() };
        let is_exposed = self.program.contention.writes_beside(&site).next().is_some();
        state.step.open = Some(Open {
            site,
            cell: self.cells.name(place, self.mutable),
            is_exposed,
            if_it_fails,
            if_it_writes,
            into: BTreeSet::new(),
            is_integer: matches!(place.expr().ty, Type::Int(_)),
            was_read: false,
            is_familiar: None,
            tests: BTreeMap::new(),
        });
        into.into_iter().for_each(|into| self.overwrite(state, into));
        state.step.open.iter_mut().for_each(|open| open.into.extend(into));
        if if_it_writes.is_none() {
            self.close_access(state);
        }
    }

    /// Takes the open access for a load, unless that has been done.
    pub(super) fn close_access(&mut self, state: &mut State) {
        let Some(open) = state.step.open.as_mut().filter(|open| !open.was_read) else { return };
        open.was_read = true;
        let open = open.clone();
        let Some(strength) = open.if_it_fails else { return };
        let is_written = self.writes.any.contains(&open.cell.shape);
        let is_first = state.conduct.opening == Opening::NotYet;
        if is_written {
            state.conduct.open_with(Opening::Read(open.cell.shape.clone()));
        }
        if is_written && open.is_exposed {
            self.read_stale(state, &open, strength);
        }
        // The first read places the call after those that happen before it, so no claim may do without it.
        if is_first {
            self.end_speculation(state);
        }
        open.into.iter().for_each(|&local| self.doubt_if_behind(state, local));
    }

    fn read_stale(&mut self, state: &mut State, open: &Open, strength: Strength) {
        let (shape, span) = (&open.cell.shape, open.site.span);
        let blame = state.sight.unknown(self.messages, Some(&open.cell)).remove(&Topic::Write(shape.clone()));
        let is_hint =
            self.tactics.distrusts_relaxed && open.is_integer && (!strength.acquires || blame.is_some());
        self.findings.open.insert(shape.clone());
        let staleness = self.findings.stale_reads.entry(open.site.clone()).or_insert(Staleness::Old);
        if is_hint {
            *staleness = Staleness::Arbitrary;
        }
        if std::mem::take(&mut state.step.has_effect) {
            self.findings.crowded.insert((self.method, span));
        }
        state.step.is_loose = true;
        state.conduct.first_stale.get_or_insert(span);
        if is_hint {
            self.end_speculation(state);
            self.findings.active.insert(self.method);
            state.conduct.has_strayed = true;
            if open.if_it_writes.is_none() {
                state.copies.guess(&open.into);
            }
            return;
        }

        self.note_later_read(state, &Channel::Cell(shape.clone()), span);
        if !state.conduct.stale.insert(shape.clone()) {
            match is_single(shape) {
                true => _ = state.conduct.overtaken_at.get_or_insert(span),
                false => _ = state.conduct.rows.insert(shape.clone()),
            }
        }
        if strength.acquires || open.if_it_writes.is_some() {
            self.end_speculation(state);
            self.warn(Hazard::Load, span, blame.as_ref());
        } else {
            self.speculate(state, shape, &open.into, span, blame);
        }
        let is_lone_load =
            open.if_it_writes.is_none() && is_single(shape) && !state.sight.is_behind(&open.cell);
        state.echo = open.into.first().filter(|_| is_lone_load && !strength.acquires).map(|&read| Echo {
            cell: open.cell.clone(),
            site: open.site.clone(),
            read,
            derived: BTreeSet::new(),
        });
        self.receive(state, open, strength);
        if strength.acquires {
            state.copies.acquire(&open.cell, &open.into);
        }
    }

    fn receive(&mut self, state: &mut State, open: &Open, strength: Strength) {
        if strength.acquires {
            state.sight.read_acquiring(&open.cell, self.follows_the_last(&open.cell.shape), self.messages);
            self.review_pointers(state);
        } else {
            state.sight.read_relaxed(&open.cell, strength.span);
        }
    }

    /// Whether each write of such a cell follows from the one before.
    fn follows_the_last(&self, shape: &Shape) -> bool {
        self.tactics.orders_stores || !self.writes.stores.contains(shape)
    }

    /// The call hears through `channel`, and so may hear of a write that has overtaken an earlier read.
    pub(super) fn note_later_read(&self, state: &mut State, channel: &Channel, span: Span) {
        let conduct = &mut state.conduct;
        let overtakes = |topic: &Topic| matches!(topic, Topic::Write(shape) if conduct.stale.contains(shape));
        if conduct.has_unlocked || self.messages.past(channel).any(overtakes) {
            conduct.overtaken_at.get_or_insert(span);
        }
    }

    pub(super) fn write(&mut self, state: &mut State, open: Open, span: Span) {
        let (cell, shape) = (&open.cell, &open.cell.shape);
        let (strength, is_update) = (open.if_it_writes.expect("it is no load"), open.if_it_fails.is_some());
        self.findings.writes.any.insert(shape.clone());
        (state.step.is_loose, state.step.has_written) = (false, true);
        state.conduct.has_strayed = true;
        state.conduct.open_with(Opening::Other);
        if open.is_exposed {
            self.findings.open.insert(shape.clone());
            self.findings.writes.stores.extend((!is_update).then(|| shape.clone()));
            if self.writes.stores.contains(shape) && !self.tactics.is_turn(shape) {
                let unknown = state.sight.unknown(self.messages, Some(cell));
                self.warn(Hazard::Store, span, unknown.get(&Topic::Write(shape.clone())));
            }
        }
        if is_update && state.sight.has_more_than(cell, self.messages) {
            self.findings.laden_updates.insert(shape.clone());
        }
        self.hand_on(state, cell, strength.releases, is_update, span);

        // What an update acquires comes before its write, and what it only reads is passed on anyway.
        let hears = is_update && open.is_exposed;
        if hears && strength.acquires {
            self.receive(state, &open, strength);
        }
        let continues = is_update && self.follows_the_last(shape);
        state.sight.write(
            cell,
            Sending { releases: strength.releases, reads: hears, continues, span: strength.span },
            self.messages,
        );
        match open.is_familiar {
            _ if !hears || strength.acquires => {}
            Some(progress) if self.messages.past(&Channel::Cell(shape.clone())).next().is_some() => {
                self.findings.needs.insert(Need::NeverRepeats(shape.clone(), progress));
            }
            _ => self.receive(state, &open, strength),
        }
        open.into.iter().for_each(|&local| self.doubt_if_behind(state, local));
    }

    /// The branch is taken. If it is that of an exchange which succeeds, it tells what the exchange found.
    pub(super) fn assume(&self, state: &mut State, condition: &Expr) {
        let progress = self.shown_by(state, condition);
        state.step.open.iter_mut().for_each(|open| open.is_familiar = open.is_familiar.or(progress));
    }

    /// If `condition` says that the open exchange found a value which the call knew of: what would make that
    /// the very write that it knew of.
    pub(super) fn shown_by(&self, state: &State, condition: &Expr) -> Option<Progress> {
        let open = state.step.open.as_ref().filter(|_| self.tactics.trusts_values)?;
        let compares = |found: &Expr, expected: &Expr| match expected.op {
            _ if !matches!(found.op, Op::Local(local) if open.into.contains(&local)) => None,
            Op::Null => Some(Progress::SetOnce),
            Op::Local(local) if state.copies.was_acquired(&open.cell, local) => match expected.ty {
                Type::Int(_) => Some(Progress::Grows),
                Type::Ptr if open.cell.shape.root == Root::Node => Some(Progress::SetOnce),
                // The address of a freed node may come back.
                Type::Ptr if self.program.contention.frees => None,
                Type::Ptr => self.program.object.link_of(Expr::null()).map(|_| Progress::Advances),
                _ => None,
            },
            _ => None,
        };
        condition.conjuncts().iter().find_map(|test| match (&test.op, &test.args[..]) {
            (Op::Local(flag), _) => open.tests.get(flag).copied(),
            (Op::Eq, [a, b]) => compares(a, b).or_else(|| compares(b, a)),
            _ => None,
        })
    }
}
