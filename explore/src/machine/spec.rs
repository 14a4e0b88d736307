//! Runs the specification.

use super::{Base, Call, Fault, Machine, Platform, Scope, Setup, Stop, World};
use crate::Value;
use std::cell::Cell;
use vislin_history::{Outcome, Specification};
use vislin_model::{Function, Jump, StmtKind};

impl Machine<'_> {
    /// Runs one of the specification's functions. A panic in it is a [`Stop::Failed`].
    pub fn run_spec(
        &self,
        function: &Function,
        args: &[Value],
        mut state: Value,
        world: &World,
    ) -> Result<Outcome<Value, Value>, Stop> {
        let mut locals = super::locals_at_entry(function, args);
        let mut block = &function.blocks[0];
        loop {
            self.fuel.spend(1 + block.stmts.len() as i128).ok_or(Stop::GaveUp)?;
            for stmt in &block.stmts {
                let mut scope = Scope { locals: &locals, abs: &state, ..Scope::new(self, world, None) };
                let StmtKind::Assign { place, value } = &stmt.kind else {
                    scope.check(stmt)?;
                    continue;
                };
                let (address, value) = (scope.address(place.expr()).ok_or(Stop::GaveUp)?, scope.value(value));
                let base = match address.base {
                    Base::Local(local) => &mut locals[local.0],
                    _ => &mut state,
                };
                *address.within(base).ok_or(Stop::GaveUp)? = value;
            }
            let mut scope = Scope { locals: &locals, abs: &state, ..Scope::new(self, world, None) };
            let Jump::Return { value, .. } = &block.jump else {
                block = &function.blocks[scope.follow(&block.jump)?.0];
                continue;
            };
            let result = scope.value(value);
            return if self.fuel.ran_out() { Err(Stop::GaveUp) } else { Ok(Outcome { state, result }) };
        }
    }

    pub fn call_spec(&self, call: &Call, state: Value, world: &World) -> Result<Outcome<Value, Value>, Stop> {
        let outcome =
            self.run_spec(&self.program.object.methods[call.method.0].spec, &call.args, state, world)?;
        // A result with an unspecified part would differ from every real one.
        if outcome.result.is_specified() { Ok(outcome) } else { Err(Stop::GaveUp) }
    }

    pub fn first_spec_state(&self, setup: &Setup, world: &World) -> Result<Value, Stop> {
        self.fuel.refill();
        let spec = &self.program.object.constructors[setup.constructor.0].spec;
        match self.run_spec(spec, &setup.args, Value::Unspecified, world) {
            Ok(outcome) => Ok(outcome.result),
            Err(Stop::Failed(failure)) => Err(Stop::fault(failure.span, Fault::SpecNewPanics)),
            Err(other) => Err(other),
        }
    }
}

/// The specification, as a judge of histories needs it.
pub struct Spec<'a> {
    machine: &'a Machine<'a>,
    /// For each method, whether its specification never assigns the state.
    pub only_reads: Vec<bool>,
    /// Some call was reported as disabled only because it could not be run to its end.
    pub gave_up: Cell<bool>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SpecState {
    pub platform: Platform,
    pub fields: Value,
}

impl SpecState {
    /// All that the specification can read besides its own fields.
    pub fn empty_world(&self) -> World {
        World { platform: self.platform, ..World::default() }
    }
}

impl<'a> Spec<'a> {
    pub fn new(machine: &'a Machine<'a>) -> Self {
        let methods = machine.program.object.methods.iter();
        let only_reads = methods.map(|method| !method.may_modify()).collect();
        Self { machine, only_reads, gave_up: Cell::new(false) }
    }
}

impl Specification for Spec<'_> {
    type State = SpecState;
    type Call = Call;
    type Result = Value;

    /// Never used: it depends on the constructor and its arguments, so each history names its own start.
    fn initial(&self) -> SpecState {
        SpecState::default()
    }

    fn apply(&self, state: &SpecState, call: &Call) -> Option<Outcome<SpecState, Value>> {
        let platform = state.platform;
        self.machine.fuel.refill();
        match self.machine.call_spec(call, state.fields.clone(), &state.empty_world()) {
            Ok(Outcome { state, result }) => {
                Some(Outcome { state: SpecState { platform, fields: state }, result })
            }
            Err(Stop::Failed(_)) => None,
            Err(_) => {
                self.gave_up.set(true);
                None
            }
        }
    }

    fn only_reads(&self, call: &Call) -> bool {
        self.only_reads[call.method.0]
    }

    fn is_absolute_if_it_modifies(&self, _: &Call) -> bool {
        true
    }
}
