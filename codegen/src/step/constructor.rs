//! A constructor, which has to establish the invariant from nothing.

use super::StepLowering;
use crate::bpl::{Command, Scope, Sort, Term};
use crate::values::zero_of;
use crate::{Kind, ghost, layout, offers};
use vislin_model::Expr;

impl StepLowering<'_> {
    pub(super) fn begin_object(&self) -> Vec<Command> {
        let (cx, state) = (self.cx, &self.cx.state);
        let mut commands = vec![Command::comment("No call has been made, and no node allocated.")];
        commands.push(Command::set(&ghost::lin(), Term::constant("Lin.empty", Sort::LIN)));
        let flags = state.heap.iter().flat_map(|heap| {
            [&heap.link, &heap.allocated, &heap.published].into_iter().chain(&heap.retired).chain(&heap.freed)
        });
        commands.extend(flags.chain(state.writers.values()).map(|var| Command::set(var, zero_of(&var.sort))));
        let offers = [offers::open(), offers::taken()].into_iter().filter(|_| cx.has_offers());
        commands.extend(offers.map(|calls| Command::set(&calls, zero_of(&calls.sort))));
        commands.extend(state.heap.iter().map(|heap| Command::Assume(heap.lemma())));
        commands.push(self.call.assume_given(self.step.from));

        let run = cx.run_spec(
            self.call.owner,
            "spec",
            &layout::terms(&state.abs),
            &layout::terms(&self.call.params()),
        );
        commands.extend([
            run.call,
            self.assert(run.ok, Kind::SpecificationDefined, cx.object.spec_of(self.call.owner).span),
        ]);
        commands.push(Command::set_all(&state.abs, run.result));
        commands.push(Command::comment("By definition:"));
        commands.push(Command::Assume(
            Term::constant("State.initial", Sort::Named("State")).equals(ghost::state_of(&state.abs)),
        ));
        commands.extend(self.catch_up());
        commands
    }

    /// A field that never changes is a constant, which is defined by what it is given here.
    pub(super) fn finish_object(&self, value: &Expr) -> Vec<Command> {
        let leaves = self.call.translator().value(value);
        let mut commands = self.publish(&value.ty, &leaves);
        commands.extend(self.cx.state.stakes.hand_over(&value.ty, &leaves, false));
        commands.extend(self.cx.state.object.iter().zip(leaves).map(|(var, leaf)| match var.scope {
            Scope::Constant => Command::Assume(var.term().equals(leaf)),
            _ => Command::set(var, leaf),
        }));
        commands.extend(self.cx.state.heap.iter().map(|_| Command::Assume(self.cx.roots_are_known())));
        commands
    }
}
