//! A call that waits for another to make it take effect, and the step in which that happens.

use super::step::Stepper;
use super::{Address, Breach, Effect, Frame, Probe, Scope, Stop};
use crate::Value;
use std::rc::Rc;
use vislin_history::{OpId, Outcome};
use vislin_model::{Expr, Offer, Place, PointId, Span};

/// How a call that may be helped stands.
#[derive(Clone, Debug, Default, Hash)]
pub struct Standing {
    is_open: bool,
    /// The last that it wrote of the cells at which calls wait, unless another call has written there since.
    cell: Option<Address>,
    /// What it took effect with, in another's step.
    result: Option<Value>,
}

impl Frame {
    pub fn helped_with(&self) -> Option<&Value> {
        self.offer.as_ref()?.result.as_ref()
    }

    fn waits_at(&self) -> Option<&Address> {
        self.offer.as_ref().filter(|offer| offer.is_open)?.cell.as_ref()
    }

    fn standing(&mut self) -> &mut Standing {
        Rc::make_mut(self.offer.get_or_insert_default())
    }

    pub fn close_offer(&mut self) {
        self.offer.iter_mut().for_each(|offer| Rc::make_mut(offer).is_open = false);
    }
}

impl<P: Probe> Stepper<'_, P> {
    /// `address` is that of `place`, which is being written.
    pub fn move_offers(&mut self, place: &Place, address: &Address) {
        let machine = self.machine;
        if !machine.keeps_ghosts
            || machine.offer_cells.is_empty()
            || !machine.offer_cells.contains(&place.shape())
        {
            return;
        }
        for (slot, frame) in self.world.frames.iter_mut().enumerate() {
            self.done
                .displaced
                .extend(frame.waits_at().filter(|it| *it == address).map(|it| (slot, it.clone())));
            if frame.offer.as_ref().is_some_and(|offer| offer.cell.as_ref() == Some(address)) {
                frame.standing().cell = None;
            }
        }
        if machine.program.routine(self.frame().owner).may_be_helped {
            self.frame_mut().standing().cell = Some(address.clone());
            self.frame_mut().close_offer();
        }
    }

    pub fn open_offer(&mut self, point: PointId) {
        let program = self.machine.program;
        let routine = program.routine(self.frame().owner);
        if self.machine.keeps_ghosts && routine.may_be_helped && program.point(point).opens_offer() {
            let is_pending =
                !self.frame().is_set(routine.ghosts.passed) && self.frame().helped_with().is_none();
            self.frame_mut().standing().is_open = is_pending;
            self.done.changed = true;
        }
    }

    /// The call that was waiting at `cell` takes effect now, or else when the step ends.
    pub fn help(&mut self, cell: &Place, comes_first: bool, span: Span) -> Result<(), Stop> {
        let address = self.scope().address(cell.expr()).ok_or(Stop::GaveUp)?;
        let displaced = self.done.displaced.iter().find(|(_, at)| *at == address).map(|(slot, _)| *slot);
        let waiting = || self.world.frames.iter().position(|frame| frame.waits_at() == Some(&address));
        let slot = displaced.or_else(waiting).filter(|slot| *slot != self.slot);
        let slot = slot.ok_or_else(|| Stop::breach(span, Breach::NoOneWaits))?;
        if self.done.partner.replace((slot, span)).is_some() {
            return Err(Stop::breach(span, Breach::SecondLin));
        }
        if comes_first { self.linearize_partner() } else { Ok(()) }
    }

    /// Does nothing if the step has no partner, or that has taken effect.
    pub fn linearize_partner(&mut self) -> Result<(), Stop> {
        let Some((slot, span)) = self.done.partner else { return Ok(()) };
        let frame = &self.world.frames[slot];
        let Some(call) = self.machine.call_of(frame).filter(|_| frame.helped_with().is_none()) else {
            return Ok(());
        };
        let op = frame.op;
        let Outcome { state, result } =
            match self.machine.call_spec(&call, self.world.abs.clone(), self.world) {
                Err(Stop::Failed(panic)) => return Err(Stop::breach(span, Breach::SpecPanics(panic.span))),
                outcome => outcome?,
            };
        let vis = self.world.ledger.modifiers();
        self.probe.effect(span, || Effect::Help(op, vis));
        let offer = self.world.frames[slot].standing();
        (offer.is_open, offer.result) = (false, Some(result.clone()));
        self.done.changed = true;
        if state != self.world.abs {
            (self.world.abs, self.done.helped_modify) = (state, true);
            if self.machine.keeps_ledger {
                Rc::make_mut(&mut self.world.ledger).lin.push((op, result));
            }
            self.let_all_look_back();
        }
        Ok(())
    }
}

impl Scope<'_> {
    pub fn offer(&mut self, word: Offer, args: &[Expr]) -> Option<bool> {
        Some(match word {
            Offer::IsOpen => self.frame?.offer.as_ref().is_some_and(|offer| offer.is_open),
            Offer::IsAt => self.frame?.waits_at() == Some(&self.address(&args[0])?),
            Offer::Waits => {
                let (op, cell) = (self.int(&args[0])? as OpId, self.address(&args[1])?);
                self.world.frames.iter().any(|frame| frame.op == op && frame.waits_at() == Some(&cell))
            }
            Offer::WasTaken => self.frame?.helped_with().is_some(),
            Offer::Gave => match self.frame?.helped_with() {
                Some(result) => result.equals(&self.value(&args[0]))?,
                None => false,
            },
        })
    }
}
