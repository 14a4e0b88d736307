//! Random sequential runs of the code and of the specification, side by side.

use crate::Value;
use crate::client::Walker;
use crate::machine::{Machine, Mode, Spec};
use vislin_history::Specification;
use vislin_model::{ConstructorId, MethodId, Program};

/// Calls made one after another on a new object.
#[derive(Clone, Debug)]
pub struct Sample {
    pub constructor: ConstructorId,
    /// The arguments of the constructor.
    pub args: Vec<Value>,
    pub calls: Vec<SampledCall>,
}

#[derive(Clone, Debug)]
pub struct SampledCall {
    pub method: MethodId,
    pub args: Vec<Value>,
    /// What the model of the code returns.
    pub result: Value,
    /// What the model of the specification returns. None once it has been disabled.
    pub specified: Option<Value>,
}

/// Up to `count` samples of up to `length` calls. Each ends before a call that panics or waits for ever.
pub fn sample(program: &Program, seed: u64, count: usize, length: usize) -> Vec<Sample> {
    let machine = Machine::new(program, Mode::Code);
    let (mut walker, spec) = (Walker::new(&machine, seed), Spec::new(&machine));
    let runners = (0..count).map_while(|_| walker.walk_with(1, length, &mut ()));
    let samples = runners.filter(|runner| !runner.history.finished().is_empty()).map(|runner| {
        let mut state = Some(runner.start.clone());
        let calls = runner.history.operations().iter().map_while(|operation| {
            let (call, result) = (&operation.call, operation.result.clone()?);
            let specified;
            (state, specified) = state
                .take()
                .and_then(|state| spec.apply(&state, call))
                .map(|next| (next.state, next.result))
                .unzip();
            Some(SampledCall { method: call.method, args: call.args.to_vec(), result, specified })
        });
        let setup = &runner.run.setup;
        Sample { constructor: setup.constructor, args: setup.args.to_vec(), calls: calls.collect() }
    });
    samples.collect()
}
