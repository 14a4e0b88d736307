//! One atomic step as a procedure. Both renderings call the same ones.

mod constructor;
mod help;
mod lifetime;
mod linearize;
mod memory;
mod stale_read;
mod visibility;

use crate::bpl::{Command, Procedure, Term, Var};
use crate::claims::speaks_of_view;
use crate::context::{Call, Context};
use crate::flow::{self, Lowering};
use crate::spec::private_assignment;
use crate::stale::StaleUses;
use crate::values::{self, Side};
use crate::{Claim, Kind, Obligation, freshness, ghost, layout};
use std::collections::BTreeSet;
use vislin_model::{
    BlockId, Clause, Expr, Jump, LocalId, Owner, Panic, PointId, Span, Staleness, Step, Stmt, StmtKind,
};

/// A step, ready to be called.
pub struct Lowered {
    pub from: PointId,
    /// The points at which it may end.
    pub exits: Vec<PointId>,
    pub may_return: bool,
    pub may_linearize: bool,
    /// Its shared access, or else where it starts.
    pub span: Span,
    pub procedure: Procedure,
}

struct StepLowering<'a> {
    cx: &'a Context<'a>,
    call: &'a Call<'a>,
    step: &'a Step,
    span: Span,
    stale: &'a StaleUses,
    exits: Vec<PointId>,
    may_return: bool,
    lins: usize,
    /// If set, only the paths are lowered on which a read gives a value this stale.
    reading: Option<Staleness>,
}

pub fn lower<'a>(call: &'a Call<'a>, step: &'a Step, stale: &'a StaleUses) -> Lowered {
    lower_reading(call, step, stale, None)
}

pub fn lower_stale<'a>(
    call: &'a Call<'a>,
    step: &'a Step,
    stale: &'a StaleUses,
    staleness: Staleness,
) -> Lowered {
    lower_reading(call, step, stale, Some(staleness))
}

fn lower_reading<'a>(
    call: &'a Call<'a>,
    step: &'a Step,
    stale: &'a StaleUses,
    reading: Option<Staleness>,
) -> Lowered {
    let (cx, point) = (call.cx, call.cx.program.point(step.from));
    let stmts = || step.blocks.iter().flat_map(|block| &block.stmts);
    let mut accesses = stmts().filter(|stmt| matches!(stmt.kind, StmtKind::Access { .. }));
    let access = accesses.find(|stmt| cx.program.contention.is_shared_access(&stmt.kind));
    let access = access.or_else(|| stmts().find(|stmt| matches!(stmt.kind, StmtKind::Acquire { .. })));
    let span = access.filter(|_| !call.owner.is_constructor()).map_or(point.span, |access| access.span);
    let mut lowering =
        StepLowering { cx, call, step, span, stale, exits: Vec::new(), may_return: false, lins: 0, reading };

    let work = flow::commands(&step.blocks, &mut lowering);
    let mut body = match call.owner {
        Owner::Constructor(_) => lowering.begin_object(),
        Owner::Method(_) => lowering.begin_step(),
    };
    body.extend(lowering.set_loose(false));
    body.extend(work);
    body.extend(lowering.end_modifier());
    body.extend(lowering.end_help());
    if !call.owner.is_constructor() && Command::written(&body).contains(&ghost::lin()) {
        body.extend(cx.define_reads().into_iter().map(Command::Assume));
    }
    if reading.is_none() {
        body.extend(lowering.check_invariant(&Command::written(&body)));
    }

    let StepLowering { exits, may_return, lins, .. } = lowering;
    let onward = exits.iter().map(|exit| Some(cx.program.point(*exit))).chain([None]);
    let wanted: Vec<Var> =
        std::iter::once(ghost::at()).chain(onward.flat_map(|point| call.carried(point))).collect();
    let procedure = match call.owner {
        Owner::Constructor(_) => {
            Procedure::around(format!("Check.{}", call.name()), cx.quote(span), body, &call.params(), &[])
        }
        Owner::Method(_) => {
            let name = format!("Step.{}", call.step_name(step.from));
            Procedure::around(name, cx.quote(span), body, &call.carried(Some(point)), &wanted)
        }
    };
    Lowered { from: step.from, exits, may_return, may_linearize: lins > 0, span, procedure }
}

impl StepLowering<'_> {
    fn assert(&self, term: Term, kind: Kind, span: Span) -> Command {
        Command::Assert(term, Obligation { kind, owner: self.call.owner, span })
    }

    fn begin_step(&self) -> Vec<Command> {
        let resume = Command::Call {
            procedure: "Invariant.resume".to_string(),
            args: Vec::new(),
            results: Vec::new(),
        };
        [vec![resume, self.call.assume_given(self.step.from)], self.begin_ghosts(), self.begin_help()]
            .concat()
    }

    /// The parts that speak of nothing in `written` still hold.
    fn check_invariant(&self, written: &BTreeSet<Var>) -> Vec<Command> {
        let mut parts = self.cx.invariant();
        parts.retain(|(formula, _)| {
            self.call.owner.is_constructor() || formula.term.mentions_any(&|var| written.contains(var))
        });
        parts.into_iter().map(|(formula, kind)| self.assert(formula.asserted(), kind, self.span)).collect()
    }

    fn choose(&self, local: LocalId) -> Vec<Command> {
        let (vars, ty) = (&self.call.frame.locals[local.0], &self.call.routine.function.locals[local.0].ty);
        let in_range = values::well_typed(ty, &layout::terms(vars), Side::Code);
        std::iter::once(Command::Havoc(vars.clone()))
            .chain(in_range.into_iter().map(Command::Assume))
            .collect()
    }

    fn check_clauses(&self, clauses: &[Clause]) -> Vec<Command> {
        let check = |clause: &Clause| {
            self.assert(
                self.call.claim(&clause.expr).asserted(),
                Kind::Arrives(Claim::Clause(clause.span), None),
                self.span,
            )
        };
        self.open_for(clauses).into_iter().chain(clauses.iter().map(check)).collect()
    }

    fn open_for(&self, clauses: &[Clause]) -> Vec<Command> {
        if clauses.iter().any(|clause| speaks_of_view(&clause.expr)) {
            self.open_own_view()
        } else {
            Vec::new()
        }
    }

    /// Boogie takes the assertions that start a loop's head for its invariant.
    fn local_loop(&self, point: PointId) -> Vec<Command> {
        let claims = self.call.claims(point).into_iter();
        let mut commands: Vec<Command> = claims
            .map(|(formula, claim)| {
                self.assert(formula.asserted(), Kind::Arrives(claim, Some(point)), self.span)
            })
            .collect();
        let changes_heap = self
            .step
            .blocks
            .iter()
            .flat_map(|block| &block.stmts)
            .any(|stmt| matches!(stmt.kind, StmtKind::Allocate { .. }) || stmt.kind.frees());
        if changes_heap {
            commands.extend(
                self.cx
                    .heap_is_in_order()
                    .into_iter()
                    .map(|term| self.assert(term, Kind::Bookkeeping, self.span)),
            );
            commands.push(Command::Assume(self.cx.state.heap().lemma()));
        }
        commands.push(self.call.assume_given(point));
        commands
    }
}

fn no_overflow(fits: Term) -> Vec<Command> {
    vec![Command::comment("64-bit additions do not overflow."), Command::Assume(fits)]
}

impl Lowering for StepLowering<'_> {
    fn before(&mut self, block: BlockId, position: usize) -> Vec<Command> {
        self.check_pointers(block, position)
    }

    fn stmt(&mut self, stmt: &Stmt) -> Vec<Command> {
        if let Some(commands) = self.stale_stmt(stmt) {
            return commands;
        }
        let (call, span) = (self.call, stmt.span);
        let quoted =
            |commands: Vec<Command>| [vec![Command::comment(call.cx.quote(span))], commands].concat();
        match &stmt.kind {
            StmtKind::Assign { place, value } if place.is_shared() => {
                self.set_loose(false).into_iter().chain(self.write(place, value, span)).collect()
            }
            StmtKind::Assign { place, value } => {
                private_assignment(self.cx, &call.routine.function, &call.frame, place, value)
            }
            StmtKind::Choose(local) => self.choose(*local),
            StmtKind::Assert { condition, panic } => {
                vec![self.assert(self.condition_term(condition), Kind::Safe(*panic), span)]
            }
            StmtKind::NoOverflow(condition) => no_overflow(self.condition_term(condition)),
            StmtKind::NoWrap(sum) => {
                let leaves = call.translator().value(sum.expr());
                no_overflow(Term::all(values::well_typed(&sum.expr().ty, &leaves, Side::Code)))
            }
            StmtKind::Reserve(_) | StmtKind::Fence(_) | StmtKind::Note(_) => Vec::new(),
            StmtKind::Access { cell, into, .. } => {
                // The read comes last, since the operands may mention the local that it sets.
                let mut commands = call.disturb_others(&stmt.kind);
                commands.extend(call.staleness(stmt).and_then(|_| self.set_loose(true)));
                commands.extend(stmt.kind.frees().then(|| self.free(cell)));
                commands.extend(into.iter().flat_map(|into| self.read(cell, *into, span)));
                quoted(commands)
            }
            StmtKind::Acquire { lock, mode } => {
                quoted([self.acquire(lock, *mode), self.see_writers(lock, span)].concat())
            }
            StmtKind::Release { lock, mode } => self.release(lock, *mode),
            StmtKind::Await(condition) => vec![
                Command::comment("The borrow checker allows the call."),
                Command::Assume(self.condition_term(condition)),
            ],
            StmtKind::Allocate { into, fields } => quoted(self.allocate(*into, fields, span)),
            StmtKind::Retire(node) => quoted(self.retire(node, span)),
            StmtKind::Lin => {
                [vec![Command::comment("The call takes effect.")], self.linearize_if_firm(span)].concat()
            }
            StmtKind::Help { cell, comes_first } => self.help(cell, *comes_first, span),
            StmtKind::See { operation, member } => quoted(self.see_by_hand(operation, member, span)),
            StmtKind::Invariant(clauses) => self.check_clauses(clauses),
            StmtKind::LocalLoop(point) => self.local_loop(*point),
            StmtKind::LoopHead(_) => unreachable!("a step has no loop that yields"),
        }
    }

    fn condition(&mut self, condition: &Expr) -> Term {
        self.condition_term(condition)
    }

    fn exit(&mut self, jump: &Jump) -> Vec<Command> {
        let was_stale = self.reading.map(|_| Command::Assume(freshness::is_loose().term()));
        was_stale.into_iter().chain(self.leave(jump)).collect()
    }
}

impl StepLowering<'_> {
    fn leave(&mut self, jump: &Jump) -> Vec<Command> {
        match jump {
            Jump::Return { value, .. } if self.call.owner.is_constructor() => self.finish_object(value),
            Jump::Return { value, span } => {
                self.may_return = true;
                [self.check_result(value, *span), vec![Command::set(&ghost::at(), ghost::RETURNED)]].concat()
            }
            Jump::Yield(id) => {
                if !self.exits.contains(id) {
                    self.exits.push(*id);
                }
                let (point, number) = (self.cx.program.point(*id), Term::Int(id.0 as i128));
                let mut commands = self.open_for(&point.clauses);
                if !point.view_clauses.is_empty() {
                    let locals = self.call.viewed_locals(point);
                    let copies: Vec<Var> = locals.iter().map(|local| self.call.watched_copy(local)).collect();
                    let tell = vec![
                        Command::set(&ghost::watched_at(), number),
                        Command::set_all(&copies, layout::terms(&locals)),
                    ];
                    commands.push(Command::when(ghost::is_watched(), tell));
                }
                commands.extend(self.call.await_access(*id));
                commands.extend(point.opens_offer().then(|| self.call.open_offer()));
                commands.push(Command::set(&ghost::at(), self.cx.stop(*id)));
                commands
            }
            _ => vec![self.assert(Term::Bool(false), Kind::Safe(Panic::Unreachable), self.span)],
        }
    }

    fn condition_term(&self, condition: &Expr) -> Term {
        self.call.translator().scalar(condition)
    }
}
