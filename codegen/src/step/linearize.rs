//! What happens when a call takes effect, and what the watched call makes of it.

use super::StepLowering;
use crate::bpl::{Command, Scope, Sort, Term, Var};
use crate::claims::Formula;
use crate::values;
use crate::{Kind, ghost, layout};
use vislin_model::{Expr, Level, Span};

/// Set when this very step makes the call a modifier.
fn changed() -> Var {
    Var::local("changed", Sort::Bool)
}

impl StepLowering<'_> {
    fn may_modify(&self) -> bool {
        self.lins > 0 && self.cx.modifiers().contains(&self.call.method())
    }

    pub(super) fn begin_ghosts(&self) -> Vec<Command> {
        let mut commands = Vec::new();
        if self.may_modify() {
            commands.push(Command::set(&changed(), Term::Bool(false)));
        }
        if self.call.level == Some(Level::Monotonic)
            && self.cx.program.point(self.step.from).view_clauses.is_empty()
        {
            commands.push(Command::comment(
                "No clause holds the view back, so it takes in every modifier so far.",
            ));
            commands.push(Command::when(ghost::is_watched(), self.catch_up()));
        }
        commands
    }

    pub(super) fn catch_up(&self) -> Vec<Command> {
        let state = &self.cx.state;
        let catch_up = |view: &Vec<Var>| {
            [
                Command::set_all(view, layout::terms(&state.abs)),
                Command::set(&ghost::seen(), ghost::modifiers()),
            ]
        };
        state.view.iter().flat_map(catch_up).collect()
    }

    pub(super) fn linearize(&mut self, span: Span) -> Vec<Command> {
        self.lins += 1;
        let (cx, call, method) = (self.cx, self.call, self.call.method());
        let (state, sees) = match call.level {
            Some(Level::Monotonic) => (&call.frame.view, ghost::seen().term()),
            Some(Level::MonotonicReads) => (&call.frame.view, ghost::gathered().term()),
            Some(Level::Absolute) | None => (&cx.state.abs, ghost::modifiers()),
        };
        let (before, args) = (layout::terms(state), layout::terms(&call.params()));
        let run = cx.run_spec(call.owner, "spec", &before, &args);

        // Whoever gets here has passed a mark by the end of it.
        let if_viewed =
            |claim: Term| if call.level == Some(Level::Monotonic) { call.if_followed(claim) } else { claim };
        let mut commands = self.open_own_view();
        commands.extend(call.close_offer());
        commands.extend([
            self.assert(call.modified().term().or(call.was_helped()).negated(), Kind::LinearizedOnce, span),
            run.call.clone(),
            self.assert(if_viewed(run.ok.clone()), Kind::SpecificationDefined, span),
            Command::set_all(call.expected(), run.result.clone()),
            Command::Assign(vec![(ghost::my_point(), ghost::lin().term()), (ghost::my_vis(), sees)]),
            Command::comment("By definition:"),
        ]);
        commands.extend(cx.define_label(method, state, &args, &run.result, &run));
        commands.push(self.assert(if_viewed(call.is_justified()), Kind::Bookkeeping, span));
        if self.may_modify() {
            assert_eq!(call.level, Some(Level::Absolute), "only an absolute method changes the state");
            let is_same = values::equal(&cx.object.spec_state, &run.after, &before);
            let is_same_state = Term::call("State.of", run.after.clone()).equals(ghost::state_of(state));
            commands.extend([
                Command::set(&changed(), is_same.negated()),
                Command::comment("By definition:"),
                Command::Assume(is_same_state.equals(changed().term().negated()).and(cx.has_key(
                    method,
                    &call.label(),
                    &args,
                ))),
                self.assert(
                    changed().term().implies(call.passed().term().negated()),
                    Kind::LinearizedOnce,
                    span,
                ),
                Command::set(call.modified(), changed().term()),
                Command::set_all(state, run.after),
            ]);
        }
        commands.push(Command::set(call.passed(), Term::Bool(true)));
        commands
    }

    pub(super) fn check_result(&self, value: &Expr, span: Span) -> Vec<Command> {
        let call = self.call;
        let (ty, value) = (&call.routine.function.result, call.translator().value(value));
        let is_expected = values::equal(ty, &layout::terms(call.expected()), &value);
        let has_taken_effect = match call.routine.looks_back {
            true => Command::when(call.passed().term().negated(), self.look_back(&value, span)),
            false => self.assert(call.passed().term(), Kind::Linearized, span),
        };
        let mut commands = vec![Command::comment(self.cx.quote(span))];
        let is_helped_modifier = call.was_helped().and(ghost::modifiers().at(ghost::this().term()));
        commands.extend(call.acted_for().map(|flag| Command::set(&flag, is_helped_modifier)));
        commands.push(match call.counts_on_fresh_reads() {
            true => Command::when(ghost::is_watched(), vec![has_taken_effect]),
            false => has_taken_effect,
        });
        commands.extend(call.close_offer());
        let kind = if self.reading.is_some() { Kind::ResultSurvivesStaleRead } else { Kind::Result };
        commands.push(self.assert(call.if_followed(is_expected), kind, span));
        commands
    }

    /// For a call that has passed no mark. Unless another made it a modifier, it takes effect at the last
    /// instant at which the specification gave its result.
    fn look_back(&self, value: &[Term], span: Span) -> Vec<Command> {
        let (call, lin) = (self.call, ghost::lin().term());
        let own = values::canonical(&call.routine.function.result, value);
        let result = call
            .helped_result()
            .into_iter()
            .zip(own)
            .map(|(given, own)| Term::ite(call.was_helped(), given, own));
        let could = Term::call("Could", [ghost::start().term(), lin.clone(), call.label()]);
        let stand = vec![
            self.assert(could, Kind::Linearized, span),
            Command::set(&ghost::my_point(), Term::call("Moment", [lin, call.label()])),
            Command::set(&ghost::my_vis(), Term::call("Lin.ops", [ghost::my_point().term()])),
            self.assert(call.is_justified().and(call.modifies().negated()), Kind::Bookkeeping, span),
        ];
        vec![Command::set_all(call.expected(), result), Command::when(call.acts_itself(), stand)]
    }

    /// Appends a new modifier to `lin`. This waits for the step's end, when memory is in order again.
    pub(super) fn end_modifier(&self) -> Vec<Command> {
        if !self.may_modify() {
            return Vec::new();
        }
        let (call, this) = (self.call, ghost::this().term());
        let mut commands = self.offer_to_watched();
        if self.cx.object.tracks_writers() {
            let results = self.cx.results(call.method());
            let recorded = results
                .iter()
                .zip(call.expected())
                .map(|(map, leaf)| map.term().with(std::slice::from_ref(&this), leaf.term()));
            commands.push(Command::set_all(&results, recorded));
        }
        commands.push(Command::set(
            &ghost::lin(),
            Term::call("Lin.append", [ghost::lin().term(), this, call.label()]),
        ));
        vec![Command::when(changed().term(), commands)]
    }

    /// Either choice is a legal `vis`, so the clauses that guide it need not be true.
    fn offer_to_watched(&self) -> Vec<Command> {
        let (cx, call) = (self.cx, self.call);
        let is_watching = cx.program.points.iter().any(|point| !point.view_clauses.is_empty());
        let Some(view) = cx.state.view.as_ref().filter(|_| is_watching) else { return Vec::new() };
        let args = layout::terms(&call.params());
        let run = cx.run_spec(call.owner, "tried", &layout::terms(view), &args);
        let wish = self.watched_clauses(view, &run.after);
        let is_admitted = Term::call("State.admits", [ghost::state_of(view), call.label()]);
        let see = vec![
            Command::set_all(view, run.after.clone()),
            Command::set(
                &ghost::seen(),
                ghost::seen().term().with(&[ghost::this().term()], Term::Bool(true)),
            ),
        ];
        let mut commands = vec![
            Command::comment("The watched call sees this one if its view clauses hold that way."),
            run.call.clone(),
        ];
        commands.extend(cx.define_label(call.method(), view, &args, &layout::terms(call.expected()), &run));
        commands.extend([Command::Assume(wish.marks()), Command::when(is_admitted.and(wish.term), see)]);
        commands
    }

    /// The clauses in force where the watched call waits, were its view `tried`.
    fn watched_clauses(&self, view: &[Var], tried: &[Term]) -> Formula {
        let mut wish = Formula::plain(Term::Bool(false));
        for (index, point) in
            self.cx.program.points.iter().enumerate().filter(|(_, point)| !point.view_clauses.is_empty())
        {
            let watched = self.cx.call(point.owner);
            let clauses = watched
                .formula(&Expr::conjunction(point.view_clauses.iter().map(|clause| clause.expr.clone())));
            let from_outside = |term: &Term| {
                term.substitute(&|var| match view.iter().position(|leaf| leaf == var) {
                    Some(leaf) => Some(tried[leaf].clone()),
                    None => (var.scope == Scope::Local).then(|| watched.watched_copy(var).term()),
                })
            };
            let is_there = ghost::watched_at().term().equals(Term::Int(index as i128));
            wish.term = wish.term.or(is_there.and(from_outside(&clauses.term)));
            wish.marks.extend(clauses.marks.iter().map(from_outside));
        }
        wish
    }
}
