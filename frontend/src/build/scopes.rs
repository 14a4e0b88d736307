//! Drop scopes. Each local belongs to one, and is dropped on every way out of it, last first.

use super::Builder;
use crate::mir::{Label, LocalId, StmtKind};
use crate::source::Edition;
use crate::typed::{Adjustment, Expr, ExprKind, Pat, PatKind, TargetId};
use vislin_model::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Variables,
    Temporaries,
    /// Variables and temporaries.
    Both,
    /// Those of one operation, while the later ones are evaluated.
    Operands,
}

/// Those of one function or closure.
#[derive(Default)]
pub struct Scopes {
    open: Vec<(Kind, Vec<LocalId>)>,
    /// The expressions whose temporaries a `let` keeps alive, each with the scope that they join.
    extended: Vec<(*const Expr, usize)>,
    pub result: Option<LocalId>,
    pub targets: Vec<Target>,
}

/// The end of some labelled statements.
#[derive(Clone, Copy)]
pub struct Exit {
    label: Label,
    /// How many scopes are open there.
    depth: usize,
}

/// A loop or a labelled block.
#[derive(Clone, Copy)]
pub struct Target {
    pub id: TargetId,
    pub value: LocalId,
    pub exit: Exit,
    /// Where `continue` leads.
    pub next: Exit,
}

impl Scopes {
    pub fn returning(result: LocalId) -> Self {
        Self { result: Some(result), ..Self::default() }
    }

    fn innermost(&self, kind: Kind) -> usize {
        let serves = |other: Kind| {
            other == kind || other == Kind::Both || (kind, other) == (Kind::Operands, Kind::Temporaries)
        };
        self.open.iter().rposition(|(other, _)| serves(*other)).unwrap_or(0)
    }
}

impl Builder<'_, '_> {
    pub(super) fn scoped<T>(&mut self, kind: Kind, span: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scopes.open.len();
        self.scopes.open.push((kind, Vec::new()));
        let result = work(self);
        self.drop_down_to(depth, span);
        self.scopes.open.pop();
        result
    }

    /// Edition 2024 drops the temporaries of a tail expression sooner.
    pub(super) fn scoped_since_2024(&mut self, span: Span, work: impl FnOnce(&mut Self)) {
        if self.edition() >= Edition::E2024 { self.scoped(Kind::Temporaries, span, work) } else { work(self) }
    }

    pub(super) fn schedule(&mut self, kind: Kind, local: LocalId) {
        self.schedule_in(self.scopes.innermost(kind), local);
    }

    fn schedule_in(&mut self, scope: usize, local: LocalId) {
        let drops = &mut self.scopes.open[scope].1;
        if !drops.contains(&local) {
            drops.push(local);
        }
    }

    /// The variables of the innermost scope that has any.
    pub(super) fn variables_in_scope(&self) -> Vec<LocalId> {
        self.scopes.open[self.scopes.innermost(Kind::Variables)].1.clone()
    }

    /// Emits the drops of a jump out of every scope but the outermost `depth`.
    pub(super) fn drop_down_to(&mut self, depth: usize, span: Span) {
        let locals: Vec<LocalId> =
            self.scopes.open[depth..].iter().flat_map(|(_, locals)| locals).copied().collect();
        locals.into_iter().rev().for_each(|local| self.emit(StmtKind::End(local), span));
    }

    /// Runs `work`, which can leave for its own end.
    pub(super) fn labelled(&mut self, span: Span, work: impl FnOnce(&mut Self, Exit)) {
        let exit = Exit { label: self.label(), depth: self.scopes.open.len() };
        let stmts = self.nest(|this| work(this, exit));
        self.emit(StmtKind::Labelled(exit.label, stmts), span);
    }

    pub(super) fn leave(&mut self, exit: Exit, span: Span) {
        self.drop_down_to(exit.depth, span);
        self.emit(StmtKind::Exit(exit.label), span);
    }

    pub(super) fn leave_unless(&mut self, condition: LocalId, exit: Exit, span: Span) {
        let otherwise = self.nest(|this| this.leave(exit, span));
        self.emit(StmtKind::If(condition, Vec::new(), otherwise), span);
    }

    /// Evaluates `expr` into a local that lasts to the end of the enclosing temporary scope, unless a `let` extends it.
    pub(super) fn temporary(&mut self, expr: &Expr) -> LocalId {
        let local = self.local(expr.ty);
        self.value(local, expr);
        let extended = self.scopes.extended.iter().find(|(extended, _)| std::ptr::eq(*extended, expr));
        self.schedule_in(
            extended.map_or(self.scopes.innermost(Kind::Temporaries), |(_, scope)| *scope),
            local,
        );
        local
    }

    /// Evaluates `expr` into a local for the operation that is being built to take.
    pub(super) fn operand(&mut self, expr: &Expr) -> LocalId {
        let local = self.local(expr.ty);
        self.value(local, expr);
        self.schedule(Kind::Operands, local);
        local
    }

    /// Evaluates `expr`, and drops its temporaries.
    pub(super) fn full_value(&mut self, into: LocalId, expr: &Expr) {
        self.scoped(Kind::Temporaries, expr.span, |this| this.value(into, expr));
    }

    /// Runs `work`, in which the temporaries that `let pat = init` borrows last as long as its block.
    pub(super) fn extending<T>(&mut self, pat: &Pat, init: &Expr, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut found = Vec::new();
        find_extended(init, &mut found);
        if is_extending(pat) {
            extend_with_bases(init, &mut found);
        }
        let (before, scope) = (self.scopes.extended.len(), self.scopes.innermost(Kind::Variables));
        self.scopes.extended.extend(found.into_iter().map(|expr| (expr, scope)));
        let result = work(self);
        self.scopes.extended.truncate(before);
        result
    }
}

/// Whether it has a `ref` that is not behind a reference.
fn is_extending(pat: &Pat) -> bool {
    match pat.kind {
        PatKind::Bind { by_ref, .. } => by_ref.is_some(),
        PatKind::Deref(..) => false,
        _ => pat.parts().into_iter().any(is_extending),
    }
}

/// The Reference's rules for temporary lifetime extension. They go by what is written, and so see through adjustments.
fn find_extended(expr: &Expr, found: &mut Vec<*const Expr>) {
    let operands: Vec<&Expr> = match &expr.kind {
        ExprKind::Borrow(_, operand) => {
            extend_with_bases(operand, found);
            vec![operand]
        }
        ExprKind::Adjusted(_, operand) | ExprKind::Cast(operand) => vec![operand],
        ExprKind::Array(elements) => elements.iter().collect(),
        ExprKind::Construct { fields, .. } => fields.iter().map(|(_, field)| field).collect(),
        ExprKind::Block(block) => block.tail.iter().map(|tail| &tail.1).collect(),
        ExprKind::If { then, otherwise, .. } => [then].into_iter().chain(otherwise).map(|it| &**it).collect(),
        ExprKind::Match(_, arms) => arms.iter().map(|arm| &arm.body).collect(),
        _ => Vec::new(),
    };
    operands.into_iter().for_each(|operand| find_extended(operand, found));
}

fn extend_with_bases(mut expr: &Expr, found: &mut Vec<*const Expr>) {
    loop {
        found.push(expr);
        expr = match &expr.kind {
            ExprKind::Borrow(_, base) | ExprKind::Field(base, _) | ExprKind::Deref(_, base) => base,
            ExprKind::Index(base, _) | ExprKind::OverloadedIndex(base, _) => base,
            ExprKind::Adjusted(
                Adjustment::Deref(_) | Adjustment::Borrow(_) | Adjustment::Unsize | Adjustment::Retype,
                base,
            ) => base,
            _ => return,
        };
    }
}
