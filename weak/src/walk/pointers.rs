//! Which pointers lead to a node that the call has to itself, and which to one whose making it may not know of.

use super::{State, Walker};
use crate::causes::{Blame, Topic};
use crate::findings::Hazard;
use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{Expr, LocalId, Op, Place, Projection, Root, Shape, Span, Type};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pointers {
    /// The parts of locals that surely point to a node which the call has made and not published.
    private: BTreeSet<Shape>,
    /// The locals that may.
    carriers: BTreeSet<LocalId>,
    doubtful: BTreeMap<LocalId, Blame>,
}

fn has_pointer(ty: &Type) -> bool {
    ty.contains(&|part| *part == Type::Ptr)
}

impl Pointers {
    pub fn allocate(&mut self, into: LocalId) {
        self.private.insert(Shape { root: Root::Local(into), path: Vec::new() });
        self.carriers.insert(into);
    }

    pub fn is_private(&self, place: &Place) -> bool {
        place.shape().root == Root::Node
            && Shape::of(place.operands()[0]).is_some_and(|pointer| self.private.contains(&pointer))
    }

    fn may_carry(&self, value: &Expr) -> bool {
        // A pointer that is read from a node was published when it was written there.
        let mut parts = value.args.iter().filter(|_| value.op != Op::Node);
        matches!(value.op, Op::Local(local) if self.carriers.contains(&local))
            || parts.any(|it| self.may_carry(it))
    }

    /// `value` is written to shared memory.
    pub fn publish(&mut self, value: &Expr) {
        if has_pointer(&value.ty) && self.may_carry(value) {
            (self.private, self.carriers) = Default::default();
        }
    }

    /// The local has just been forgotten.
    pub fn assign(&mut self, before: &Self, place: &Place, value: &Expr, doubt: Option<Blame>) {
        let shape = place.shape();
        let Root::Local(local) = shape.root else { return };
        let is_partial = !shape.path.is_empty();
        if before.may_carry(value) || is_partial && before.carriers.contains(&local) {
            self.carriers.insert(local);
        }
        let earlier = before.doubtful.get(&local).copied().filter(|_| is_partial);
        self.doubtful.extend(doubt.or(earlier).map(|blame| (local, blame)));
        if !shape.path.contains(&Projection::Index) {
            self.private.extend(before.private_parts(value, shape));
        }
    }

    /// Where `value` has private pointers, once it is at `target`.
    fn private_parts(&self, value: &Expr, target: Shape) -> Vec<Shape> {
        let within = |path: &[Projection]| Shape { root: target.root, path: [&target.path, path].concat() };
        let parts = |projection: &dyn Fn(usize) -> Projection| {
            let args = value.args.iter().enumerate();
            args.flat_map(|(field, arg)| self.private_parts(arg, within(&[projection(field)]))).collect()
        };
        match (&value.op, Shape::of(value)) {
            (Op::Record, _) => parts(&Projection::Field),
            (&Op::Variant(variant), _) => parts(&|field| Projection::Payload { variant, field }),
            (_, Some(source)) => {
                let inside = self.private.iter().filter(|part| source.covers(part));
                inside.map(|part| within(&part.path[source.path.len()..])).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn forget(&mut self, is_gone: &impl Fn(LocalId) -> bool) {
        self.private.retain(|part| !matches!(part.root, Root::Local(local) if is_gone(local)));
        self.carriers.retain(|local| !is_gone(*local));
        self.doubtful.retain(|local, _| !is_gone(*local));
    }
}

impl Walker<'_> {
    /// Why a pointer in `value` may lead to a node whose making the call does not know of.
    pub(super) fn doubt_of(&mut self, state: &mut State, value: &Expr) -> Option<Blame> {
        if !has_pointer(&value.ty) {
            return None;
        }
        if state.step.open.as_ref().is_some_and(|open| open.is_awaited_by(value)) {
            return self.doubt_of_open(state);
        }
        let of_local = value.locals().iter().find_map(|local| state.pointers.doubtful.get(local).copied());
        let reads_memory = value.contains(&|part| matches!(part.op, Op::Object | Op::Node));
        of_local.or_else(|| self.unknown(state).remove(&Topic::Building).filter(|_| reads_memory))
    }

    /// An exchange may yet fail, so what it found is no better than what a load would give.
    fn doubt_of_open(&mut self, state: &mut State) -> Option<Blame> {
        self.close_access(state);
        self.unknown(state).remove(&Topic::Building)
    }

    /// `local` has just been read from memory.
    pub(super) fn doubt_if_behind(&self, state: &mut State, local: LocalId) {
        if has_pointer(&self.routine.function.locals[local.0].ty) {
            let blame = self.unknown(state).remove(&Topic::Building);
            state.pointers.doubtful.extend(blame.map(|blame| (local, blame)));
        }
    }

    /// The call has just acquired something.
    pub(super) fn review_pointers(&self, state: &mut State) {
        if !self.unknown(state).contains_key(&Topic::Building) {
            state.pointers.doubtful.clear();
        }
    }

    pub(super) fn check_pointer(&mut self, state: &mut State, pointer: &Expr, span: Span) {
        let doubt = self.doubt_of(state, pointer);
        self.warn(Hazard::Node, span, doubt.as_ref());
    }

    /// Checks the pointer to each node that `expr` looks into.
    pub(super) fn check_nodes(&mut self, state: &mut State, expr: &Expr, span: Span) {
        let mut pointers = Vec::new();
        expr.visit(&mut |part| pointers.extend(part.args.first().filter(|_| part.op == Op::Node)));
        pointers.into_iter().for_each(|pointer| self.check_pointer(state, pointer, span));
    }
}
