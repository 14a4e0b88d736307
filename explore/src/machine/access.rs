//! Takes each access of a step through the [views](super::views), if the run has any.

use super::step::Stepper;
use super::views::{Serial, Use, UseKind, Views};
use super::{Action, Address, Base, Effect, Fault, Probe, Stop};
use crate::Value;
use std::rc::Rc;
use vislin_model::{AccessKind, LocalId, Order, Ordering, Place, Span};

/// An access that an `Assign` may still complete.
pub struct OpenAccess {
    cell: Rc<Address>,
    kind: AccessKind,
    span: Span,
    /// The write that an update read, or that a store will come after.
    follows: Serial,
    is_closed: bool,
}

impl<P: Probe> Stepper<'_, P> {
    pub fn access_cell(
        &mut self,
        cell: &Place,
        into: Option<LocalId>,
        kind: AccessKind,
        span: Span,
    ) -> Result<(), Stop> {
        self.access()?;
        if into.is_none() && self.world.views.is_none() && !self.machine.hazards.frees_nodes() {
            return Ok(());
        }
        self.close_access()?;
        let mut scope = self.scope();
        let (address, mut value) =
            (scope.address(cell.expr()).ok_or(Stop::GaveUp)?, scope.value(cell.expr()));
        if kind != AccessKind::Free {
            self.check_alive(address.base, span)?;
        }
        let open = self.open_access(&address, &mut value, kind, span);
        if let Some(into) = into {
            self.see_writers(&address);
            if kind != AccessKind::Free {
                self.probe
                    .effect(span, || Effect::Read(address.clone(), value.clone(), cell.expr().ty.clone()));
            }
            self.frame_mut().set(into, value);
        }
        self.open = open;
        match (kind, address.base) {
            (AccessKind::Load(_) | AccessKind::PlainRead, _) => self.close_access(),
            (AccessKind::Free, Base::Node(node)) => self.free_by_hand(node, span),
            _ => Ok(()),
        }
    }

    /// Changes `value` if the access reads an older write than the last.
    fn open_access(
        &mut self,
        address: &Address,
        value: &mut Value,
        kind: AccessKind,
        span: Span,
    ) -> Option<OpenAccess> {
        let views = self.world.views.as_mut()?;
        let cell = Rc::new(address.clone());
        let is_seq_cst = |order: Order| self.machine.ordering(order) == Ordering::SeqCst;
        let follows = match kind {
            AccessKind::Load(success @ failure) | AccessKind::Update { success, failure } => {
                let is_seq_cst = is_seq_cst(success) && is_seq_cst(failure);
                let (serial, stale) = views.choose_read(self.slot, (&cell, value), is_seq_cst, self.choices);
                stale.into_iter().for_each(|stale| *value = stale);
                serial
            }
            AccessKind::Store(order) => {
                views.choose_place(self.slot, (&cell, value), is_seq_cst(order), self.choices)
            }
            AccessKind::PlainRead | AccessKind::PlainWrite | AccessKind::Free => 0,
        };
        Some(OpenAccess { cell, kind, span, follows, is_closed: false })
    }

    /// Ends the last access as one that writes nothing, unless it has ended.
    pub fn close_access(&mut self) -> Result<(), Stop> {
        let Some(open) = self.open.as_mut().filter(|open| !open.is_closed) else { return Ok(()) };
        open.is_closed = true;
        let (cell, span, read) = (open.cell.clone(), open.span, open.follows);
        match open.kind {
            AccessKind::Load(order) | AccessKind::Update { failure: order, .. } => {
                let (ordering, are_fences) = (self.machine.ordering(order), self.machine.hazards.has_fences);
                let Some(views) = &mut self.world.views else { return Ok(()) };
                let missed = views.read(self.slot, (&cell, read), ordering, are_fences)?;
                let access = Use::new(cell, UseKind::AtomicRead, span, views.next_serial());
                self.probe.effect(span, || {
                    Effect::Action(Action {
                        ordering: Some(ordering),
                        read: Some(read),
                        missed,
                        ..Action::of(&access)
                    })
                });
                self.check_race(access)
            }
            AccessKind::PlainRead => self.use_plainly(cell, UseKind::PlainRead, span),
            AccessKind::Free => self.use_plainly(cell, UseKind::Free, span),
            AccessKind::Store(_) | AccessKind::PlainWrite => Ok(()),
        }
    }

    /// Says whether `value` is now the last in the order of the place, and so what it holds.
    pub fn write_shared(&mut self, place: &Address, value: &Value, span: Span) -> Result<bool, Stop> {
        self.check_alive(place.base, span)?;
        if self.world.views.is_none() {
            return Ok(true);
        }
        let open = self.open.take_if(|open| *open.cell == *place);
        match open.map(|open| (open.kind, open)) {
            Some((AccessKind::Update { .. }, OpenAccess { is_closed: true, .. })) => {
                return Err(Stop::GaveUp);
            }
            Some((AccessKind::Store(order), open)) => return self.write_atomic(open, order, false, value),
            Some((AccessKind::Update { success, .. }, open)) => {
                return self.write_atomic(open, success, true, value);
            }
            Some((AccessKind::PlainWrite, open)) => {
                self.use_plainly(open.cell, UseKind::PlainWrite, open.span)?
            }
            _ => self.touch(place, span)?,
        }
        self.with_views(|views, _| views.forget_writes(place));
        Ok(true)
    }

    fn write_atomic(
        &mut self,
        open: OpenAccess,
        order: Order,
        is_update: bool,
        value: &Value,
    ) -> Result<bool, Stop> {
        let OpenAccess { cell, span, follows, .. } = open;
        let (ordering, are_fences) = (self.machine.ordering(order), self.machine.hazards.has_fences);
        let views = self.world.views.as_mut().ok_or(Stop::GaveUp)?;
        if is_update {
            views.read(self.slot, (&cell, follows), ordering, are_fences)?;
        }
        let access = Use::new(cell.clone(), UseKind::AtomicWrite, span, views.next_serial());
        // The check comes between the two halves: what is acquired counts, and the access is itself released.
        let race = self.check_race(access.clone());
        let views = self.world.views.as_mut().ok_or(Stop::GaveUp)?;
        let placed =
            views.write(self.slot, (&cell, follows), (access.serial, value), (ordering, is_update))?;
        self.probe.effect(span, || {
            Effect::Action(Action {
                ordering: Some(ordering),
                read: is_update.then_some(follows),
                after: Some(placed.after),
                missed: placed.behind,
                ..Action::of(&access)
            })
        });
        race.map(|()| placed.behind.is_none())
    }

    /// An access that needs only that its node, if it is in one, has been built and is not freed.
    pub fn touch(&mut self, place: &Address, span: Span) -> Result<(), Stop> {
        self.check_alive(place.base, span)?;
        if self.world.views.is_none() || !matches!(place.base, Base::Node(_)) {
            return Ok(());
        }
        self.close_access()?;
        self.use_plainly(Rc::new(place.clone()), UseKind::Touch, span)
    }

    pub fn use_plainly(&mut self, place: Rc<Address>, kind: UseKind, span: Span) -> Result<(), Stop> {
        let Some(views) = &mut self.world.views else { return Ok(()) };
        let access = Use::new(place, kind, span, views.next_serial());
        self.probe.effect(span, || Effect::Action(Action::of(&access)));
        self.check_race(access)
    }

    fn check_race(&mut self, access: Use) -> Result<(), Stop> {
        let Some(views) = &mut self.world.views else { return Ok(()) };
        if let Some(earlier) = views.rival(self.slot, &access) {
            return Err(Stop::fault(access.span, Fault::Race(Box::new([earlier.clone(), access]))));
        }
        let hazards = &self.machine.hazards;
        let could_race_later = match access.kind {
            UseKind::PlainRead | UseKind::PlainWrite => true,
            UseKind::AtomicRead | UseKind::AtomicWrite => hazards.is_ever_plain(&access.place),
            UseKind::Touch => hazards.frees,
            // In an interleaving, whatever hands the pointer on without a race hands this on too.
            UseKind::Build if !self.machine.is_weak => false,
            UseKind::Build => return views.finish_node(self.slot, access).ok_or(Stop::GaveUp),
            UseKind::Free => false,
        };
        if could_race_later { views.remember(self.slot, access).ok_or(Stop::GaveUp) } else { Ok(()) }
    }

    /// In an interleaving every access orders all that a fence could.
    pub fn fence(&mut self, ordering: Ordering, span: Span) -> Result<(), Stop> {
        if self.machine.is_weak {
            self.close_access()?;
            self.with_views(|views, slot| views.fence(slot, ordering));
            self.probe.effect(span, || Effect::Fence(ordering));
        }
        Ok(())
    }

    pub fn with_views(&mut self, change: impl FnOnce(&mut Views, usize)) {
        if let Some(views) = &mut self.world.views {
            change(views, self.slot);
        }
    }
}
