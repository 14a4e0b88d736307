//! The locals and the statements of the model, and the temporaries that keep values from changing.

use super::{Flow, Inliner, Role, Stop};
use crate::graph::Impurity;
use crate::graph::effect;
use vislin_model::{
    Binder, BoundId, Expr, Jump, Local, LocalId, Name, Op, Panic, Place, Root, Shape, Stmt, StmtKind, Type,
};

/// An expression larger than this goes into a temporary, so that repeating it cannot blow up.
const LARGEST_INLINE: usize = 24;

impl Inliner<'_, '_> {
    pub(super) fn next_local(&self) -> LocalId {
        LocalId(self.out.locals.len())
    }

    pub(super) fn local(&mut self, name: Option<Name>, ty: Type) -> (LocalId, Expr) {
        let id = self.next_local();
        self.out.locals.push(Local { name, ty: ty.clone() });
        (id, Expr::local(id, ty))
    }

    pub(super) fn binder(&mut self, name: &str, ty: Type) -> Binder {
        self.tally.numbered += 1;
        Binder { id: BoundId(self.tally.numbered), name: name.into(), ty }
    }

    pub(super) fn emit(&mut self, kind: StmtKind) -> Flow<()> {
        if let Some(reason) = self.mode.first_own().and_then(|first_own| effect(&kind, first_own)) {
            return Err(Stop::Impure(Impurity { span: Some(self.at), reason }));
        }
        self.push(self.way.block, kind);
        Ok(())
    }

    pub(super) fn push(&mut self, block: vislin_model::BlockId, kind: StmtKind) {
        if let (StmtKind::Assign { value, .. }, Some(local)) = (&kind, kind.sets())
            && self.looks_negative(value)
        {
            self.out.wrapped.insert(local);
        }
        self.out.blocks[block.0].stmts.push(Stmt { kind, span: self.at });
    }

    pub(super) fn model_place(&mut self, expr: &Expr) -> Flow<Place> {
        Place::new(expr.clone()).map_or_else(|| self.impossible("this cannot be changed"), Ok)
    }

    pub(super) fn assign(&mut self, place: &Expr, value: Expr) -> Flow<()> {
        let place = self.model_place(place)?;
        self.emit(StmtKind::Assign { place, value: value.simplified() })
    }

    /// Sets a local at the end of `block`.
    pub(super) fn set_in(&mut self, block: vislin_model::BlockId, local: &Expr, value: Expr) {
        if let Some(place) = Place::new(local.clone()) {
            self.push(block, StmtKind::Assign { place, value });
        }
    }

    pub(super) fn in_new_local(&mut self, name: Option<Name>, ty: Type, value: Expr) -> Expr {
        let (_, local) = self.local(name, ty);
        self.set_in(self.way.block, &local, value);
        local
    }

    /// What `expr` evaluates to now, in a form that later statements leave alone.
    pub(super) fn snapshot(&mut self, expr: Expr) -> Expr {
        let expr = expr.simplified();
        let is_small = expr.size() <= LARGEST_INLINE && !expr.contains(&|part| part.op.binder().is_some());
        // Code that has no effect changes nothing that it reads.
        if is_small && (self.mode.first_own().is_some() || self.is_stable(&expr)) {
            return expr;
        }
        self.in_new_local(None, expr.ty.clone(), expr)
    }

    fn is_stable(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Local(local) => !self.out.changing.contains(&local),
            Op::Abs => self.role != Role::SpecMethod,
            Op::Len => self.is_stable_part(&expr.args[0], false),
            _ => self.is_stable_part(expr, true),
        }
    }

    /// The length of a table of atomics never changes, though its contents do.
    fn is_stable_part(&self, expr: &Expr, with_contents: bool) -> bool {
        match Place::new(expr.clone()).filter(Place::is_shared) {
            Some(place) => {
                let read = place.shape();
                let overlaps = |cell: &Shape| cell.covers(&read) || (with_contents && read.covers(cell));
                !self.tally.regions.cells.iter().any(overlaps)
                    && place.operands().iter().all(|it| self.is_stable(it))
            }
            None if with_contents => expr.args.iter().all(|arg| self.is_stable(arg)),
            None => self.is_stable(expr),
        }
    }

    /// Whether no thread can change what a `#[requires]` speaks of.
    pub(super) fn never_changes(&self, expr: &Expr) -> bool {
        let is_ghost = |part: &Expr| part.op == Op::Abs || part.op.reads_ghost_state();
        self.is_stable(expr) && !expr.contains(&is_ghost)
    }

    pub(super) fn is_wrapped(&self, expr: &Expr) -> bool {
        matches!(Shape::of(expr), Some(Shape { root: Root::Local(local), .. }) if self.out.wrapped.contains(&local))
    }

    pub(super) fn assert(&mut self, condition: Expr, panic: Panic) -> Flow<()> {
        let condition = condition.simplified();
        match self.decide(&condition) {
            Some(true) => Ok(()),
            _ => self.emit(StmtKind::Assert { condition, panic }),
        }
    }

    pub(super) fn panic<T>(&mut self, panic: Panic) -> Flow<T> {
        // A branch whose one side does nothing but panic is an assertion.
        let own = self.way.block;
        if let Some(decision) = self.way.path.last().filter(|_| self.out.blocks[own.0].stmts.is_empty())
            && let Some(Jump::Branch { condition, then, otherwise }) =
                self.out.blocks.get(decision.block.0).map(|it| it.jump.clone())
            && (then == own || otherwise == own)
        {
            let (before, condition) = (
                decision.block,
                if then == own { super::knowledge::negation(&condition) } else { condition },
            );
            self.push(before, StmtKind::Assert { condition, panic });
            self.out.blocks[before.0].jump = Jump::Goto(if then == own { otherwise } else { then });
        }
        self.push(own, StmtKind::Assert { condition: Expr::bool(false), panic });
        Err(Stop::Left)
    }

    /// Any value of the type.
    pub(super) fn choose(&mut self, ty: Type) -> Flow<Expr> {
        let (local, choice) = self.local(None, ty);
        self.emit(StmtKind::Choose(local)).map(|()| choice)
    }

    pub(super) fn string(&mut self, text: &Name) -> Expr {
        let strings = &mut self.tally.strings;
        let position = strings.iter().position(|known| known == text).unwrap_or(strings.len());
        strings.extend((position == strings.len()).then(|| text.clone()));
        Expr::int(position as i128)
    }
}
