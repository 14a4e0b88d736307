//! What is proved of a call whose reads may be stale. docs/orderings.md says why it is enough.
//!
//! Steps read the newest value, as they do in an interleaving. Only the watched call can count on that, so the
//! result of any other is checked only if it has passed a mark that no stale read led to. One more check of each
//! such step shows that the claims at its exits still hold if the read gave an older value.

use crate::bpl::{Command, Procedure, Sort, Term, Var};
use crate::context::Call;
use crate::stale::StaleUses;
use crate::{Claim, Kind, Obligation, ghost, step};
use vislin_model::{Expr, Level, Op, Owner, PointId, Stake, Staleness, Step, Stmt};

/// The last access of this step was a read that may be stale.
pub fn is_loose() -> Var {
    Var::local("loose", Sort::Bool)
}

impl Call<'_> {
    pub fn follows_stale_reads(&self) -> bool {
        matches!(self.owner, Owner::Method(method) if self.cx.program.weakness.follows_stale_reads(method))
    }

    /// Whether a result that rests on a stale read is proved only of the watched call.
    pub fn counts_on_fresh_reads(&self) -> bool {
        self.follows_stale_reads() && !self.cx.program.weakness.checks_every_result.contains(&self.method())
    }

    pub fn staleness(&self, stmt: &Stmt) -> Option<Staleness> {
        let Owner::Method(method) = self.owner else { return None };
        self.cx.program.weakness.staleness(method, stmt)
    }

    /// The worst of the step's reads.
    pub fn staleness_of_step(&self, step: &Step) -> Option<Staleness> {
        step.blocks.iter().flat_map(|block| &block.stmts).filter_map(|stmt| self.staleness(stmt)).max()
    }

    /// Whether the call's result is proved.
    pub fn is_followed(&self) -> Term {
        match self.level {
            Some(Level::Monotonic) => ghost::is_watched(),
            _ if self.counts_on_fresh_reads() => ghost::is_watched().or(self.passed().term()),
            _ => Term::Bool(true),
        }
    }

    /// Whether `claim` is one that only serves to prove the result.
    pub fn is_about_result(&self, claim: &Expr) -> bool {
        let ghosts = self.routine.ghosts;
        [Op::View, Op::Local(ghosts.expected)].iter().any(|op| claim.mentions(op))
            || self.counts_on_fresh_reads()
                && [Op::CouldReturn, Op::Local(ghosts.passed)].iter().any(|op| claim.mentions(op))
    }

    /// Whether the truth of `claim` depends only on which events have happened, and not on how they interleave.
    fn is_about_memory(&self, claim: &Expr) -> bool {
        let ghosts = self.routine.ghosts;
        !claim.contains(&|part| match part.op {
            Op::Local(local) => {
                [ghosts.passed, ghosts.modified, ghosts.expected, ghosts.opened].contains(&local)
            }
            Op::Reach
            | Op::ChainLen
            | Op::All(..)
            | Op::Any(..)
            | Op::Published
            | Op::Private
            | Op::Retired => false,
            Op::Holds(_) | Op::LastChanged | Op::Stake(Stake::Ticket | Stake::Bit | Stake::Share(_)) => false,
            Op::Abs => true,
            ref other => other.reads_ghost_state(),
        })
    }

    /// None if the step has no read that may be stale.
    pub fn stale_check<'a>(&'a self, step: &'a Step, uses: &'a StaleUses) -> Option<Procedure> {
        let staleness = self.staleness_of_step(step)?;
        let lowered = step::lower_stale(self, step, uses, staleness);
        let mut body = vec![Command::Assume(ghost::is_watched().negated())];
        body.extend(self.claims(step.from).iter().map(|(formula, _)| Command::Assume(formula.assumed())));
        body.extend(lowered.procedure.body);
        for &exit in &lowered.exits {
            let is_there = ghost::at().term().equals(self.cx.stop(exit));
            let obligation = |claim| Obligation {
                kind: Kind::SurvivesStaleRead(claim),
                owner: self.owner,
                span: lowered.span,
            };
            let (granted, owed): (Vec<_>, Vec<_>) = self
                .claims(exit)
                .into_iter()
                .partition(|(_, claim)| staleness == Staleness::Old && self.is_granted(exit, *claim));
            let mut commands = vec![self.assume_given(exit)];
            commands.extend(granted.into_iter().map(|(formula, _)| Command::Assume(formula.assumed())));
            commands.extend(
                owed.into_iter()
                    .map(|(formula, claim)| Command::Assert(formula.asserted(), obligation(claim))),
            );
            body.push(Command::when(is_there, commands));
        }
        let name = format!("Check.{}.stale", self.step_name(step.from));
        Some(Procedure::around(name, lowered.procedure.about, body, &[], &[]))
    }

    /// The read was fresh among the events that it follows from. So a claim about memory held there, and the
    /// other events have kept it.
    fn is_granted(&self, point: PointId, claim: Claim) -> bool {
        match claim {
            Claim::Fact(index) => self.is_about_memory(&self.cx.input.facts[index].expr),
            Claim::Clause(span) => {
                let mut clauses =
                    self.cx.program.point(point).clauses.iter().filter(|clause| clause.span == span);
                clauses.all(|clause| self.is_about_memory(&clause.expr))
            }
            Claim::Undisturbed(_) | Claim::Bookkeeping => false,
        }
    }
}
