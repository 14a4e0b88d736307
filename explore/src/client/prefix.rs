//! Many calls in a row, which bring the object to a state that no short client reaches.
//!
//! Like the constructor, they are over before the client begins, and are no part of its history.

use crate::Value;
use crate::machine::{Call, Choices, Machine, Mover, Probe, Setup, SpecState, Stop, World};
use std::rc::Rc;
use vislin_model::{Owner, Program};

/// The first `length` calls of `pattern`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prefix {
    pub pattern: Rc<Pattern>,
    pub length: usize,
}

/// Endless calls: `lead` of the first series, and then round after round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub lead: usize,
    /// Each series in turn makes this many calls. There is at least one, and no count is zero.
    pub round: Vec<(Series, usize)>,
}

/// Calls of one method, whose integer arguments count up so that items can be told apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series {
    pub first: Call,
    /// For each argument, after how many calls it begins again. It is 1 for any but an integer.
    pub periods: Vec<usize>,
}

impl Series {
    pub fn call(&self, number: usize) -> Call {
        let raise = |(arg, period): (&Value, &usize)| match arg {
            Value::Int(int) => Value::Int(int + (number % period) as i128),
            other => other.clone(),
        };
        Call {
            method: self.first.method,
            args: self.first.args.iter().zip(&self.periods).map(raise).collect(),
        }
    }
}

impl Pattern {
    pub fn round_length(&self) -> usize {
        self.round.iter().map(|(_, count)| count).sum()
    }

    /// Which series makes the call at `index`, and how many it has made before.
    pub fn locate(&self, index: usize) -> (usize, usize) {
        let Some(after_lead) = index.checked_sub(self.lead) else { return (0, index) };
        let (rounds, mut within) = (after_lead / self.round_length(), after_lead % self.round_length());
        let mut series = 0;
        while within >= self.round[series].1 {
            within -= self.round[series].1;
            series += 1;
        }
        (series, rounds * self.round[series].1 + within + if series == 0 { self.lead } else { 0 })
    }

    pub fn call(&self, index: usize) -> Call {
        let (series, number) = self.locate(index);
        self.round[series].0.call(number)
    }
}

impl Prefix {
    /// No search makes a longer one.
    pub const MAX_LENGTH: usize = 1 << 20;

    /// The integer arguments of its last call and of the one that would come next.
    pub fn latest_integers(&self) -> impl Iterator<Item = i128> {
        let calls = [self.length.saturating_sub(1), self.length].map(|index| self.pattern.call(index));
        let args = calls.into_iter().flat_map(|call| call.args.to_vec());
        args.filter_map(|arg| if let Value::Int(int) = arg { Some(int) } else { None })
    }

    /// A few lines that stand for all of the calls.
    pub fn summary(&self, program: &Program) -> Vec<String> {
        let Self { pattern, length } = self;
        let show = |index: usize| {
            let Call { method, args } = pattern.call(index);
            crate::report::show_call(&program.methods[method.0].function, &args)
        };
        let list = |from: usize, to: usize| {
            let indices: Vec<usize> = (from..to).collect();
            let alike = indices.chunk_by(|&a, &b| pattern.locate(a).0 == pattern.locate(b).0);
            let shown = alike.map(|alike| match *alike {
                [first, _, .., last] if show(first) == show(first + 1) => {
                    format!("{} {} times", show(last), alike.len())
                }
                [first, _, .., last] => {
                    format!("{} calls from {} to {}", alike.len(), show(first), show(last))
                }
                _ => alike.iter().map(|&index| show(index)).collect::<Vec<_>>().join(", "),
            });
            shown.collect::<Vec<_>>().join(", ")
        };

        let (lead, each) = (pattern.lead, pattern.round_length());
        let rounds = length.saturating_sub(lead) / each;
        let mut parts = if pattern.round.len() == 1 || rounds < 3 {
            vec![list(0, *length)]
        } else {
            let end = lead + rounds * each;
            let (first, last) = (list(lead, lead + each), list(end - each, end));
            let middle = match first == last && first == list(lead + each, lead + 2 * each) {
                true => format!("{rounds} rounds of [{first}]"),
                false => format!("{rounds} rounds, from [{first}] to [{last}]"),
            };
            vec![list(0, lead), middle, list(end, *length)]
        };
        parts.retain(|part| !part.is_empty());
        let calls = if *length == 1 { "1 call".to_owned() } else { format!("{length} calls in a row") };
        let heading = format!("after {calls}, with the results that the specification gives:");
        [heading].into_iter().chain(parts.iter().map(|part| format!("  {part}"))).collect()
    }
}

/// The object and its specification, as one thread makes call after call on both.
#[derive(Clone)]
pub struct Lockstep<'a> {
    machine: &'a Machine<'a>,
    pub world: World,
    pub spec: SpecState,
}

/// Why a [`Lockstep`] cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The call failed, or the specification gives another result or none.
    Astray,
    /// The call is not allowed, waits, or was given up.
    Stuck,
}

impl<'a> Lockstep<'a> {
    /// A call that takes more moves than this, with no other thread about, is taken to wait for one.
    pub const MAX_MOVES: usize = 2048;

    /// Runs the constructor, and not the prefix.
    pub fn new(machine: &'a Machine<'a>, setup: &Setup, probe: &mut impl Probe) -> Result<Self, Stop> {
        let (world, spec) = machine.construct(setup, probe)?;
        Ok(Self { machine, world, spec })
    }

    /// Runs the prefix too. Only the constructor is shown to `probe`.
    pub fn after_prefix(
        machine: &'a Machine<'a>,
        setup: &Setup,
        probe: &mut impl Probe,
    ) -> Result<(World, SpecState), Stop> {
        let mut both = Self::new(machine, setup, probe)?;
        if let Some(Prefix { pattern, length }) = &setup.prefix {
            (0..*length)
                .try_for_each(|at| both.call(&pattern.call(at), &mut ()))
                .map_err(|_| Stop::GaveUp)?;
        }
        Ok((both.world, both.spec))
    }

    /// The choices of a lone call's move. They vary, so that a weak compare-exchange succeeds in the end.
    pub fn choices(moves_made: usize) -> u32 {
        (moves_made / 2 % 2) as u32
    }

    pub fn call(&mut self, call: &Call, probe: &mut impl Probe) -> Result<(), Halt> {
        let machine = self.machine;
        if !machine.admits(Owner::Method(call.method), &call.args, &self.world) {
            return Err(Halt::Stuck);
        }
        let result = self.run_code(call, probe)?;
        machine.fuel.refill();
        match machine.call_spec(call, self.spec.fields.clone(), &self.spec.empty_world()) {
            Ok(outcome) if outcome.result == result => self.spec.fields = outcome.state,
            Ok(_) | Err(Stop::Failed(_)) => return Err(Halt::Astray),
            Err(_) => return Err(Halt::Stuck),
        }
        machine.order_before_all(&mut self.world);
        // The ghosts number only the client's calls.
        self.world.ledger = Rc::default();
        if self.world.abs != Value::Unspecified {
            self.world.abs = self.spec.fields.clone();
        }
        Ok(())
    }

    fn run_code(&mut self, call: &Call, probe: &mut impl Probe) -> Result<Value, Halt> {
        for made in 0..Self::MAX_MOVES {
            let mover = if made == 0 { Mover::New(call) } else { Mover::Pending(0) };
            let result;
            (self.world, result) =
                match self.machine.advance(&self.world, mover, &mut Choices::new(Self::choices(made)), probe)
                {
                    Ok(moved) => moved,
                    Err(Stop::Failed(_)) => return Err(Halt::Astray),
                    Err(_) => break,
                };
            if let Some(result) = result {
                return Ok(result);
            }
        }
        Err(Halt::Stuck)
    }
}
