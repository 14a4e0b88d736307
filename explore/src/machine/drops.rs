//! Values that `ptr::read` has copied, of which only one copy may be dropped or handed out.
//!
//! A call may still forget its copy, so that counts only when the call returns.

use super::step::Stepper;
use super::{Address, Base, Effect, Fault, Probe, Stop};
use std::rc::Rc;
use vislin_model::Span;

/// A value that is, or was, in a shared place.
#[derive(Clone, Debug, Hash)]
pub struct Copied {
    id: usize,
    place: Address,
    /// The place has not been assigned or freed since.
    is_in_place: bool,
    /// Where the first copy that counted was made.
    spent_at: Option<Span>,
}

/// A call's copy of a value.
#[derive(Clone, Debug, Hash)]
pub struct Moved {
    id: usize,
    span: Span,
    is_wrapped: bool,
}

impl<P: Probe> Stepper<'_, P> {
    pub fn move_out(&mut self, place: Address, is_wrapped: bool, span: Span) -> Result<(), Stop> {
        self.probe.effect(span, || Effect::MoveOut(place.clone()));
        self.touch(&place, span)?;
        let id = self.value_in(place);
        let moved = &mut self.frame_mut().moved;
        // Only the last can be unwrapped, so a loop that copies before it knows has only so many states.
        moved.retain(|earlier| !earlier.is_wrapped);
        moved.push(Moved { id, span, is_wrapped });
        Ok(())
    }

    pub fn unwrap_last(&mut self) {
        if let Some(moved) = self.frame_mut().moved.last_mut() {
            moved.is_wrapped = false;
        }
    }

    pub fn forget_copies(&mut self) {
        self.frame_mut().moved.clear();
        self.drop_unreachable_values();
    }

    pub fn drop_in(&mut self, place: &Address, span: Span) -> Result<(), Stop> {
        let ids = self.values_where(|other| place.overlaps(other));
        ids.into_iter().try_for_each(|id| self.spend(id, span))
    }

    /// The call returns, and so has dropped or handed out what it moved.
    pub fn spend_copies(&mut self) -> Result<(), Stop> {
        if self.frame().moved.is_empty() {
            return Ok(());
        }
        let moved = std::mem::take(&mut self.frame_mut().moved);
        moved.iter().filter(|it| !it.is_wrapped).try_for_each(|it| self.spend(it.id, it.span))?;
        self.drop_unreachable_values();
        Ok(())
    }

    /// The call takes the node out of its box, with all that it owns.
    pub fn move_out_of_node(&mut self, node: usize, span: Span) {
        for id in self.owned_by(node) {
            self.frame_mut().moved.push(Moved { id, span, is_wrapped: false });
        }
    }

    /// The collector drops what the node owns. `span` is where it was retired.
    pub fn drop_with_node(&mut self, node: usize, span: Span) -> Result<(), Stop> {
        self.owned_by(node).into_iter().try_for_each(|id| self.spend(id, span))
    }

    /// The place gets a new value, or is freed.
    pub fn forget_values_in(&mut self, place: &Address) {
        let is_there = |value: &Copied| value.is_in_place && place.overlaps(&value.place);
        if self.world.copied.iter().any(is_there) {
            let values = Rc::make_mut(&mut self.world.copied);
            values.iter_mut().filter(|value| is_there(value)).for_each(|value| value.is_in_place = false);
            self.drop_unreachable_values();
        }
    }

    fn value_in(&mut self, place: Address) -> usize {
        if let Some(&id) = self.values_where(|other| place.overlaps(other)).first() {
            return id;
        }
        let values = Rc::make_mut(&mut self.world.copied);
        let id = values.last().map_or(0, |last| last.id + 1);
        values.push(Copied { id, place, is_in_place: true, spent_at: None });
        id
    }

    fn owned_by(&self, node: usize) -> Vec<usize> {
        let owned = || self.machine.program.object.node.iter().flat_map(|node| &node.owned);
        self.values_where(|place| {
            place.base == Base::Node(node) && owned().any(|shape| place.may_overlap(shape))
        })
    }

    fn values_where(&self, test: impl Fn(&Address) -> bool) -> Vec<usize> {
        let values = self.world.copied.iter().filter(|value| value.is_in_place && test(&value.place));
        values.map(|value| value.id).collect()
    }

    fn spend(&mut self, id: usize, span: Span) -> Result<(), Stop> {
        let values = Rc::make_mut(&mut self.world.copied);
        let value = values.iter_mut().find(|value| value.id == id).ok_or(Stop::GaveUp)?;
        match value.spent_at.replace(span) {
            Some(first) => Err(Stop::fault(span, Fault::DroppedTwice { place: value.place.clone(), first })),
            None => Ok(()),
        }
    }

    fn drop_unreachable_values(&mut self) {
        let frames = &self.world.frames;
        let is_held = |id| frames.iter().flat_map(|frame| &frame.moved).any(|moved| moved.id == id);
        let matters = |value: &Copied| value.is_in_place && value.spent_at.is_some() || is_held(value.id);
        if !self.world.copied.iter().all(matters) {
            Rc::make_mut(&mut self.world.copied).retain(matters);
        }
    }
}
