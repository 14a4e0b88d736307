//! The life of a local: its declaration, its values, and what is dropped when.

use super::value::{Place, Step, Value};
use super::{Flow, Inliner, Role, Stop};
use crate::concrete::Info;
use crate::mir::{self, LocalId};
use crate::ty::Head;
use std::rc::Rc;
use vislin_model::{Name, Note, Op, Type};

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
            return self.write(&self.slot(local), value);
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
            self.check_none_kept(local)?;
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
        let variant = match self.look(place) {
            Value::Gone => return Ok(()),
            Value::OneOf(cases) => {
                let ((when, first), rest) = (cases[0].clone(), Value::of_cases(cases[1..].to_vec()));
                let drop_if = |this: &mut Self, value| {
                    this.write(place, value).and_then(|()| this.drop_at(place, info))
                };
                return self.either(when, true, |this| drop_if(this, first), |this| drop_if(this, rest));
            }
            Value::Fields(variant, _) if !info.is_transparent => variant,
            _ => 0,
        };
        if info.has_own_drop {
            let drop = Head::Function(self.program.defs.lang("std::ops::Drop::drop")).of([info.ty.clone()]);
            self.call(&drop, vec![place.clone().into()], false)?;
        }
        for (field, part) in info.parts.get(variant).ok_or(Stop::Failed)?.iter().enumerate() {
            self.drop_at(
                &if info.is_transparent { place.clone() } else { place.then(Step::Field { variant, field }) },
                part,
            )?;
        }
        self.write(place, Value::Gone)
    }
}
