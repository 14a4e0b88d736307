//! `#[lin(after = cell)]` and `#[lin(before = cell)]`: another call takes effect in this step.

use super::StepLowering;
use crate::bpl::{Command, Scope, Sort, Term, Var};
use crate::offers::{self, partner, partner_flags, partner_label, partner_modified, partner_point, set_for};
use crate::{Kind, ghost, layout, values};
use vislin_model::{MethodId, Owner, Place, Shape, Span, StmtKind};

/// Set once the step has named its partner.
fn has_partner() -> Var {
    Var::local("has.partner", Sort::Bool)
}

/// Set if that takes effect when the step ends.
fn is_partner_due() -> Var {
    Var::local("partner.due", Sort::Bool)
}

impl StepLowering<'_> {
    /// The shape that each mark of this step names, whether its partner comes first, and where it is.
    fn helping_marks(&self) -> Vec<(Shape, bool, Span)> {
        let stmts = self.step.blocks.iter().flat_map(|block| &block.stmts);
        let marks = stmts.filter_map(|stmt| match &stmt.kind {
            StmtKind::Help { cell, comes_first } => Some((cell.shape(), *comes_first, stmt.span)),
            _ => None,
        });
        marks.collect()
    }

    /// The step's own write may take the place of the one that it looks for.
    fn offerers_at_start(&self, cell: &Shape) -> Var {
        self.cx.offerers(cell).copy("before", Scope::Local)
    }

    pub(super) fn begin_help(&self) -> Vec<Command> {
        let marks = self.helping_marks();
        let flags = [has_partner(), is_partner_due()].into_iter().filter(|_| !marks.is_empty());
        let copies =
            marks.iter().map(|(cell, ..)| (self.offerers_at_start(cell), self.cx.offerers(cell).term()));
        flags
            .map(|flag| (flag, Term::Bool(false)))
            .chain(copies)
            .map(|(var, value)| Command::set(&var, value))
            .collect()
    }

    pub(super) fn help(&self, cell: &Place, comes_first: bool, span: Span) -> Vec<Command> {
        let writer =
            self.offerers_at_start(&cell.shape()).term().at_all(&self.call.translator().operands(cell));
        let waits =
            offers::open().term().at(partner().term()).and(partner().term().differs(ghost::this().term()));
        let mut commands = vec![
            Command::comment("The call that waits at the cell takes effect too."),
            self.assert(has_partner().term().negated(), Kind::LinearizedOnce, span),
            Command::Assign(vec![(has_partner(), Term::Bool(true)), (partner(), writer)]),
            self.assert(waits, Kind::PartnerWaits, span),
        ];
        match comes_first {
            true => commands.extend(self.linearize_partner(true, span)),
            false => commands.push(Command::set(&is_partner_due(), Term::Bool(true))),
        }
        commands
    }

    /// It comes after this call is appended to `lin`. From here on the call counts as a modifier, if its partner is one.
    pub(super) fn end_help(&self) -> Vec<Command> {
        let marks = self.helping_marks();
        let last = marks.iter().find(|(_, comes_first, _)| !comes_first);
        let last = last
            .map(|(.., span)| Command::when(is_partner_due().term(), self.linearize_partner(false, *span)));
        let modified = self.call.modified();
        let has_acted =
            Command::set(modified, modified.term().or(Term::any(layout::terms(&partner_flags()))));
        last.into_iter().chain((!marks.is_empty()).then_some(has_acted)).collect()
    }

    fn linearize_partner(&self, comes_first: bool, span: Span) -> Vec<Command> {
        let as_call_of = |method| {
            Command::when(
                self.cx.calls(method, partner().term()),
                self.run_partner(method, comes_first, span),
            )
        };
        let mut commands: Vec<Command> = self.cx.helped_methods().into_iter().map(as_call_of).collect();
        commands.push(set_for(&offers::open(), partner().term(), Term::Bool(false)));
        commands.push(set_for(&offers::taken(), partner().term(), Term::Bool(true)));
        commands
    }

    /// A watched call whose view follows clauses overlooks it, which is always legal.
    fn run_partner(&self, method: MethodId, comes_first: bool, span: Span) -> Vec<Command> {
        let (cx, owner, abs) = (self.cx, Owner::Method(method), &self.cx.state.abs);
        let (args, before) = (cx.arguments(method, &partner().term()), layout::terms(abs));
        let run = cx.run_spec(owner, &format!("helped.{}", cx.name(owner)), &before, &args);
        let result = values::canonical(&cx.object.spec_of(owner).result, &run.result);
        let (label, changed) = (cx.label(method, &args, &result), partner_modified(comes_first));

        let mut commands =
            vec![run.call.clone(), self.assert(run.ok.clone(), Kind::SpecificationDefined, span)];
        commands.extend(
            cx.results(method)
                .iter()
                .zip(&result)
                .map(|(map, leaf)| set_for(map, partner().term(), leaf.clone())),
        );
        commands.push(Command::Assign(vec![
            (partner_label(), label.clone()),
            (partner_point(), ghost::lin().term()),
            (changed.clone(), values::equal(&cx.object.spec_state, &run.after, &before).negated()),
        ]));
        commands.push(Command::comment("By definition:"));
        commands.extend(cx.define_label(method, abs, &args, &result, &run));
        let is_same_state = Term::call("State.of", run.after.clone()).equals(ghost::state_of(abs));
        commands.push(Command::Assume(is_same_state.equals(changed.term().negated())));
        if cx.modifiers().contains(&method) {
            let appended = Term::call("Lin.append", [ghost::lin().term(), partner().term(), label.clone()]);
            let modify = vec![Command::set_all(abs, run.after), Command::set(&ghost::lin(), appended)];
            commands.extend([
                Command::Assume(cx.has_key(method, &label, &args)),
                Command::when(changed.term(), modify),
            ]);
        }
        commands
    }
}
