//! One run: written down, and in progress.

use super::Lockstep;
use crate::Value;
use crate::machine::{
    Call, Choices, Failure, Machine, Mode, Mover, Precedence, Probe, Setup, SpecState, Start, Stop, World,
};
use vislin_history::{History, Level, OpId, OpSet};
use vislin_model::Owner;

/// All that is needed to do a run again.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub setup: Setup,
    /// Indexed by operation.
    pub calls: Vec<Call>,
    pub turns: Vec<Turn>,
}

/// One move of one operation. Its first turn begins it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub op: OpId,
    pub choices: u32,
}

impl Run {
    /// One number is kept free, to stand for an operation that has not begun.
    pub const MAX_CALLS: usize = OpSet::CAPACITY - 1;
}

#[derive(Clone)]
pub struct Runner<'a> {
    machine: &'a Machine<'a>,
    pub world: World,
    /// The specification's first state.
    pub start: SpecState,
    /// The turns that were really taken, with operations numbered as they began.
    pub run: Run,
    /// Every operation is marked absolute.
    pub history: History<Call, Value>,
    /// Kept only under weak memory. In an interleaving, the history is ordered by time.
    precedence: Precedence,
    /// The operation in each slot.
    pub pending: Vec<OpId>,
    /// Why no more turns can be taken.
    pub stop: Option<Stop>,
}

impl<'a> Runner<'a> {
    /// Runs the constructors, and the prefix.
    pub fn new(machine: &'a Machine<'a>, setup: &Setup, probe: &mut impl Probe) -> Self {
        let ((world, start), stop) = match Lockstep::after_prefix(machine, setup, probe) {
            Ok(built) => (built, None),
            Err(stop) => (Default::default(), Some(stop)),
        };
        let run = Run { setup: setup.clone(), ..Run::default() };
        let (history, precedence) = Default::default();
        Self { machine, world, start, run, history, precedence, pending: Vec::new(), stop }
    }

    /// Follows `run` as far as it can be followed, or until `is_enough` says so after a return.
    /// It passes over the turns of an operation that is blocked or has returned.
    pub fn follow(
        machine: &'a Machine<'a>,
        run: &Run,
        probe: &mut impl Probe,
        mut is_enough: impl FnMut(&Self) -> bool,
    ) -> Self {
        let mut runner = Self::new(machine, &run.setup, probe);
        let mut begun_as = vec![None; run.calls.len()];
        for turn in &run.turns {
            let (call, finished) = (&run.calls[turn.op], runner.history.finished());
            match begun_as[turn.op] {
                Some(op) => _ = runner.resume(op, turn.choices, probe),
                None if runner.admits(call) => begun_as[turn.op] = runner.begin(call, turn.choices, probe),
                None => {}
            }
            if runner.stop.is_some() || runner.history.finished() != finished && is_enough(&runner) {
                break;
            }
        }
        runner
    }

    /// Whether the constructor returned.
    pub fn is_built(&self) -> bool {
        self.world.object != Value::Unspecified
    }

    pub fn admits(&self, call: &Call) -> bool {
        self.machine.admits(Owner::Method(call.method), &call.args, &self.world)
    }

    pub fn failure(&self) -> Option<&Failure> {
        match &self.stop {
            Some(Stop::Failed(failure)) => Some(failure),
            _ => None,
        }
    }

    /// None if the call could not make its first move.
    pub fn begin(&mut self, call: &Call, choices: u32, probe: &mut impl Probe) -> Option<OpId> {
        let op = self.run.calls.len();
        probe.turn(op, Some(call));
        (op < Run::MAX_CALLS && self.take_turn(op, Mover::New(call), choices, probe)).then_some(op)
    }

    /// False if the operation could not move.
    pub fn resume(&mut self, op: OpId, choices: u32, probe: &mut impl Probe) -> bool {
        let Some(slot) = self.pending.iter().position(|&pending| pending == op) else { return false };
        probe.turn(op, None);
        self.take_turn(op, Mover::Pending(slot), choices, probe)
    }

    fn take_turn(&mut self, op: OpId, mover: Mover<'_>, choices: u32, probe: &mut impl Probe) -> bool {
        if self.stop.is_some() {
            return false;
        }
        let mut choices = Choices::new(choices);
        let outcome = self.machine.advance(&self.world, mover, &mut choices, probe);
        if matches!(outcome, Err(Stop::Blocked)) {
            return false;
        }
        if let Mover::New(call) = mover {
            self.run.calls.push(call.clone());
            let earlier = match self.machine.is_weak {
                true => self.precedence.begin(Start::of(choices.taken())),
                false => self.history.finished(),
            };
            self.pending.push(self.history.begin_after(call.clone(), Level::Absolute, earlier));
        }
        self.run.turns.push(Turn { op, choices: choices.taken() });
        match outcome {
            Ok((world, returned)) => {
                self.world = world;
                if let Some(result) = returned {
                    self.history.finish(op, result);
                    if self.machine.is_weak {
                        self.precedence.finish(op, self.history.predecessors(op));
                    }
                    self.pending.retain(|&pending| pending != op);
                }
            }
            Err(Stop::Failed(_))
                if self.machine.mode == Mode::Code
                    && self.machine.spec_may_overflow(&self.start, &self.history) =>
            {
                self.stop = Some(Stop::Excluded)
            }
            Err(stop) => self.stop = Some(stop),
        }
        true
    }
}
