//! `#[monotonic(reads)]`: a call gathers the writers of each cell that it reads, and its view is
//! their replay.

use super::StepLowering;
use crate::bpl::{Command, Scope, Sort, Term, Var};
use crate::values::{self, Side, bound};
use crate::{Kind, ghost, layout};
use vislin_model::{Binder, Expr, Level, Owner, Place, Span, Type};

/// What the call has gathered once it sees some more.
fn more() -> Var {
    Var::local("more", Sort::op_set())
}

/// One of the operations that it had not seen, if there is any.
fn newcomer() -> Var {
    Var::local("newcomer", Sort::OP)
}

fn any_new() -> Var {
    Var::local("any.new", Sort::Bool)
}

fn of_operations(quantifier: fn(&[Var], Term) -> Term, claim: impl Fn(Term) -> Term) -> Term {
    let operation = [bound("o", Sort::OP)];
    quantifier(&operation, claim(operation[0].term()))
}

impl StepLowering<'_> {
    pub(super) fn open_own_view(&self) -> Vec<Command> {
        if self.call.level != Some(Level::MonotonicReads) {
            return Vec::new();
        }
        let open = vec![
            Command::comment("vis(getModLin())"),
            Command::set(&ghost::gathered(), ghost::modifiers()),
            Command::set_all(&self.call.frame.view, layout::terms(&self.cx.state.abs)),
            Command::set(self.call.opened(), Term::Bool(true)),
        ];
        vec![Command::when(self.call.opened().term().negated(), open)]
    }

    pub(super) fn see_writers(&self, cell: &Place, span: Span) -> Vec<Command> {
        if self.call.level != Some(Level::MonotonicReads) {
            return Vec::new();
        }
        let operands = self.call.translator().operands(cell);
        let writers = self.cx.state.writers[&cell.shape()].term().at_all(&operands);
        let operation = bound("o", Sort::OP);
        let member = writers.at(operation.term()).and(ghost::modifiers().at(operation.term()));
        let is_keyed =
            cell.operands().last().is_some_and(|index| matches!(index.ty, Type::Int(_) | Type::Opaque(_)));
        let mut commands = self.open_own_view();
        commands.push(Command::comment("vis(O & getModLin()), where O is the writers of the cell"));
        commands.extend(self.see(&operation, member, operands.last().filter(|_| is_keyed), span));
        commands
    }

    pub(super) fn see_by_hand(&self, operation: &Binder, member: &Expr, span: Span) -> Vec<Command> {
        let (operation, mut member) = self.call.translator().under(operation, member);
        let member = member.swap_remove(0);
        let is_modifier = ghost::modifiers().at(operation[0].term());
        let mut commands = self.open_own_view();
        commands.push(self.assert(
            Term::forall(&operation, member.clone().implies(is_modifier)),
            Kind::SeesModifiers,
            span,
        ));
        commands.extend(self.see(&operation[0], member, None, span));
        commands
    }

    /// Adds each `operation` of which `member` holds. `index` is the key to try if none is new.
    fn see(&self, operation: &Var, member: Term, index: Option<&Term>, span: Span) -> Vec<Command> {
        let is_seen = ghost::gathered().term().at(operation.term());
        let is_new = |o: Term| Term::lambda(operation, member.clone().and(is_seen.clone().negated())).at(o);
        let mut commands = vec![
            Command::set(&any_new(), of_operations(Term::exists, is_new)),
            Command::Havoc(vec![newcomer()]),
            Command::Assume(any_new().term().implies(is_new(newcomer().term()))),
        ];
        let later = vec![Command::when(any_new().term(), self.see_later(&is_new, span))];
        if !self.cx.uses_keys() {
            return [commands, later].concat();
        }
        let grown = Term::lambda(operation, is_seen.or(member));
        commands.push(Command::set(&more(), Term::ite(any_new().term(), grown, ghost::gathered().term())));
        let key = Var::local("key", Sort::Int);
        let its_key =
            Term::call("Label.key", [Term::call("Lin.label", [ghost::lin().term(), newcomer().term()])]);
        commands.push(Command::set(
            &key,
            Term::ite(any_new().term(), its_key.clone(), index.cloned().unwrap_or(its_key)),
        ));
        let sets = [ghost::lin().term(), ghost::gathered().term(), more().term(), key.term()];
        commands.push(Command::If(Term::call("Adds.key", sets.clone()), self.see_key(sets), later));
        commands
    }

    fn see_key(&self, sets: [Term; 4]) -> Vec<Command> {
        let (cx, view, key) = (self.cx, &self.call.frame.view, sets[3].clone());
        let next: Vec<Var> = view.iter().map(|leaf| leaf.copy("next", Scope::Local)).collect();
        let is_replay =
            ghost::state_of(&next).equals(Term::call("Replay.state", [ghost::lin().term(), more().term()]));
        let is_typed =
            Term::all(values::well_typed(&cx.object.spec_state, &layout::terms(&next), Side::Specification));
        let define_agree = |other: &[Var], key: Term| {
            let meaning = cx.agree(&layout::terms(&next), &layout::terms(other), &key);
            Term::call("State.agree", [ghost::state_of(&next), ghost::state_of(other), key]).equals(meaning)
        };
        let any_key = [bound("j", Sort::Int)];
        vec![
            Command::Assume(Term::call("Lemma.see.key", sets)),
            Command::Assume(Term::call(
                "Lemma.sees.more",
                [ghost::gathered().term(), more().term(), ghost::start().term()],
            )),
            Command::comment("By definition:"),
            Command::If(
                any_new().term(),
                vec![Command::Havoc(next.clone()), Command::Assume(is_replay.and(is_typed))],
                vec![Command::set_all(&next, layout::terms(view))],
            ),
            Command::Assume(define_agree(&cx.state.abs, key)),
            Command::Assume(Term::forall(&any_key, define_agree(view, any_key[0].term()))),
            Command::set_all(view, layout::terms(&next)),
            Command::set(&ghost::gathered(), more().term()),
        ]
    }

    fn see_later(&self, is_new: &dyn Fn(Term) -> Term, span: Span) -> Vec<Command> {
        let (cx, view, lin, gathered) =
            (self.cx, &self.call.frame.view, ghost::lin().term(), ghost::gathered().term());
        let later = newcomer().term();
        let is_alone = of_operations(Term::forall, |o| is_new(o.clone()).implies(o.equals(later.clone())));
        let is_last = of_operations(Term::forall, |o| {
            gathered.clone().at(o.clone()).implies(Term::call("Lin.before", [lin.clone(), o, later.clone()]))
        });
        let mut commands = vec![
            self.assert(is_alone.and(is_last), Kind::ViewFollows, span),
            Command::Assume(Term::call("Lemma.see.later", [lin, gathered.clone(), later.clone()])),
        ];
        for method in cx.modifiers() {
            let (owner, args) = (Owner::Method(method), cx.arguments(method, &later));
            let result: Vec<Term> =
                cx.results(method).iter().map(|leaf| leaf.term().at(later.clone())).collect();
            let run =
                cx.run_spec(owner, &format!("replayed.{}", cx.name(owner)), &layout::terms(view), &args);
            let is_admitted =
                Term::call("State.admits", [ghost::state_of(view), cx.label(method, &args, &result)]);
            let mut apply = vec![run.call.clone()];
            apply.extend(cx.define_label(method, view, &args, &result, &run));
            apply.extend([
                self.assert(is_admitted, Kind::ViewFollows, span),
                Command::set_all(view, run.after),
            ]);
            commands.push(Command::when(cx.calls(method, later.clone()), apply));
        }
        commands.push(Command::set(&ghost::gathered(), gathered.with(&[later], Term::Bool(true))));
        commands
    }
}
