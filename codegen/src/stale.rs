//! Finds where a call may use a pointer that has outlived the epoch guard under which it was loaded.
//!
//! A thread is pinned for as long as it has any guard. Once it has none, a retired node may be freed, and its
//! address given out again. A forward analysis gives each pointer in each local the ages that it may have.
//! Expressions read a node's unchanging fields later than the code does, so such a read is no use: the
//! `Deref` before it is.

use crate::PointerUse;
use crate::comparisons::{self, has_pointer};
use std::collections::BTreeMap;
use vislin_model::{
    Block, BlockId, Expr, Jump, LocalId, Mutable, Note, Object, Op, PointId, Projection, Root, Routine,
    Shape, StmtKind, Type, graph,
};

/// A set of the ages below. A pointer with none is null, or is one that the object holds for good.
type Ages = u8;
/// To a node that this call allocated, and that no other can have seen.
const OWN: Ages = 1;
/// Loaded since the call was last unpinned.
const CURRENT: Ages = 2;
/// Loaded while it was last pinned, and it is not now.
const LAST: Ages = 4;
const OLDER: Ages = 8;
const STALE: Ages = LAST | OLDER;

/// Guards beyond this many are not counted, so the call is taken to be unpinned too early.
const MOST_GUARDS: u8 = 8;

/// The ages of the pointers in locals, for each number of guards that the call may have.
type State = BTreeMap<u8, BTreeMap<Shape, Ages>>;

/// Each doubtful use, with the condition that makes it harmless, by step, block and position.
#[derive(Default)]
pub struct StaleUses(BTreeMap<(PointId, BlockId, usize), Vec<(PointerUse, Expr)>>);

impl StaleUses {
    pub fn of(object: &Object, routine: &Routine) -> Self {
        let mut found = Self::default();
        if !object.retires() {
            return found;
        }
        let (mutable, (names, blocks)) = (&Mutable::of(object), joined(routine));
        let transfer = |state: &mut State, stmt: &StmtKind| {
            for (guards, ages) in std::mem::take(state) {
                let mut call = Pointers { mutable, guards, ages };
                call.apply(stmt);
                merge(state, &State::from([(call.guards, call.ages)]));
            }
        };
        let entries = graph::flow_forward(&blocks, State::from([(0, BTreeMap::new())]), transfer, merge);
        for ((block, entry), (step, id)) in blocks.iter().zip(entries).zip(names) {
            let Some(mut state) = entry else { continue };
            for position in 0..=block.stmts.len() {
                for (&guards, ages) in &state {
                    let call = Pointers { mutable, guards, ages: ages.clone() };
                    for doubt in call.doubts(block, position) {
                        let here = found.0.entry((step, id, position)).or_default();
                        here.extend((!here.contains(&doubt)).then_some(doubt));
                    }
                }
                block.stmts.get(position).iter().for_each(|stmt| transfer(&mut state, &stmt.kind));
            }
        }
        found
    }

    pub fn at(&self, step: PointId, block: BlockId, position: usize) -> &[(PointerUse, Expr)] {
        self.0.get(&(step, block, position)).map_or(&[], Vec::as_slice)
    }
}

/// All the steps as one graph, and where each of its blocks came from.
fn joined(routine: &Routine) -> (Vec<(PointId, BlockId)>, Vec<Block>) {
    let each =
        || routine.steps.iter().flat_map(|step| (0..).map(|id| (step.from, BlockId(id))).zip(&step.blocks));
    let index: BTreeMap<(PointId, BlockId), BlockId> =
        each().map(|(name, _)| name).zip((0..).map(BlockId)).collect();
    let join = |(name, block): ((PointId, BlockId), &Block)| {
        let jump = match block.jump.clone() {
            Jump::Yield(point) => Jump::Goto(index[&(point, BlockId(0))]),
            jump => jump.retargeted(|next| index[&(name.0, next)]),
        };
        (name, Block { stmts: block.stmts.clone(), jump })
    };
    each().map(join).unzip()
}

fn merge(state: &mut State, other: &State) {
    for (guards, ages) in other {
        let own = state.entry(*guards).or_default();
        ages.iter().for_each(|(pointer, ages)| *own.entry(pointer.clone()).or_default() |= ages);
    }
}

/// The way to each pointer in a value of type `ty`.
fn paths(ty: &Type) -> Vec<Vec<Projection>> {
    let fields = ty.fields().iter().enumerate().map(|(index, field)| (Projection::Field(index), &field.ty));
    let payloads = ty.variants().iter().enumerate().flat_map(|(variant, record)| {
        record
            .fields
            .iter()
            .enumerate()
            .map(move |(field, it)| (Projection::Payload { variant, field }, &it.ty))
    });
    let parts = fields.chain(payloads).chain(ty.element().map(|element| (Projection::Index, element)));
    let inner =
        parts.flat_map(|(first, ty)| paths(ty).into_iter().map(move |rest| [vec![first], rest].concat()));
    inner.chain((*ty == Type::Ptr).then(Vec::new)).collect()
}

/// That `value` has no node at the end of `path`.
fn has_no_node(value: Expr, path: &[Projection]) -> Expr {
    match *path {
        [] => value.is_null(),
        [Projection::Field(index), ref rest @ ..] => has_no_node(value.field(index), rest),
        [Projection::Payload { variant, field }, ref rest @ ..] => {
            value.clone().is_variant(variant).implies(has_no_node(value.payload(variant, field), rest))
        }
        [Projection::Index, ..] => value.length().equals(Expr::int(0)),
    }
}

/// The pointers of a call that has this many guards.
struct Pointers<'a> {
    mutable: &'a Mutable,
    guards: u8,
    ages: BTreeMap<Shape, Ages>,
}

impl Pointers<'_> {
    fn apply(&mut self, stmt: &StmtKind) {
        match stmt {
            StmtKind::Note(Note::Pin) => {
                self.grow_older(LAST, OLDER);
                self.guards = MOST_GUARDS.min(self.guards + 1);
            }
            StmtKind::Note(Note::Unpin) => {
                self.guards = self.guards.saturating_sub(1);
                if self.guards == 0 {
                    self.grow_older(CURRENT, LAST);
                }
            }
            StmtKind::Assign { place, value } if !place.is_shared() => self.assign(place.shape(), value),
            // Any of its own nodes may be behind the pointer that it publishes.
            StmtKind::Assign { value, .. } if has_pointer(&value.ty) => {
                self.grow_older(OWN, self.just_loaded())
            }
            StmtKind::Retire(_) => self.grow_older(OWN, self.just_loaded()),
            StmtKind::Access { cell, into: Some(into), .. } => self.assign(whole(*into), cell.expr()),
            // Loads from the new node will look fresh, so it is as old as what it holds.
            StmtKind::Allocate { into, fields } => {
                self.ages.insert(whole(*into), OWN | self.of_all(fields));
            }
            _ => {}
        }
    }

    fn just_loaded(&self) -> Ages {
        if self.guards == 0 { OLDER } else { CURRENT }
    }

    fn grow_older(&mut self, from: Ages, to: Ages) {
        self.ages.values_mut().filter(|ages| **ages & from != 0).for_each(|ages| *ages = *ages & !from | to);
    }

    fn assign(&mut self, place: Shape, value: &Expr) {
        let leaves_others = place.path.contains(&Projection::Index);
        let new: Vec<_> = paths(&value.ty).into_iter().map(|path| (self.of(value, &path), path)).collect();
        for (ages, path) in new {
            let old = self.ages.entry(Shape { root: place.root, path: [&place.path[..], &path].concat() });
            let old = old.or_default();
            *old = if leaves_others { *old | ages } else { ages };
        }
    }

    /// The ages of the pointer at the end of `path` in `value`.
    fn of(&self, value: &Expr, path: &[Projection]) -> Ages {
        let of_part = |first: Projection| self.of(&value.args[0], &[&[first], path].concat());
        let shape = |root| Shape { root, path: path.to_vec() };
        let if_written = |root| if self.mutable.is_written(&shape(root)) { self.just_loaded() } else { 0 };
        match (&value.op, path) {
            (Op::Local(local), _) => self.ages.get(&shape(Root::Local(*local))).copied().unwrap_or_default(),
            (Op::Object, _) => if_written(Root::Object),
            (Op::Node, _) => if_written(Root::Node) | self.of(&value.args[0], &[]),
            (Op::Field(index), _) => of_part(Projection::Field(*index)),
            (&Op::Payload { variant, field }, _) => of_part(Projection::Payload { variant, field }),
            (Op::Index, _) => of_part(Projection::Index),
            (Op::Record, [Projection::Field(index), rest @ ..]) => self.of(&value.args[*index], rest),
            (Op::Variant(built), [Projection::Payload { variant, field }, rest @ ..]) => {
                if built == variant {
                    self.of(&value.args[*field], rest)
                } else {
                    0
                }
            }
            (Op::If, _) => self.of(&value.args[1], path) | self.of(&value.args[2], path),
            _ => value.args.iter().fold(0, |ages, arg| ages | self.of_all(arg)),
        }
    }

    fn of_all(&self, value: &Expr) -> Ages {
        paths(&value.ty).iter().fold(0, |ages, path| ages | self.of(value, path))
    }

    fn doubts(&self, block: &Block, position: usize) -> Vec<(PointerUse, Expr)> {
        let compared =
            comparisons::at(block, position).into_iter().filter(|it| self.may_share_an_address(it));
        let mut doubts: Vec<_> = compared.map(|it| (PointerUse::Compare, compares_exactly(it))).collect();
        let Some(stmt) = block.stmts.get(position).map(|stmt| &stmt.kind) else { return doubts };
        let followed = stmt.follows().filter(|pointer| self.of(pointer, &[]) & STALE != 0);
        doubts.extend(followed.map(|pointer| (PointerUse::of(stmt), pointer.clone().is_null())));
        let published = match stmt {
            StmtKind::Assign { place, value } if place.is_shared() => value,
            StmtKind::Allocate { fields, .. } => fields,
            _ => return doubts,
        };
        let stale = paths(&published.ty).into_iter().filter(|path| self.of(published, path) & STALE != 0);
        doubts.extend(
            stale.map(|path| (PointerUse::Publish, has_no_node(published.clone(), &path).simplified())),
        );
        doubts
    }

    /// Two pointers that were loaded under the same guard compare as they did then, however late that is.
    fn may_share_an_address(&self, comparison: &Expr) -> bool {
        let (a, b) = (self.of_all(&comparison.args[0]), self.of_all(&comparison.args[1]));
        a != 0 && b != 0 && (a | b) & STALE != 0 && a | b != LAST
    }
}

fn compares_exactly(comparison: &Expr) -> Expr {
    let sides =
        comparison.args.iter().filter(|side| side.ty == Type::Ptr && !comparisons::is_quantified(comparison));
    Expr::disjunction(sides.map(|side| side.clone().is_null()))
}

fn whole(local: LocalId) -> Shape {
    Shape { root: Root::Local(local), path: Vec::new() }
}
