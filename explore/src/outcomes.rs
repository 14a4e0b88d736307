//! Every run of one fixed client under weak memory, as a litmus test or a loom test has them.

use crate::machine::{Call, Choices, FailureKind, Machine, Mover, Setup, Start, Stop, World};
use crate::{FaultKind, Value};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::BTreeSet;
use std::hash::BuildHasher;
use vislin_model::{MethodId, Program};

/// A search that has seen this many states is left incomplete.
const MAX_STATES: usize = 10_000_000;

/// What the runs of a client can come to. No result is compared with the specification.
#[derive(Clone, Debug, Default)]
pub struct Outcomes {
    /// For each run in which all calls return: the results of each thread, and the object's last value.
    pub ends: BTreeSet<(Vec<Vec<Value>>, Value)>,
    pub faults: Vec<FaultKind>,
    pub states: usize,
    /// Some runs were given up.
    pub is_incomplete: bool,
}

#[derive(Clone, Hash)]
struct State {
    world: World,
    /// By thread.
    results: Vec<Vec<Value>>,
    /// The thread in each slot, and each that the machine has as idle.
    running: Vec<usize>,
    idle: Vec<usize>,
}

/// Each of `threads` makes its calls in turn, on an object from the first constructor, given no arguments.
pub fn outcomes(program: &Program, threads: &[Vec<(MethodId, Vec<Value>)>]) -> Outcomes {
    let (machine, mut found) = (Machine::weak(program), Outcomes::default());
    let call = |(method, args): &(MethodId, Vec<Value>)| Call { method: *method, args: args[..].into() };
    let threads: Vec<Vec<Call>> = threads.iter().map(|calls| calls.iter().map(call).collect()).collect();
    let mut untried = Vec::new();
    match machine.construct(&Setup::default(), &mut ()) {
        Ok((world, _)) => {
            let results = vec![Vec::new(); threads.len()];
            untried.push(State { world, results, running: Vec::new(), idle: Vec::new() });
        }
        Err(stop) => found.note(stop),
    }
    let mut seen = FxHashSet::default();
    while seen.len() < MAX_STATES
        && let Some(state) = untried.pop()
    {
        let mut is_over = true;
        for (thread, calls) in threads.iter().enumerate() {
            let Some(call) = calls.get(state.results[thread].len()) else { continue };
            is_over = false;
            state.for_each_move(&machine, thread, call, |next| match next {
                Ok(next) => untried.extend(seen.insert(next.fingerprint()).then_some(next)),
                Err(stop) => found.note(stop),
            });
        }
        found.ends.extend(is_over.then_some((state.results, state.world.object)));
    }
    Outcomes { states: seen.len(), is_incomplete: found.is_incomplete || !untried.is_empty(), ..found }
}

impl Outcomes {
    fn note(&mut self, stop: Stop) {
        match stop {
            Stop::Blocked | Stop::Excluded => {}
            Stop::GaveUp => self.is_incomplete = true,
            Stop::Failed(failure) => {
                let FailureKind::Fault(fault) = &failure.kind else { return };
                let kind = FaultKind::of(fault, true);
                self.faults.extend((!self.faults.contains(&kind)).then_some(kind));
            }
        }
    }
}

impl State {
    fn fingerprint(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }

    fn for_each_move(
        &self,
        machine: &Machine<'_>,
        thread: usize,
        call: &Call,
        mut visit: impl FnMut(Result<Self, Stop>),
    ) {
        let slot = self.running.iter().position(|&other| other == thread);
        let (mover, first) = match (slot, self.idle.iter().position(|&other| other == thread)) {
            (Some(slot), _) => (Mover::Pending(slot), (0, 0)),
            (None, idle) => {
                (Mover::New(call), (idle.map_or(Start::Apart, |it| Start::After(it as u8)).choices(), 1))
            }
        };
        let mut untried = vec![first];
        while let Some((given, settled)) = untried.pop() {
            let mut choices = Choices::new(given);
            let outcome = machine.advance(&self.world, mover, &mut choices, &mut ());
            untried.extend(choices.alternatives(settled));
            visit(outcome.map(|(world, result)| {
                let (mut results, mut running, mut idle) =
                    (self.results.clone(), self.running.clone(), self.idle.clone());
                if slot.is_none() {
                    idle.retain(|&other| other != thread);
                    running.push(thread);
                }
                if let Some(result) = result {
                    running.retain(|&other| other != thread);
                    idle.push(thread);
                    results[thread].push(result);
                }
                Self { world, results, running, idle }
            }));
        }
    }
}
