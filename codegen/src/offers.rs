//! The ghosts by which one call finds another that waits for its help, and tells it that it has taken effect.

use crate::bpl::{Command, Scope, Sort, Term, Var};
use crate::context::{Call, Context};
use crate::state::{ghost_beside, locate_shared};
use crate::values::{self, Side, bound};
use crate::{ghost, layout};
use vislin_model::{MethodId, Mutable, Owner, Shape, StmtKind};

/// The calls that another may make take effect.
pub fn open() -> Var {
    Var::new("offer.open", Sort::op_set(), Scope::Global)
}

/// Those to which that has happened. Their results are in [`Context::results`].
pub fn taken() -> Var {
    Var::new("offer.taken", Sort::op_set(), Scope::Global)
}

/// The call that this one helps.
pub fn partner() -> Var {
    Var::local("partner", Sort::OP)
}

pub fn partner_label() -> Var {
    Var::local("partner.label", Sort::Named("Label"))
}

/// The modifiers that come before it.
pub fn partner_point() -> Var {
    Var::local("partner.point", Sort::LIN)
}

/// Set if the partner changed the state: just before this call took effect, or else just after.
pub fn partner_modified(comes_first: bool) -> Var {
    Var::local(if comes_first { "partner.first" } else { "partner.last" }, Sort::Bool)
}

pub fn partner_flags() -> [Var; 2] {
    [true, false].map(partner_modified)
}

/// Gives a ghost of each call a new value for `call`.
pub fn set_for(map: &Var, call: Term, value: Term) -> Command {
    Command::set(map, map.term().with(&[call], value))
}

impl Context<'_> {
    pub fn has_offers(&self) -> bool {
        !self.state.offer_cells.is_empty() || !self.helped_methods().is_empty()
    }

    pub fn helped_methods(&self) -> Vec<MethodId> {
        self.methods().map(|(id, _)| id).filter(|id| self.program.methods[id.0].may_be_helped).collect()
    }

    /// The call that last wrote each cell of this shape.
    pub fn offerers(&self, cell: &Shape) -> Var {
        ghost_beside(self.object, "offerer", cell, Sort::OP)
    }

    /// The pointer and the indices of the last cell of this shape that each call wrote.
    fn offer_operands(&self, cell: &Shape) -> Vec<Var> {
        let location = locate_shared(self.object, cell);
        let operand = |(position, sort): (usize, &Sort)| {
            Var::new(
                format!("offer.at{position}.{}", location.name),
                sort.clone().indexed_by(&[Sort::OP]),
                Scope::Global,
            )
        };
        location.indices.iter().enumerate().map(operand).collect()
    }

    pub fn waits(&self, call: Term, cell: &Shape, operands: &[Term]) -> Term {
        let places = self.offer_operands(cell).into_iter().zip(operands);
        let is_its_last =
            Term::all(places.map(|(map, operand)| map.term().at(call.clone()).equals(operand.clone())));
        let is_writer = self.offerers(cell).term().at_all(operands).equals(call.clone());
        is_writer.and(open().term().at(call)).and(is_its_last)
    }

    /// A call with an open offer has yet to take effect, and has arguments that its method accepts.
    pub fn offers_are_in_order(&self) -> Term {
        let operation = [bound("o", Sort::OP)];
        let o = operation[0].term();
        let is_call_of = |method: MethodId| {
            let (call, args) = (self.call(Owner::Method(method)), self.arguments(method, &o));
            let (function, params, mutable) =
                (&call.routine.function, call.params(), Mutable::of(self.object));
            let typed = function.params.iter().flat_map(|param| {
                values::well_typed(
                    &function.locals[param.0].ty,
                    &layout::terms(&call.frame.locals[param.0]),
                    Side::Code,
                )
            });
            let requires = function.requires.iter().filter(|clause| mutable.never_changes(&clause.expr));
            let given = Term::all(typed.chain(requires.map(|clause| call.formula(&clause.expr).term)));
            let argument =
                |var: &Var| params.iter().position(|param| param == var).map(|leaf| args[leaf].clone());
            self.calls(method, o.clone()).and(given.substitute(&argument))
        };
        let has_acted = taken().term().at(o.clone()).or(ghost::modifiers().at(o.clone()));
        let is_pending =
            has_acted.negated().and(Term::any(self.helped_methods().into_iter().map(is_call_of)));
        Term::forall(&operation, open().term().at(o.clone()).implies(is_pending))
    }
}

impl Call<'_> {
    /// Whether it may make another call take effect.
    pub fn helps(&self) -> bool {
        self.routine.function.stmts().any(|stmt| matches!(stmt.kind, StmtKind::Help { .. }))
    }

    pub fn was_helped(&self) -> Term {
        Term::Bool(self.routine.may_be_helped).and(taken().term().at(ghost::this().term()))
    }

    /// Set as it returns, if another call made it a modifier. None if no call can.
    pub fn acted_for(&self) -> Option<Var> {
        self.routine.may_be_helped.then(|| Var::local("acted.for", Sort::Bool))
    }

    /// When it returns, that its own action is still to be taken.
    pub fn acts_itself(&self) -> Term {
        self.acted_for().map_or(Term::Bool(true), |flag| flag.term().negated())
    }

    /// What it took effect with, if it was helped.
    pub fn helped_result(&self) -> Vec<Term> {
        self.cx.own_result(self.method())
    }

    pub fn move_offer(&self, cell: &Shape, operands: &[Term]) -> Vec<Command> {
        if !self.cx.state.offer_cells.contains(cell) {
            return Vec::new();
        }
        let (this, offerers) = (ghost::this().term(), self.cx.offerers(cell));
        let places = self.cx.offer_operands(cell).into_iter().zip(operands);
        let mut commands = vec![Command::set(&offerers, offerers.term().with(operands, this.clone()))];
        commands.extend(places.map(|(map, operand)| set_for(&map, this.clone(), operand.clone())));
        commands.extend(self.close_offer());
        commands
    }

    pub fn open_offer(&self) -> Command {
        set_for(&open(), ghost::this().term(), self.passed().term().or(self.was_helped()).negated())
    }

    pub fn close_offer(&self) -> Option<Command> {
        self.routine.may_be_helped.then(|| set_for(&open(), ghost::this().term(), Term::Bool(false)))
    }

    /// How its own ghosts stand to these, wherever it waits.
    pub fn offer_bookkeeping(&self, is_at_entry: bool) -> Term {
        let (this, modified) = (ghost::this().term(), self.modified().term());
        let has_partner = Term::Bool(self.helps()).and(Term::any(layout::terms(&partner_flags())));
        let is_sound_helper = has_partner.implies(modified.clone());
        if !self.routine.may_be_helped {
            return is_sound_helper;
        }
        let (method, args, result) = (self.method(), layout::terms(&self.params()), self.helped_result());
        let label = self.cx.label(method, &args, &result);
        let is_justified = Term::ite(
            ghost::modifiers().at(this.clone()),
            Term::call("Lin.label", [ghost::lin().term(), this.clone()]).equals(label.clone()),
            Term::call("Could", [ghost::start().term(), ghost::lin().term(), label]),
        );
        let is_on_its_own = open().term().at(this).or(self.was_helped()).negated();
        is_sound_helper
            .and(modified.implies(self.passed().term()))
            .and(Term::Bool(is_at_entry).or(self.passed().term()).implies(is_on_its_own))
            .and(self.was_helped().implies(is_justified))
    }
}
