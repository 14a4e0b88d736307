//! Runs statements: branches, labels, and jumps to them.

use super::knowledge::Decision;
use super::value::Value;
use super::{Arrivals, Flow, Inliner, Stop, Way};
use crate::graph::Impurity;
use crate::limits;
use crate::mir::{Label, Stmt, StmtKind};
use vislin_model::{Expr, Jump, Op, Span, Type};

/// What lowering has added to, at one moment.
pub struct Checkpoint {
    way: Way,
    arrivals: Vec<usize>,
    frames: usize,
    current: usize,
    loops: usize,
}

impl Inliner<'_, '_> {
    pub(super) fn run(&mut self, stmts: &[Stmt]) -> Flow<()> {
        stmts.iter().try_for_each(|stmt| self.statement(stmt))
    }

    fn statement(&mut self, stmt: &Stmt) -> Flow<()> {
        let is_users = !self.in_library();
        if is_users {
            self.at = stmt.span;
        }
        // What the library does for one of the user's statements is bounded, but is many statements.
        self.work += if is_users && matches!(stmt.kind, StmtKind::Set(..)) {
            limits::LOWERING_WORK / limits::LOWERED_SIZE / 2
        } else {
            1
        };
        if self.work > limits::LOWERING_WORK {
            return Err(Stop::TooLarge);
        }
        match self.step(stmt) {
            Err(Stop::Split(condition)) => {
                self.either(condition, true, |this| this.statement(stmt), |this| this.statement(stmt))
            }
            other => other,
        }
    }

    fn step(&mut self, stmt: &Stmt) -> Flow<()> {
        match &stmt.kind {
            StmtKind::Declare(local) => self.declare(*local),
            StmtKind::Set(local, rvalue) => {
                let value = self.rvalue(rvalue, *local)?;
                self.initialize(*local, value)
            }
            StmtKind::Assign(place, local) => self.assignment(place, *local),
            StmtKind::End(local) => self.end(*local),
            StmtKind::Mention(_) | StmtKind::Inspect(_) => Ok(()),
            StmtKind::MayCapture(ty)
                if self.info(*ty).needs_drop && !self.program.defs.is_type(&self.info(*ty).ty, "Guard") =>
            {
                self.unsupported(
                    "a lock guard in the panic message of a closure",
                    "put what the message shows in a variable first",
                )
            }
            StmtKind::MayCapture(_) => Ok(()),

            StmtKind::If(condition, then, otherwise) => {
                let condition = self.data(&self.peek(*condition))?;
                self.either(condition, self.in_library(), |this| this.run(then), |this| this.run(otherwise))
            }
            StmtKind::Labelled(label, stmts) => {
                let first_new = self.next_local();
                let ways = self.gather(Some(*label), stmt.span, |this| this.run(stmts))?;
                self.join(ways.into_iter().map(|(way, _)| way).collect(), first_new, self.in_library())
            }
            StmtKind::Exit(label) => self.leave(Some(*label), stmt.span),
            StmtKind::Return => self.leave(None, stmt.span),
            StmtKind::Loop { head, body } => self.plain_loop(head, body),
            StmtKind::For(it) => self.for_loop(it),
            StmtKind::Panic(panic, _) => self.panic(*panic),
            StmtKind::Debug(stmts) => self.debug_only(stmts),

            StmtKind::Statement(stmts) => self.recovering(stmts),
            StmtKind::Error => self.impossible("this cannot be lowered"),

            StmtKind::Lin(partner) => self.linearize(partner.as_ref()),
            StmtKind::Invariant(clauses) => self.state_invariants(clauses),
            StmtKind::See(set) => self.see(set),
            StmtKind::Fold { call, before, head, stmts } => self.fold(*call, before, head, stmts),
            StmtKind::Next(item) => self.reach_item(item),
        }
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        let arrivals = self.arrivals.iter().map(|it| it.ways.len()).collect();
        Checkpoint {
            way: self.way.clone(),
            arrivals,
            frames: self.frames.len(),
            current: self.current,
            loops: self.loops,
        }
    }

    /// Forgets every way that has been taken since.
    pub(super) fn roll_back(&mut self, to: &Checkpoint) {
        self.arrivals.truncate(to.arrivals.len());
        self.arrivals
            .iter_mut()
            .zip(&to.arrivals)
            .for_each(|(arrivals, count)| arrivals.ways.truncate(*count));
        self.frames.truncate(to.frames);
        (self.way, self.current, self.loops) = (to.way.clone(), to.current, to.loops);
    }

    /// Goes on after a statement that is refused, so as to find the other errors.
    fn recovering(&mut self, stmts: &[Stmt]) -> Flow<()> {
        let before = self.checkpoint();
        match self.run(stmts) {
            Err(Stop::Failed) if self.mode.first_own().is_none() => {
                self.note_failure();
                self.roll_back(&before);
                self.way.block = self.new_block();
                Ok(())
            }
            other => other,
        }
    }

    /// Ends the block with a branch. It goes on where `condition` holds, and gives the other way.
    pub(super) fn fork(&mut self, condition: Expr) -> Way {
        let (before, then, otherwise) = (self.way.block, self.new_block(), self.new_block());
        let decision = |holds| Decision::new(before, condition.clone(), holds, self.next_local(), self.loops);
        let (taken, other) = (
            self.way.clone().taking(decision(true), then),
            self.way.clone().taking(decision(false), otherwise),
        );
        self.out.blocks[before.0].jump = Jump::Branch { condition, then, otherwise };
        self.way = taken;
        other
    }

    /// See [`Self::join`] for `prefers_choice`.
    pub(super) fn either(
        &mut self,
        condition: Expr,
        prefers_choice: bool,
        then: impl FnOnce(&mut Self) -> Flow<()>,
        otherwise: impl FnOnce(&mut Self) -> Flow<()>,
    ) -> Flow<()> {
        let (condition, first_new, at) = (condition.simplified(), self.next_local(), self.at);
        if let Some(holds) = self.decide(&condition) {
            return if holds { then(self) } else { otherwise(self) };
        }
        let other = self.fork(condition);
        let first = self.onward(then)?;
        (self.way, self.at) = (other, at);
        let second = self.onward(otherwise)?;
        self.at = at;
        self.join(first.into_iter().chain(second).collect(), first_new, prefers_choice)
    }

    /// The way on after `work`, if there is one.
    pub(super) fn onward(&mut self, work: impl FnOnce(&mut Self) -> Flow<()>) -> Flow<Option<Way>> {
        match work(self) {
            Ok(()) => Ok(Some(self.way.clone())),
            Err(Stop::Left) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// The ways that leave `work` for this label, or that come to its end. Each has the place where it did.
    pub(super) fn gather(
        &mut self,
        label: Option<Label>,
        end: Span,
        work: impl FnOnce(&mut Self) -> Flow<()>,
    ) -> Flow<Vec<(Way, Span)>> {
        let (depth, loops) = (self.arrivals.len(), self.loops);
        self.arrivals.push(Arrivals { label, frame: self.current, ways: Vec::new() });
        let onward = self.onward(work);
        let mut ways = self.arrivals.drain(depth..).next().map(|it| it.ways).unwrap_or_default();
        ways.extend(onward?.map(|way| (way, end)));
        // What one turn of a loop found out is of no use outside it, and would keep that turn's locals alive.
        for (way, _) in &mut ways {
            way.path
                .truncate(way.path.iter().position(|decision| decision.loops > loops).unwrap_or(usize::MAX));
        }
        Ok(ways)
    }

    fn leave(&mut self, label: Option<Label>, span: Span) -> Flow<()> {
        match self.arrivals.iter_mut().rfind(|it| it.label == label && it.frame == self.current) {
            Some(arrivals) => arrivals.ways.push((self.way.clone(), span)),
            None if self.mode.is_naming() => {}
            None => {
                return Err(Stop::Impure(Impurity { span: Some(self.at), reason: "jumps out of itself" }));
            }
        }
        Err(Stop::Left)
    }

    /// A release build leaves these out. If that makes a difference, the proof covers both builds.
    fn debug_only(&mut self, stmts: &[Stmt]) -> Flow<()> {
        let is_debug = Expr::predicate(Op::DebugBuild, []);
        let Ok(pure) = self.scratch(&Type::unit(), |this| this.run(stmts).map(|()| Value::unit()))? else {
            return self.either(is_debug, false, |this| this.run(stmts), |_| Ok(()));
        };
        for mut check in pure.checks {
            check.kind.rewrite(&|condition| is_debug.clone().implies(condition.clone()));
            self.out.blocks[self.way.block.0].stmts.push(check);
        }
        Ok(())
    }
}
