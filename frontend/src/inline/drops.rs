//! The life of a local: its declaration, its values, and what is dropped when.

use super::value::{Place, Step, Value};
use super::{Flow, Inliner, Role, Stop};
use crate::concrete::Info;
use crate::mir::{self, LocalId};
use crate::ty::Head;
use std::rc::Rc;
use vislin_model::{Diagnostic, Name, Note, Op, Type};

impl Inliner<'_, '_> {
    fn name_of(&self, local: LocalId) -> Option<Name> {
        self.frame().instance.body.locals[local.0].name.clone()
    }

    /// A variable of the user's that can change is a local of the model, where facts and traces can name it.
    pub(super) fn declare(&mut self, local: LocalId) -> Flow<()> {
        let Some(name) = self.name_of(local) else { return Ok(()) };
        let (info, is_mutable) = (self.type_of(local), self.frame().instance.body.locals[local.0].is_mutable);
        self.check_type(&info)?;
        let is_code =
            matches!(self.role, Role::Constructor | Role::Method(_)) && self.mode.first_own().is_none();
        if is_code && info.is_data && (is_mutable || info.has_cell) {
            let layout = self.layout(&info)?;
            let (id, home) = self.local(Some(name), layout);
            self.out.changing.insert(id);
            self.out.cell_homes.extend(info.has_cell.then_some(id));
            self.put(local, Value::Home(home));
        }
        Ok(())
    }

    pub(super) fn check_type(&mut self, info: &Info) -> Flow<()> {
        info.fault.as_ref().map_or(Ok(()), |fault| self.refuse(fault))
    }

    /// Gives a value to a local that has none to drop.
    pub(super) fn initialize(&mut self, local: LocalId, value: Value) -> Flow<()> {
        if let Value::Home(_) = self.peek(local) {
            return self.store(&self.slot(local), value);
        }
        let value = match self.name_of(local) {
            Some(name) => self
                .check_kept(&value, &self.type_of(local))
                .and_then(|()| self.named(name, value, &self.type_of(local)))?,
            None => value,
        };
        self.put(local, value);
        Ok(())
    }

    /// A second local for the same value would only be one more fact to infer.
    fn named(&mut self, name: Name, value: Value, info: &Info) -> Flow<Value> {
        let pointer =
            value.as_node().cloned().or_else(|| super::merge::nullable(&value).filter(|_| !info.is_data));
        let expr = match (&value, pointer) {
            (_, Some(pointer)) => pointer,
            (Value::Data(expr), _) if info.is_data => expr.clone(),
            _ => return Ok(value),
        };
        match expr.op {
            Op::Local(local) => drop(self.out.locals[local.0].name.get_or_insert(name)),
            Op::Bound(binder) => self.mode.name_binder(binder, name),
            _ if info.is_data
                && !expr.args.is_empty()
                && expr.ty != Type::unit()
                && self.mode.first_own().is_none() =>
            {
                let layout = self.layout(info)?;
                return Ok(Value::Data(self.in_new_local(Some(name), layout, expr)));
            }
            _ => {}
        }
        Ok(value)
    }

    pub(super) fn assignment(&mut self, written: &mir::Place, source: LocalId) -> Flow<()> {
        let (place, info) = (self.place(written)?, self.info(written.ty(&self.frame().instance.body.locals)));
        if place.shared().is_some() && self.has_epoch_pointer(&info) {
            return self.refuse_shared_pointer();
        }
        if self.out.has_aim && !self.in_library() && self.program.may_own(&info) {
            self.check_none_kept(None)?;
        }
        self.drop_at(&place, &info)?;
        self.note_drop(&place, &info)?;
        let value = self.take(source)?;
        if !self.in_library() {
            self.check_kept(&value, &info)?;
        }
        if written.path.is_empty()
            && self.peek(written.local) == Value::Gone
            && self.mode.first_own().is_none()
        {
            return self.initialize(written.local, value);
        }
        self.write(&place, value)
    }

    /// The `Drop` of the object, or of its specification, is outside the proof because it runs last. That holds
    /// only if the code builds just one object, as the result of a constructor.
    pub(super) fn check_never_dropped(&mut self, built: &Info) -> Flow<()> {
        let (defs, is_code) = (self.program.defs, matches!(self.role, Role::Constructor | Role::Method(_)));
        let Some(subject) = self.program.subject.filter(|_| is_code && !self.mode.in_formula) else {
            return Ok(());
        };
        let is_object = built.ty.head == subject.object.head;
        let Some(drop) =
            defs.drop_impl(&built.ty).filter(|_| is_object || built.ty.head == subject.spec.head)
        else {
            return Ok(());
        };
        let is_alone = self.loops == 0
            && self.mode.first_own().is_none()
            && !std::mem::replace(&mut self.way.has_built_object, true);
        if is_object && is_alone && self.role == Role::Constructor {
            return Ok(());
        }
        let message = format!("a `{}` could be dropped while the object is in use", defs.show(&built.ty));
        let error =
            Diagnostic::new(self.at, message, "build the object once, as the result of its constructor");
        self.errors.push(error.also(defs.item(drop).span, "this `Drop` would run, and is not verified"));
        Err(Stop::Failed)
    }

    pub(super) fn has_epoch_pointer(&self, info: &Info) -> bool {
        info.find(&|part| self.program.defs.is_type(&part.ty, "Address")).is_some()
    }

    /// The value at `place` is dropped there.
    pub(super) fn note_drop(&mut self, place: &Place, info: &Info) -> Flow<()> {
        place
            .shared()
            .filter(|_| self.program.may_own(info))
            .map_or(Ok(()), |place| self.note(Note::DropIn(place)))
    }

    pub(super) fn refuse_shared_pointer<T>(&mut self) -> Flow<T> {
        self.unsupported(
            "changing a shared `Atomic` pointer through `&mut`",
            "use its `store`, `swap` or `compare_exchange`",
        )
    }

    pub(super) fn end(&mut self, local: LocalId) -> Flow<()> {
        if self.out.has_aim
            && self.peek(local) != Value::Gone
            && (self.name_of(local).is_some()
                || self.type_of(local).needs_drop
                || !self.in_library() && self.program.may_own(&self.type_of(local)))
        {
            self.check_none_kept(Some(local))?;
        }
        match self.peek(local) {
            Value::Gone if !self.way.slots[self.current].contains_key(&local) => return Ok(()),
            Value::Gone | Value::Data(_) | Value::Home(_) => {}
            _ => self.drop_at(&self.slot(local), &self.type_of(local))?,
        }
        Rc::make_mut(&mut self.way.slots[self.current]).remove(&local);
        Ok(())
    }

    /// Runs each `Drop` of what is still at `place`. A clause has only copies, and so drops nothing.
    fn drop_at(&mut self, place: &Place, info: &Info) -> Flow<()> {
        if !info.needs_drop || self.mode.in_formula {
            return Ok(());
        }
        self.in_each_form(place, &|this, _| {
            if info.has_own_drop {
                let drop =
                    Head::Function(this.program.defs.lang("std::ops::Drop::drop")).of([info.ty.clone()]);
                this.call(&drop, vec![place.clone().into()], false)?;
            }
            // That may have made it another variant.
            this.in_each_form(place, &|this, variant| this.drop_fields(place, info, variant))
        })
    }

    fn drop_fields(&mut self, place: &Place, info: &Info, variant: usize) -> Flow<()> {
        match info.only_field() {
            Some(inner) => self.drop_at(place, inner)?,
            None => {
                for (field, part) in info.parts.get(variant).ok_or(Stop::Failed)?.iter().enumerate() {
                    self.drop_at(&place.then(Step::Field { variant, field }), part)?;
                }
            }
        }
        self.write(place, Value::Gone)
    }

    /// Branches until what is at `place` has one form, and gives its variant to `work`, unless it has been moved.
    fn in_each_form(&mut self, place: &Place, work: &dyn Fn(&mut Self, usize) -> Flow<()>) -> Flow<()> {
        match self.look(place) {
            Value::Gone => Ok(()),
            Value::OneOf(cases) => {
                let ((when, first), rest) = (cases[0].clone(), Value::of_cases(cases[1..].to_vec()));
                let with = |this: &mut Self, value| {
                    this.write(place, value).and_then(|()| this.in_each_form(place, work))
                };
                self.either(when, true, |this| with(this, first), |this| with(this, rest))
            }
            Value::Fields(variant, _) => work(self, variant),
            _ => work(self, 0),
        }
    }
}
