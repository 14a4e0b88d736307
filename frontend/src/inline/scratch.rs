//! Runs code apart from the function, to make one expression of it: a clause, or the body of a quantifier.

use super::value::Value;
use super::{Flow, Inliner, Slots, Stop, Way};
use crate::graph::{Impurity, purify};
use crate::mir;
use crate::ty::Head;
use vislin_model::{Binder, BlockId, BoundId, Expr, LocalId, Name, Stmt, Type, terms};

/// How the code that is being run is used.
#[derive(Clone, Default)]
pub struct Mode {
    /// If it is run apart: the first local of the model that is its own, and the slots that were there before.
    apart: Option<(LocalId, Slots)>,
    /// It is a clause or what one calls, where there can be no loop and nothing panics.
    pub in_formula: bool,
    /// It is the turn of a loop, run only as far as its item.
    pub naming: Option<Naming>,
    /// The variables of the quantifiers that it is inside.
    pub binders: Vec<Binder>,
    binder_names: Vec<(BoundId, Name)>,
}

#[derive(Clone, Copy)]
pub enum Naming {
    /// The last argument of this closure.
    Closure(Head),
    /// The item of the loop in this frame.
    Item(usize),
}

/// A graph, the block in which it ends, and the first of its own locals.
type Apart = (Vec<vislin_model::Block>, BlockId, LocalId);

/// Code that has no effect.
pub struct Pure {
    pub value: Expr,
    /// The conditions under which it neither panics nor overflows.
    pub checks: Vec<Stmt>,
}

impl Mode {
    pub fn first_own(&self) -> Option<LocalId> {
        self.apart.as_ref().map(|(first_own, _)| *first_own)
    }

    pub fn is_outer(&self, frame: usize, local: mir::LocalId) -> bool {
        self.apart
            .as_ref()
            .and_then(|(_, slots)| slots.get(frame))
            .is_some_and(|slots| slots.contains_key(&local))
    }

    pub fn is_naming(&self) -> bool {
        self.naming.is_some()
    }

    /// The user's first name for a quantified variable is the one that it gets.
    pub fn name_binder(&mut self, binder: BoundId, name: Name) {
        self.binder_names.push((binder, name));
    }
}

impl Inliner<'_, '_> {
    /// Makes one expression of type `ty` from `work`, if that has no effect. Nothing is emitted either way, so the
    /// code can be lowered again in another form.
    pub(super) fn scratch(
        &mut self,
        ty: &Type,
        work: impl FnOnce(&mut Self) -> Flow<Value>,
    ) -> Flow<Result<Pure, Impurity>> {
        let mut packed = None;
        let (blocks, exit, first_own) = match self
            .apart(|this| work(this).and_then(|value| this.pack(&value, ty)).map(|it| packed = Some(it)))?
        {
            Ok(graph) => graph,
            Err(impurity) => return Ok(Err(impurity)),
        };
        let value = packed.unwrap_or_else(|| terms::unspecified(ty.clone()));
        let purified = purify(&blocks, exit, &value, first_own, &mut || self.binder("i", Type::INT));
        Ok(purified.map(|(value, checks)| Pure { value, checks }))
    }

    /// The same for the library's own sums, which may give any value. Each leaf goes through `read` first.
    pub(super) fn scratch_leaves(
        &mut self,
        work: impl FnOnce(&mut Self) -> Flow<Vec<Expr>>,
    ) -> Flow<Result<Vec<Expr>, Impurity>> {
        let mut leaves = Vec::new();
        let (blocks, exit, first_own) = match self.apart(|this| work(this).map(|found| leaves = found))? {
            Ok(graph) => graph,
            Err(impurity) => return Ok(Err(impurity)),
        };
        let purified = leaves.iter().map(|leaf| {
            purify(&blocks, exit, leaf, first_own, &mut || self.binder("i", Type::INT))
                .map(|(value, _)| value)
        });
        Ok(purified.collect())
    }

    /// The graph that `work` makes.
    fn apart(&mut self, work: impl FnOnce(&mut Self) -> Flow<()>) -> Flow<Result<Apart, Impurity>> {
        let (first_own, before, at) = (self.next_local(), self.checkpoint(), self.at);
        let (blocks, arrivals) = (std::mem::take(&mut self.out.blocks), std::mem::take(&mut self.arrivals));
        let outer = self.mode.apart.replace((first_own, self.way.slots.clone()));
        // What is known outside would make a clause differ from what the user wrote.
        self.way = Way { block: self.new_block(), path: Vec::new(), ..self.way.clone() };
        let result = work(self);
        let exit = if result.is_ok() { self.way.block } else { self.new_block() };
        let own = std::mem::replace(&mut self.out.blocks, blocks);
        (self.arrivals, self.mode.apart, self.at) = (arrivals, outer, at);
        self.roll_back(&before);
        match result {
            Ok(()) | Err(Stop::Left) => Ok(Ok((own, exit, first_own))),
            Err(Stop::Impure(impurity)) => Ok(Err(impurity)),
            Err(Stop::Split(_)) => self
                .unsupported("a reference that may point to several places, here,", "use it in each branch"),
            Err(stop) => Err(stop),
        }
    }

    /// [`Self::scratch`] for each value of a new quantified variable.
    pub(super) fn for_each(
        &mut self,
        (name, over): (&str, Type),
        ty: &Type,
        body: impl FnOnce(&mut Self, Value) -> Flow<Value>,
    ) -> Flow<Result<(Binder, Pure), Impurity>> {
        let mut binder = self.binder(name, over);
        self.mode.binders.push(binder.clone());
        let pure = self.scratch(ty, |this| body(this, Value::Data(Expr::bound(&binder))));
        self.mode.binders.pop();
        if let Some((_, name)) = self.mode.binder_names.iter().find(|(known, _)| *known == binder.id) {
            binder.name = name.clone();
        }
        self.mode.binder_names.retain(|(known, _)| *known != binder.id);
        Ok(pure?.map(|pure| (binder, pure)))
    }
}
