//! What each call could have returned since it began, without changing the specification's state.

use super::step::Stepper;
use super::{Frame, Machine, Probe, World};
use crate::Value;

impl Machine<'_> {
    /// Notes what the specification gives the call now. A report wants that of every call, to give advice.
    pub(super) fn look_back(&self, frame: &mut Frame, world: &World) {
        if !self.keeps_ghosts || !self.narrates && !self.program.routine(frame.owner).looks_back {
            return;
        }
        let Some(call) = self.call_of(frame) else { return };
        let result = self.fuel.on_the_side(|| match self.call_spec(&call, world.abs.clone(), world) {
            Ok(outcome) => (outcome.state == world.abs).then_some(outcome.result),
            Err(super::Stop::Failed(_)) => None,
            Err(_) => Some(Value::Unspecified),
        });
        if let Some(result) = result
            && let Err(position) = frame.could_return.binary_search(&result)
        {
            frame.could_return.insert(position, result);
        }
    }
}

impl<P: Probe> Stepper<'_, P> {
    /// After each change of the specification's state.
    pub fn let_all_look_back(&mut self) {
        let mut frames = std::mem::take(&mut self.world.frames);
        frames.iter_mut().for_each(|frame| self.machine.look_back(frame, self.world));
        self.world.frames = frames;
    }
}

impl Frame {
    /// None if that depends on an unspecified value.
    pub fn could_return(&self, result: &Value) -> Option<bool> {
        crate::value::all_true(self.could_return.iter().map(|it| it.equals(result).map(|same| !same)))
            .map(|no| !no)
    }
}
