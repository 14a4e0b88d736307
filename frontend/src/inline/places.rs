//! Places, and what code does with one: read, write and borrow.

use super::value::{Place, Spot, Step, Value, Window};
use super::{Flow, Inliner, Stop};
use crate::concrete::{Info, Nodes};
use crate::graph::Impurity;
use crate::mir::{self, LocalId, Projection};
use crate::ty::{Mutability, Ty};
use std::rc::Rc;
use vislin_model::{Expr, LockMode, Op, Type, terms};

/// A part of something that the model holds.
pub fn part_of(whole: &Expr, step: &Step) -> Expr {
    match step {
        Step::Field { variant, field } if matches!(whole.ty, Type::Enum(_)) => {
            terms::payload(whole, *variant, *field)
        }
        Step::Field { field, .. } => terms::field(whole, *field),
        Step::Index(index) => terms::element(whole, index),
    }
}

/// A part of a value. It is `Gone` if the value is of another variant.
fn part(whole: &Value, step: &Step) -> Value {
    match (whole, step) {
        (Value::Data(whole), _) => Value::Data(part_of(whole, step)),
        (Value::Fields(own, fields), Step::Field { variant, field }) if own == variant => {
            fields.get(*field).cloned().unwrap_or(Value::Gone)
        }
        (Value::OneOf(cases), _) => cases
            .iter()
            .map(|(_, case)| part(case, step))
            .find(|found| *found != Value::Gone)
            .unwrap_or(Value::Gone),
        _ => Value::Gone,
    }
}

impl Place {
    pub fn then(&self, step: Step) -> Self {
        let spot = match &self.spot {
            Spot::Memory(whole) => Spot::Memory(part_of(whole, &step)),
            Spot::Fixed(whole) => Spot::Fixed(part(whole, &step)),
            Spot::Slot { frame, local, path } => Spot::Slot {
                frame: *frame,
                local: *local,
                path: path.iter().cloned().chain([step]).collect(),
            },
        };
        Self { spot, window: Window::All, hold: self.hold }
    }

    /// Where a slice starts in its whole sequence.
    pub fn start(&self) -> Expr {
        if let Window::Part(lo, _) = &self.window { lo.clone() } else { Expr::int(0) }
    }

    /// Where it is, if other threads can reach it.
    pub fn shared(&self) -> Option<vislin_model::Place> {
        let Spot::Memory(expr) = &self.spot else { return None };
        vislin_model::Place::new(expr.clone()).filter(vislin_model::Place::is_shared)
    }
}

impl Inliner<'_, '_> {
    /// What a local of the running code holds.
    pub(super) fn peek(&self, local: LocalId) -> Value {
        self.way.slots[self.current].get(&local).cloned().unwrap_or(Value::Gone)
    }

    pub(super) fn put(&mut self, local: LocalId, value: Value) {
        Rc::make_mut(&mut self.way.slots[self.current]).insert(local, value);
    }

    pub(super) fn take(&mut self, local: LocalId) -> Flow<Value> {
        match Rc::make_mut(&mut self.way.slots[self.current]).remove(&local) {
            None | Some(Value::Gone) => {
                self.impossible("this uses a value that has been moved, or never set")
            }
            Some(value) => Ok(value),
        }
    }

    pub(super) fn slot(&self, local: LocalId) -> Place {
        match self.peek(local) {
            Value::Home(home) => Spot::Memory(home).into(),
            _ => Spot::Slot { frame: self.current, local, path: Vec::new() }.into(),
        }
    }

    /// This has no effect, so the statement can still be [split](Stop::Split).
    pub(super) fn place(&mut self, place: &mir::Place) -> Flow<Place> {
        let mut found = self.slot(place.local);
        for (projection, ty) in &place.path {
            found = match *projection {
                Projection::Field { variant, field } => {
                    self.through_handles(found.then(Step::Field { variant, field }))?
                }
                Projection::Inner => found,
                Projection::Deref(_) => self.raw(&found).and_then(|it| self.target(&it))?,
                Projection::Node => {
                    let pointer = self.raw(&found).and_then(|it| self.data(&it))?;
                    Spot::Memory(self.node_at(pointer, &self.info(*ty).ty)?).into()
                }
                Projection::Index(index) => {
                    found.then(Step::Index(terms::add(&found.start(), &self.data(&self.peek(index))?)))
                }
                Projection::Element { offset, is_from_end: false } => {
                    found.then(Step::Index(terms::plus(&found.start(), offset as i128)))
                }
                Projection::Element { offset, is_from_end: true } => {
                    found.then(Step::Index(terms::plus(&self.bounds(&found)?.1, -(offset as i128))))
                }
            };
        }
        Ok(found)
    }

    /// What a reference points to.
    pub(super) fn target(&mut self, reference: &Value) -> Flow<Place> {
        match self.single(reference)? {
            Value::Pointer(place) => Ok(Place::clone(&place)),
            Value::Data(packed) => {
                let unpacked = self.unpack_reference(&packed);
                self.target(&unpacked)
            }
            _ => self.impossible("this is not a reference"),
        }
    }

    /// All that is at `place`, whatever its window, for a use that comes before any other statement.
    pub(super) fn raw(&mut self, place: &Place) -> Flow<Value> {
        let Spot::Memory(memory) = &place.spot else { return Ok(self.look(place)) };
        self.check_hold(place, LockMode::Shared)?;
        let Some(nodes) = self.program.nodes().filter(|nodes| memory.op == Op::Node && nodes.kinds.len() > 1)
        else {
            return self.fetch(memory).map(Value::Data);
        };
        // The record has other types of node in it too.
        let own = nodes.value(memory.clone(), 0);
        let fields = own.args.iter().map(|field| self.fetch(field)).collect::<Flow<Vec<_>>>()?;
        Ok(Value::Data(Expr::new(Op::Record, fields, own.ty)))
    }

    /// The same, for a use that the running program does not make.
    pub(super) fn look(&self, place: &Place) -> Value {
        match &place.spot {
            Spot::Memory(expr) => Value::Data(expr.clone()),
            Spot::Fixed(value) => value.clone(),
            Spot::Slot { frame, local, path } => {
                let whole = self.way.slots.get(*frame).and_then(|slots| slots.get(local)).cloned();
                path.iter().fold(whole.unwrap_or(Value::Gone), |whole, step| part(&whole, step))
            }
        }
    }

    /// The expression that a value of a plain type is.
    pub(super) fn data(&mut self, value: &Value) -> Flow<Expr> {
        match self.single(value)? {
            Value::Data(expr) => Ok(expr),
            Value::Pointer(place) => self.raw(&place).and_then(|it| self.data(&it)),
            _ => self.impossible("this is not plain data"),
        }
    }

    /// Where a slice starts and ends in its whole sequence.
    pub(super) fn bounds(&mut self, slice: &Place) -> Flow<(Expr, Expr)> {
        Ok(match &slice.window {
            Window::All => (Expr::int(0), terms::length(&self.raw(slice).and_then(|it| self.data(&it))?)),
            Window::Array(length) => (Expr::int(0), length.clone()),
            Window::Part(lo, hi) => (lo.clone(), hi.clone()),
        })
    }

    pub(super) fn length(&mut self, slice: &Place) -> Flow<Expr> {
        let (lo, hi) = self.bounds(slice)?;
        Ok(if self.mode.in_formula && matches!(slice.window, Window::Part(..)) {
            terms::distance(&lo, &hi)
        } else {
            terms::sub(&hi, &lo)
        })
    }

    /// Like [`Self::raw`], but only what is in the window.
    pub(super) fn shown(&mut self, place: &Place) -> Flow<Value> {
        let Window::Part(lo, _) = &place.window else { return self.raw(place) };
        let (whole, length, index) = (
            self.raw(place).and_then(|it| self.data(&it))?,
            self.length(place)?,
            self.binder("i", Type::INT),
        );
        let element = terms::element(&whole, &terms::add(lo, &Expr::bound(&index)));
        Ok(Value::Data(terms::tabulate(index, length, element, whole.ty)))
    }

    pub(super) fn read(&mut self, place: &Place) -> Flow<Value> {
        let mut cases = self.shown(place)?.cases();
        cases.retain(|(_, case)| *case != Value::Gone);
        match Value::of_cases(cases) {
            Value::Gone => self.impossible("this uses a value that has been moved, or never set"),
            Value::Data(expr) => Ok(Value::Data(self.snapshot(expr))),
            other => Ok(other),
        }
    }

    pub(super) fn borrow(&mut self, place: Place, mutability: Mutability, target: &Info) -> Value {
        // What a slot holds may go out of scope first, if it is a constant that rustc promotes.
        let is_fixed =
            mutability == Mutability::Shared && !target.has_cell && matches!(place.spot, Spot::Slot { .. });
        let spot = if is_fixed { Spot::Fixed(self.look(&place)) } else { place.spot };
        let spot = match spot {
            Spot::Memory(expr) => {
                Spot::Memory(terms::with_operands(&expr, &mut self.settled(terms::operands(&expr))))
            }
            other => other,
        };
        Place { spot, ..place }.into()
    }

    /// Gives a snapshot of each in turn.
    fn settled(&mut self, operands: Vec<Expr>) -> impl FnMut() -> Expr + use<> {
        let mut operands =
            operands.into_iter().map(|operand| self.snapshot(operand)).collect::<Vec<_>>().into_iter();
        move || operands.next().unwrap_or_else(Expr::unit)
    }

    /// Puts `value` there, with no regard to what was.
    pub(super) fn write(&mut self, place: &Place, value: Value) -> Flow<()> {
        if value != Value::Gone {
            self.check_not_shared_yet(place)?;
        }
        self.store(place, value)
    }

    /// The same, for a place that had no value.
    pub(super) fn store(&mut self, place: &Place, value: Value) -> Flow<()> {
        match &place.spot {
            Spot::Memory(memory) => {
                let value = self.pack_to_keep(&value, &memory.ty)?;
                self.check_hold(place, LockMode::Exclusive).and_then(|()| self.prepare_write(memory))?;
                self.assign(memory, value).and_then(|()| self.write_through(memory))
            }
            Spot::Slot { frame, local, .. } if self.mode.is_outer(*frame, *local) => {
                Err(Stop::Impure(Impurity {
                    span: Some(self.at),
                    reason: "changes something outside itself",
                }))
            }
            Spot::Slot { frame, local, path } if *frame < self.way.slots.len() => {
                let whole = self.way.slots[*frame].get(local).cloned().unwrap_or(Value::Gone);
                let whole = self.with_part(&whole, path, value)?;
                Rc::make_mut(&mut self.way.slots[*frame]).insert(*local, whole);
                Ok(())
            }
            Spot::Slot { .. } | Spot::Fixed(_) => self.impossible("this changes what is behind a `&`"),
        }
    }

    fn with_part(&mut self, whole: &Value, path: &[Step], value: Value) -> Flow<Value> {
        let Some((step, rest)) = path.split_first() else {
            return Ok(if let Value::Data(expr) = value { Value::Data(self.snapshot(expr)) } else { value });
        };
        match (whole, step) {
            (Value::Fields(own, fields), Step::Field { variant, field })
                if own == variant && *field < fields.len() =>
            {
                let mut fields = fields.to_vec();
                fields[*field] = self.with_part(&fields[*field], rest, value)?;
                Ok(Value::Fields(*own, fields.into()))
            }
            (Value::OneOf(cases), _) => {
                let mut cases = cases.to_vec();
                for (_, case) in cases.iter_mut().filter(|(_, case)| *case != Value::Gone) {
                    *case = self.with_part(case, path, value.clone())?;
                }
                Ok(Value::OneOf(cases.into()))
            }
            // The code has found it to be of another variant.
            (Value::Fields(..), _) => Ok(whole.clone()),
            (Value::Data(record @ Expr { op: Op::Record, .. }), Step::Field { field, .. })
                if *field < record.args.len() =>
            {
                let mut fields = record.args.to_vec();
                let changed = self.with_part(&Value::Data(fields[*field].clone()), rest, value)?;
                fields[*field] = self.pack(&changed, &record.ty.fields()[*field].ty)?;
                Ok(Value::Data(self.snapshot(Expr::new(Op::Record, fields, record.ty.clone()))))
            }
            (Value::Data(old), _) => {
                let copy = self.in_new_local(None, old.ty.clone(), old.clone());
                self.write(
                    &Spot::Memory(path.iter().fold(copy.clone(), |whole, step| part_of(&whole, step))).into(),
                    value,
                )?;
                Ok(Value::Data(copy))
            }
            _ => self.impossible("this changes a value that has been moved, or never set"),
        }
    }

    /// Where the node of type `ty` is.
    pub(super) fn node_at(&mut self, pointer: Expr, ty: &Ty) -> Flow<Expr> {
        self.kind_of(ty).map(|(nodes, kind)| nodes.part(nodes.whole(pointer), kind))
    }

    pub(super) fn kind_of(&mut self, ty: &Ty) -> Flow<(Rc<Nodes>, usize)> {
        match self.program.nodes().and_then(|nodes| Some((nodes.clone(), nodes.kind_of(ty)?))) {
            Some(found) => Ok(found),
            None if self.program.is_node(ty) => self.impossible("the model cannot hold this node"),
            None => self.refuse(&self.program.not_a_node(ty)),
        }
    }
}
