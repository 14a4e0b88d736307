//! What each statement does to what is known of its call.

use super::{State, Walker};
use crate::causes::{Channel, Topic};
use crate::findings::{Hazard, Opening};
use vislin_model::{
    AccessKind, Expr, LocalId, Note, Op, Panic, Place, Root, Shape, Span, Stmt, StmtKind, Usage, UsageKind,
};

impl Walker<'_> {
    pub(super) fn stmt(&mut self, state: &mut State, stmt: &Stmt) {
        let span = stmt.span;
        match &stmt.kind {
            StmtKind::Assign { place, value } if place.is_shared() => {
                self.assign_shared(state, place, value, span)
            }
            StmtKind::Assign { place, value } => self.assign_local(state, place, value, span),
            StmtKind::Choose(local) => self.overwrite(state, *local),
            StmtKind::Assert { panic: Panic::Protocol(_), .. } => {}
            StmtKind::Assert { condition: expr, .. }
            | StmtKind::NoOverflow(expr)
            | StmtKind::Await(expr)
            | StmtKind::Reserve(expr) => self.evaluate(state, expr, span),
            StmtKind::NoWrap(sum) => self.evaluate(state, sum.expr(), span),
            StmtKind::Access { cell, into, kind } => self.access(state, stmt, cell, *into, *kind),
            StmtKind::Fence(order) => {
                self.close_access(state);
                if order.at_least().acquires() {
                    state.sight.acquire_fence(self.messages);
                    self.review_pointers(state);
                }
                if order.at_least().releases() {
                    state.sight.release_fence();
                }
            }
            StmtKind::Note(note) => self.note(state, note, span),
            StmtKind::Acquire { lock, .. } => {
                self.act_on(state, lock.expr(), span);
                if !self.is_new_guard(lock) {
                    self.note_later_read(state, &Channel::Lock(lock.shape()), span);
                    state.sight.lock(lock.shape(), self.messages);
                }
            }
            StmtKind::Release { lock, .. } => {
                self.act_on(state, lock.expr(), span);
                self.pay_up(state);
                if !self.only_looks_through(lock) {
                    state.sight.unlock(lock.shape(), self.messages);
                }
                state.conduct.has_unlocked = true;
                state.conduct.open_with(Opening::Other);
            }
            StmtKind::Allocate { into, fields } => {
                self.act_on(state, fields, span);
                state.sight.act(Topic::Building);
                state.pointers.publish(fields);
                self.overwrite(state, *into);
                state.pointers.allocate(*into);
            }
            StmtKind::Retire(pointer) => {
                self.act_on(state, pointer, span);
                // The collector passes a `SeqCst` fence before it takes a node.
                let mut fenced = state.sight.clone();
                fenced.acquire_fence(self.messages);
                let unknown = fenced.unknown(self.messages, None);
                let matters = unknown.iter().find(|(topic, _)| !matches!(topic, Topic::Use(_)));
                self.warn(Hazard::Retire, span, matters.map(|(_, blame)| blame));
            }
            StmtKind::Lin => self.mark(state),
            StmtKind::Help { .. }
            | StmtKind::See { .. }
            | StmtKind::Invariant(_)
            | StmtKind::LoopHead(_)
            | StmtKind::LocalLoop(_) => {}
        }
    }

    /// The code uses the value of `expr`.
    pub(super) fn evaluate(&mut self, state: &mut State, expr: &Expr, span: Span) {
        self.check_nodes(state, expr, span);
        state.copies.look_at(expr);
        if state.speculation.as_ref().is_some_and(|it| it.is_used_by(expr)) {
            self.end_speculation(state);
        }
    }

    /// A statement that uses `operand`, and changes something that other calls or the proof can see.
    fn act_on(&mut self, state: &mut State, operand: &Expr, span: Span) {
        self.close_access(state);
        self.evaluate(state, operand, span);
        self.have_effect(state, span);
    }

    pub(super) fn have_effect(&mut self, state: &mut State, span: Span) {
        self.findings.active.insert(self.method);
        if state.step.is_loose && !state.step.has_effect {
            self.findings.crowded.insert((self.method, span));
        }
        state.step.has_effect = true;
        state.rounds.spoil();
        self.end_speculation(state);
    }

    /// The local gets a value about which nothing is known yet.
    pub(super) fn overwrite(&mut self, state: &mut State, local: LocalId) {
        self.forget(state, &|other| other == local);
        state.rounds.change(local);
        if let Some(open) = &mut state.step.open {
            open.outdate(local, self.cells);
        }
    }

    fn assign_local(&mut self, state: &mut State, place: &Place, value: &Expr, span: Span) {
        let Root::Local(local) = place.shape().root else { unreachable!("code assigns no ghost state") };
        place.operands().into_iter().for_each(|operand| self.evaluate(state, operand, span));
        let source = match value.op {
            Op::Local(source) if place.shape().path.is_empty() => Some(source),
            _ => None,
        };
        if source.is_none() {
            self.evaluate(state, value, span);
        }
        let doubt = self.doubt_of(state, value);
        let shown = self.shown_by(state, value).filter(|_| place.shape().path.is_empty());
        let before = state.clone();
        self.overwrite(state, local);
        state
            .echo
            .iter_mut()
            .filter(|_| !value.mentions(&Op::Local(local)))
            .for_each(|echo| echo.follow(place, value));
        if place.shape().path.is_empty() {
            for (test, truth) in before.decisions.of_assignment(place.expr(), value, &self.conditions) {
                state.decisions.decide(&test, truth, &mut self.conditions);
            }
        }
        state
            .step
            .open
            .iter_mut()
            .for_each(|open| open.tests.extend(shown.map(|progress| (local, progress))));
        state.pointers.assign(&before.pointers, place, value, doubt);
        if let Some(source) = source {
            state
                .copies
                .copy(&before.copies, source, local, |cell| self.cells.outdate(cell, &|it| it == local));
            state
                .step
                .open
                .iter_mut()
                .zip(&before.step.open)
                .for_each(|(open, old)| open.copy(old, source, local));
            state
                .speculation
                .iter_mut()
                .zip(&before.speculation)
                .for_each(|(it, old)| it.copy(old, source, local));
        }
    }

    fn assign_shared(&mut self, state: &mut State, place: &Place, value: &Expr, span: Span) {
        let open = state.step.open.take_if(|open| open.is_of(place));
        match open {
            Some(open) => self.write(state, open, span),
            None => self.close_access(state),
        }
        self.evaluate(state, place.expr(), span);
        self.evaluate(state, value, span);
        self.have_effect(state, span);
        if state.pointers.is_private(place) {
            state.sight.act(Topic::Building);
        }
        state.pointers.publish(value);
    }

    fn access(
        &mut self,
        state: &mut State,
        stmt: &Stmt,
        place: &Place,
        into: Option<LocalId>,
        kind: AccessKind,
    ) {
        self.close_access(state);
        state.step.open = None;
        self.evaluate(state, place.expr(), stmt.span);
        let is_private = state.pointers.is_private(place);
        self.take_turn(state, stmt, place, kind);
        if let Some(usage) = Usage::of(&stmt.kind) {
            self.contend(state, usage, is_private, stmt.span);
        }
        if matches!(kind, AccessKind::PlainWrite | AccessKind::Free) {
            self.have_effect(state, stmt.span);
        }
        if kind.is_atomic() && !(is_private && matches!(kind, AccessKind::Store(_))) {
            return self.begin_access(state, stmt, place, into, kind);
        }
        self.read_into(state, into);
    }

    pub(super) fn read_into(&mut self, state: &mut State, into: Option<LocalId>) {
        if let Some(into) = into {
            self.overwrite(state, into);
            self.doubt_if_behind(state, into);
        }
    }

    /// An access has to know of each earlier one that conflicts with it.
    fn contend(&mut self, state: &mut State, usage: Usage, is_private: bool, span: Span) {
        let rivals: Vec<Topic> = self.program.contention.rivals_of(&usage).cloned().map(Topic::Use).collect();
        if rivals.is_empty() {
            return;
        }
        if !is_private && !self.tactics.turns.contains_key(&usage.shape) {
            let unknown = self.unknown(state);
            self.warn(Hazard::Race, span, rivals.iter().find_map(|rival| unknown.get(rival)));
        }
        if !matches!(usage.kind, UsageKind::AtomicRead | UsageKind::AtomicWrite) {
            state.conduct.open_with(Opening::Other);
            state.conduct.has_strayed |= matches!(usage.kind, UsageKind::PlainWrite | UsageKind::Free);
        }
        self.findings.active.insert(self.method);
        state.rounds.spoil();
        self.end_speculation(state);
        state.sight.act(Topic::Use(usage));
    }

    fn note(&mut self, state: &mut State, note: &Note, span: Span) {
        let Some(read) = note.reads() else { return };
        self.evaluate(state, read, span);
        if let Note::Deref(pointer) = note {
            self.check_pointer(state, pointer, span);
        }
        if self.program.contention.frees {
            let usage = Usage { shape: Shape { root: Root::Node, path: Vec::new() }, kind: UsageKind::Deref };
            state.sight.act(Topic::Use(usage));
            state.rounds.spoil();
        }
    }

    fn mark(&mut self, state: &mut State) {
        self.close_access(state);
        self.end_speculation(state);
        if !state.step.is_loose {
            let is_placed =
                state.step.has_written || !self.program.object.methods[self.method.0].may_modify();
            self.findings.firm_marks.insert((self.method, state.step.accessed.clone().filter(|_| is_placed)));
            state.conduct.is_anchored = true;
            state.rounds.spoil();
        }
    }
}
