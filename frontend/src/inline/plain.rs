//! Shared memory that is neither an atomic nor behind a lock: the accesses that it takes, the notes on how it
//! is used, and the raw pointers that lead to it.

use super::value::{Spot, Value};
use super::{Flow, Inliner, Role, Stop};
use crate::concrete::Info;
use crate::graph::Impurity;
use crate::mir::LocalId;
use crate::ty::Head;
use std::collections::BTreeSet;
use vislin_model::{AccessKind, BlockId, Expr, Function, LockMode, Note, Place, Root, Shape, StmtKind, Type};

/// The variant of the library's `Aim` that holds a slice, and leads to one of its elements.
const AMONG_ELEMENTS: usize = 3;
/// The one that holds the address of a node.
const NODE_AS_BYTES: usize = 4;

fn within(regions: &[Shape], expr: &Expr) -> Option<Place> {
    Place::new(expr.clone()).filter(|place| regions.iter().any(|region| region.covers(&place.shape())))
}

impl Inliner<'_, '_> {
    /// Whether this is code that runs, as a clause and a specification do not.
    fn is_running(&self) -> bool {
        matches!(self.role, Role::Constructor | Role::Method(_)) && !self.mode.in_formula
    }

    fn has_plain_nodes(&self) -> bool {
        self.program.subject.is_some_and(|it| it.has_plain_nodes)
    }

    /// What is in `memory`, for a use that comes before any other statement.
    pub(super) fn fetch(&mut self, memory: &Expr) -> Flow<Expr> {
        let Some(place) = Place::new(memory.clone()).filter(|place| place.is_shared() && self.is_running())
        else {
            return Ok(memory.clone());
        };
        let (regions, shape) = (&self.tally.regions, place.shape());
        if regions.plain.iter().any(|region| region.covers(&shape)) {
            let (local, value) = self.local(None, memory.ty.clone());
            self.emit(StmtKind::Access { cell: place, into: Some(local), kind: AccessKind::PlainRead })?;
            return Ok(value);
        }
        if shape.root == Root::Node && !regions.cells.iter().any(|cell| cell.covers(&shape)) {
            let holds_cells = regions.cells.iter().any(|cell| shape.covers(cell));
            // Such as the length of a `Vec` of atomics: it never changes, but its node may be gone.
            if self.has_plain_nodes()
                && let Some(&pointer) = place.operands().first()
            {
                self.note(Note::Deref(pointer.clone()))?;
            }
            if !holds_cells {
                self.note(Note::Touch(place))?;
            }
        }
        Ok(memory.clone())
    }

    /// A raw pointer can give a `&mut` of an atomic or a lock that other threads use, and so get round it.
    pub(super) fn check_hold(&mut self, place: &super::value::Place, needed: LockMode) -> Flow<()> {
        let (regions, Spot::Memory(memory)) = (&self.tally.regions, &place.spot) else { return Ok(()) };
        let is_guarded = within(&regions.cells, memory).is_some() && within(&regions.plain, memory).is_none();
        if is_guarded && place.hold < Some(needed) && self.is_running() {
            return self.unsupported(
                "using a shared atomic or lock through `&mut`",
                "use its `load`, `store` or `lock`",
            );
        }
        Ok(())
    }

    /// Comes just before `memory` is assigned.
    pub(super) fn prepare_write(&mut self, memory: &Expr) -> Flow<()> {
        let shape = Shape::of(memory);
        if let Some(cell) = within(&self.tally.regions.plain, memory) {
            return self.emit(StmtKind::Access { cell, into: None, kind: AccessKind::PlainWrite });
        }
        let is_shared = shape.as_ref().is_some_and(|shape| matches!(shape.root, Root::Object | Root::Node));
        if is_shared && within(&self.tally.regions.cells, memory).is_none() {
            let help = "change one field at a time, and keep those of the object in an `UnsafeCell`, an atomic or a lock";
            return self.unsupported("writing this through a raw pointer", help);
        }
        Ok(())
    }

    pub(super) fn note(&mut self, note: Note) -> Flow<()> {
        if !matches!(self.role, Role::Method(_)) || self.mode.in_formula {
            return Ok(());
        }
        // An expression has no room for notes. Where a pointer can be stale, the proof needs them all.
        let is_needed = match note {
            Note::Deref(_) => self.out.may_have_repinned || self.has_plain_nodes(),
            Note::Pin | Note::Unpin => true,
            _ => false,
        };
        self.out.may_have_repinned |=
            matches!(note, Note::Unpin) || (matches!(note, Note::Pin) && self.loops > 0);
        let last = self.out.blocks[self.way.block.0].stmts.last().map(|stmt| &stmt.kind);
        match (&note, last) {
            _ if self.mode.first_own().is_some() && is_needed => {
                Err(Stop::Impure(Impurity { span: Some(self.at), reason: "follows a pointer" }))
            }
            _ if self.mode.first_own().is_some() => Ok(()),
            (Note::Touch(place), Some(StmtKind::Note(Note::Touch(earlier)))) if place == earlier => Ok(()),
            _ => self.emit(StmtKind::Note(note)),
        }
    }

    /// Whether an epoch guard may go between the two blocks. Those between them are newer than `from`.
    pub(super) fn unpins_on_the_way(&self, from: BlockId, to: BlockId) -> bool {
        if !self.out.may_have_repinned {
            return false;
        }
        let (mut leading, mut pending) = (BTreeSet::new(), vec![to]);
        while let Some(next) = pending.pop() {
            if leading.insert(next) {
                let newer = (from.0..self.out.blocks.len()).map(BlockId);
                pending.extend(newer.filter(|it| self.out.blocks[it.0].jump.successors().contains(&next)));
            }
        }
        let mut stmts = leading.iter().flat_map(|block| &self.out.blocks[block.0].stmts);
        stmts.any(|stmt| matches!(stmt.kind, StmtKind::Note(Note::Unpin)))
    }

    /// [`Self::pack`], for a value that is used later. A copy cannot stand for a reference to plain memory, whose
    /// reads would then go unseen.
    pub(super) fn pack_to_keep(&mut self, value: &Value, ty: &Type) -> Flow<Expr> {
        if self.lends_plain_memory(value) { self.refuse_lending() } else { self.pack(value, ty) }
    }

    pub(super) fn refuse_lending<T>(&mut self) -> Flow<T> {
        let construct = "keeping a reference to what raw pointers can change";
        self.unsupported(construct, "copy or clone the value")
    }

    pub(super) fn lends_plain_memory(&self, value: &Value) -> bool {
        let is_inside = |inner: &Value| self.lends_plain_memory(inner);
        match value {
            _ if !self.is_running() => false,
            Value::Pointer(place) if let Spot::Memory(memory) = &place.spot => {
                let overlaps = |shape: Shape| {
                    self.tally.regions.plain.iter().any(|it| it.covers(&shape) || shape.covers(it))
                };
                Shape::of(memory).is_some_and(overlaps)
            }
            Value::Pointer(place) => is_inside(&self.look(place)),
            Value::Fields(_, fields) => fields.iter().any(is_inside),
            Value::OneOf(cases) => cases.iter().any(|(_, case)| is_inside(case)),
            Value::Gone | Value::Data(_) | Value::Home(_) => false,
        }
    }

    /// The first place in `function` that reads plain memory with no access.
    pub(super) fn unguarded_read(&self, function: &Function) -> Option<vislin_model::Span> {
        let is_plain = |expr: &Expr| expr.contains(&|part| within(&self.tally.regions.plain, part).is_some());
        let in_stmt = function.stmts().find(|stmt| match &stmt.kind {
            StmtKind::Assign { place, value } => {
                is_plain(value) || place.operands().into_iter().any(is_plain)
            }
            StmtKind::Access { cell, .. } => cell.operands().into_iter().any(is_plain),
            StmtKind::Note(_) | StmtKind::Invariant(_) | StmtKind::LoopHead(_) | StmtKind::See { .. } => {
                false
            }
            other => other.reads().into_iter().any(is_plain),
        });
        let in_jump = || {
            function
                .blocks
                .iter()
                .filter_map(|block| block.jump.reads())
                .any(is_plain)
                .then_some(function.span)
        };
        in_stmt.map(|stmt| stmt.span).or_else(in_jump)
    }

    /// The borrow checker does not watch a raw pointer. So one whose target can go away, or pass to another
    /// thread, may not be given a name, and may not be alive when any other variable or a guard ends.
    pub(super) fn check_kept(&mut self, value: &Value, info: &Info) -> Flow<()> {
        if self.mode.in_formula || !self.is_fleeting(value, info) {
            return Ok(());
        }
        self.refuse_keeping()
    }

    pub(super) fn check_lasting(&mut self, reference: &Value) -> Flow<()> {
        if self.mode.in_formula || self.lasts(reference, false) { Ok(()) } else { self.refuse_keeping() }
    }

    fn refuse_keeping(&mut self) -> Flow<()> {
        // A pointer into a node may be kept once the nodes are plain, since each use of it is then checked.
        self.tally.exposes_nodes |= self.program.nodes().is_some();
        let help = "only read or write through it, in the expression that makes it; or use a reference from the start";
        self.unsupported(
            "keeping a raw pointer to a variable, to what a lock guards, or into a `Vec`, a `Box` or an enum that can change",
            help,
        )
    }

    pub(super) fn check_none_kept(&mut self, ending: Option<LocalId>) -> Flow<()> {
        let current = self.current;
        for frame in 0..self.frames.len().min(self.way.slots.len()) {
            let (instance, slots) = (self.frames[frame].instance.clone(), self.way.slots[frame].clone());
            for (local, value) in
                slots.iter().filter(|(local, _)| (frame, Some(**local)) != (current, ending))
            {
                self.check_kept(value, &self.program.local_type(&instance, *local))?;
            }
        }
        Ok(())
    }

    fn is_fleeting(&self, value: &Value, info: &Info) -> bool {
        let is_aim = matches!(info.ty.head, Head::RawPtr(_));
        info.has_aim
            && value.cases().iter().any(|(_, case)| match case {
                Value::Fields(NODE_AS_BYTES, _) if is_aim => false,
                Value::Fields(variant, fields) if is_aim => {
                    fields.first().is_some_and(|target| !self.lasts(target, *variant == AMONG_ELEMENTS))
                }
                _ if let Some(inner) = info.only_field() => self.is_fleeting(case, inner),
                Value::Fields(variant, fields) => fields
                    .iter()
                    .zip(info.parts.get(*variant).into_iter().flatten())
                    .any(|(field, part)| self.is_fleeting(field, part)),
                _ => false,
            })
    }

    fn lasts(&self, reference: &Value, is_slice: bool) -> bool {
        reference.cases().iter().all(|(_, case)| match case {
            Value::Pointer(place) if let (Spot::Memory(expr), Some(_)) = (&place.spot, place.shared()) => {
                let reached =
                    if is_slice { vislin_model::terms::element(expr, &Expr::int(0)) } else { expr.clone() };
                let is_unwatched =
                    !self.has_plain_nodes() && Shape::of(expr).is_some_and(|it| it.root == Root::Node);
                !is_unwatched && within(&self.tally.regions.fleeting, &reached).is_none()
            }
            other => *other == Value::Gone,
        })
    }
}
