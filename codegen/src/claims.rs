//! What holds while a call waits at a point.

use crate::bpl::{Command, Term};
use crate::context::Call;
use crate::layout;
use crate::state::known;
use crate::values::{self, Side};
use crate::{Claim, ghost};
use vislin_model::{Expr, Fact, Level, Mutable, Op, Owner, PointId, PointKind, Program};

/// A formula, with the marks that the solver needs before it can use or prove it.
#[derive(Clone)]
pub struct Formula {
    pub term: Term,
    pub marks: Vec<Term>,
}

impl Formula {
    pub fn plain(term: Term) -> Self {
        Self { term, marks: Vec::new() }
    }

    pub fn marks(&self) -> Term {
        Term::all(self.marks.iter().cloned())
    }

    pub fn assumed(&self) -> Term {
        self.marks().and(self.term.clone())
    }

    pub fn asserted(&self) -> Term {
        self.marks().implies(self.term.clone())
    }
}

impl Call<'_> {
    pub fn formula(&self, expr: &Expr) -> Formula {
        let mut translator = self.translator();
        let term = translator.scalar(expr);
        Formula { term, marks: translator.marks }
    }

    /// A clause or a fact. One about the view says nothing of a call that has none.
    pub fn claim(&self, expr: &Expr) -> Formula {
        let Formula { term, marks } = self.formula(expr);
        let term = match self.level {
            Some(Level::MonotonicReads) if speaks_of_view(expr) => self.opened().term().and(term),
            _ if self.is_about_result(expr) => self.if_followed(term),
            _ => term,
        };
        Formula { term, marks }
    }

    /// All that has to be proved of `point`: on arrival, and after each step of another call.
    pub fn claims(&self, id: PointId) -> Vec<(Formula, Claim)> {
        let point = self.cx.program.point(id);
        let mut claims = Vec::new();
        if point.kind != PointKind::LocalLoop && !self.owner.is_constructor() {
            claims.push((Formula::plain(self.bookkeeping(id)), Claim::Bookkeeping));
        }
        claims.extend(
            point.clauses.iter().map(|clause| (self.claim(&clause.expr), Claim::Clause(clause.span))),
        );
        claims.extend(self.stays_undisturbed(id));
        let facts = self.cx.input.facts.iter().enumerate().filter(|(_, fact)| fact.point == id);
        claims.extend(facts.map(|(index, fact)| (self.claim(&fact.expr), Claim::Fact(index))));
        claims
    }

    /// How the call's ghosts stand to the abstract execution.
    fn bookkeeping(&self, id: PointId) -> Term {
        let point = self.cx.program.point(id);
        let (start, modified) = (ghost::start().term(), self.modified().term());
        let is_outside = self.was_helped().or(ghost::modifiers().at(ghost::this().term()).negated());
        let mut parts = vec![Term::call("Lin.prefix", [start.clone(), ghost::lin().term()])];
        if point.may_have_passed {
            parts.push(modified.clone().or(is_outside));
            parts.extend(self.follows_stale_reads().then(|| modified.implies(self.passed().term())));
        } else {
            parts.extend([self.passed().term().negated(), modified.negated(), is_outside]);
        }
        parts.push(self.offer_bookkeeping(point.kind == PointKind::Entry));
        if point.kind == PointKind::Entry {
            parts.extend([self.opened().term().negated(), self.cx.has_written().negated()]);
        }
        if !point.view_clauses.is_empty() {
            let copies = self
                .viewed_locals(point)
                .into_iter()
                .map(|local| self.watched_copy(&local).term().equals(local.term()));
            let is_here = ghost::watched_at().term().equals(Term::Int(id.0 as i128)).and(Term::all(copies));
            parts.push(
                ghost::is_watched()
                    .implies(is_here.and(Term::call("Sees", [ghost::seen().term(), start.clone()]))),
            );
        }
        if self.level == Some(Level::MonotonicReads) && point.kind != PointKind::Entry {
            let gathered = ghost::gathered().term();
            let is_replay =
                ghost::replays(gathered.clone(), &self.frame.view).and(Term::call("Sees", [gathered, start]));
            parts.push(self.opened().term().implies(is_replay));
        }
        Term::all(parts)
    }

    /// What is true at `point` without proof: types, `#[requires]`, and which call this is.
    /// It mentions nothing that changes.
    pub fn given(&self, id: PointId) -> Vec<Term> {
        let (cx, function, this) = (self.cx, &self.routine.function, ghost::this().term());
        let mut given = vec![this.clone().differs(ghost::nobody())];
        for &local in cx.program.point(id).used.iter().filter(|local| **local != self.routine.ghosts.expected)
        {
            let (ty, value) = (&function.locals[local.0].ty, layout::terms(&self.frame.locals[local.0]));
            given.extend(values::well_typed(ty, &value, Side::Code));
            given.extend(
                values::pointers(ty, &value).iter().map(|part| part.always(known(part.leaves[0].clone()))),
            );
        }
        if self.level == Some(Level::MonotonicReads) {
            given.extend(values::well_typed(
                &cx.object.spec_state,
                &layout::terms(&self.frame.view),
                Side::Specification,
            ));
        }
        let mutable = Mutable::of(cx.object);
        let requires = function.requires.iter().filter(|clause| mutable.never_changes(&clause.expr));
        given.extend(requires.map(|clause| self.formula(&clause.expr).assumed()));
        if let (Owner::Method(method), true) = (self.owner, cx.names_operations()) {
            let arguments = cx.arguments(method, &this).into_iter().zip(self.params());
            given.push(
                cx.calls(method, this)
                    .and(Term::all(arguments.map(|(argument, param)| argument.equals(param.term())))),
            );
        }
        given
    }

    /// What is given, and that the call made up no pointer.
    pub fn assume_given(&self, id: PointId) -> Command {
        let mut given = self.given(id);
        for local in &self.cx.program.point(id).used {
            let value = layout::terms(&self.frame.locals[local.0]);
            for part in values::pointers(&self.routine.function.locals[local.0].ty, &value) {
                let is_allocated = self.cx.state.heap().allocated.term().at(part.leaves[0].clone());
                given.push(part.always(part.leaves[0].clone().equals(Term::null()).or(is_allocated)));
            }
        }
        Command::Assume(Term::all(given))
    }
}

/// No step arrives at an entry, so a fact there would only be assumed. And a step that moves the
/// watched view is checked against no other call, so an absolute one may not speak of it.
pub fn can_check(program: &Program, fact: &Fact) -> bool {
    let point = program.point(fact.point);
    let has_view =
        matches!(point.owner, Owner::Method(id) if program.object.methods[id.0].level != Level::Absolute);
    point.kind != PointKind::Entry && (has_view || !fact.expr.mentions(&Op::View))
}

pub fn speaks_of_view(expr: &Expr) -> bool {
    expr.mentions(&Op::View) || expr.mentions(&Op::InVis)
}
