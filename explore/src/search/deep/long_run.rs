//! One long run on one thread, checked against the specification call by call.

use super::patterns::Plan;
use crate::client::{Halt, Lockstep, Pattern, Prefix, Run, Runner, Turn};
use crate::machine::{Call, Effect, Machine, Probe, Setup};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::rc::Rc;
use vislin_model::Span;

/// So many calls before the one that goes wrong are shown in full.
const SHOWN: usize = 4;
/// The search of small clients covers what so few calls reach.
const SHALLOW: usize = 4;
/// Nodes are never forgotten, and each write to one copies them all.
const MAX_NODES: usize = 1200;

/// What a long run came upon.
#[derive(Default)]
pub struct Sights {
    /// How many calls went right.
    pub calls: usize,
    /// It ends in a call that seems to go wrong.
    pub astray: Option<Run>,
    /// The lengths after which a call did something that none before it had, such as start a new block.
    pub novelties: Vec<usize>,
    /// The lengths after which a method's next call brings its count to a landmark.
    pub landmarks: Vec<usize>,
}

/// The places in the source at which calls have done something.
#[derive(Default)]
struct Visited(FxHashSet<Span>);

impl Probe for Visited {
    fn effect(&mut self, span: Span, _: impl FnOnce() -> Effect) {
        self.0.insert(span);
    }
}

impl Plan {
    /// Goes on to the end of the round in which the first method's calls reach `horizon`.
    pub fn run(
        &self,
        machine: &Machine<'_>,
        landmarks: &BTreeSet<usize>,
        horizon: usize,
        may_go_on: impl Fn() -> bool,
    ) -> Sights {
        let (pattern, mut sights) = (&*self.pattern, Sights::default());
        let Ok(mut both) = Lockstep::new(machine, &self.setup, &mut ()) else { return sights };
        let rounds = horizon.saturating_sub(pattern.lead).div_ceil(pattern.round[0].1);
        let end = (pattern.lead + rounds * pattern.round_length()).min(Prefix::MAX_LENGTH - 1);
        let (mut visited, mut idle) = (Visited::default(), vec![0; pattern.round.len()]);
        for index in (0..end).take_while(|_| may_go_on()) {
            let (series, number) = pattern.locate(index);
            let (call, known) = (pattern.call(index), visited.0.len());
            let before = (both.world.object.clone(), both.spec.fields.clone());
            if let Err(halt) = both.call(&call, &mut visited) {
                sights.astray = (halt == Halt::Astray)
                    .then(|| ending_in(machine, &self.setup, &self.pattern, index, call));
                break;
            }
            sights.calls += 1;
            let is_novel = visited.0.len() > known;
            if index > SHALLOW {
                sights.novelties.extend((is_novel && number > 0).then_some(index));
                sights.landmarks.extend(landmarks.contains(&(number + 1)).then_some(index));
            }
            let is_near_landmark = landmarks.range(number..=number + 2).next().is_some();
            if is_novel || is_near_landmark || (number + 1).is_power_of_two() || index + 1 == end {
                sights.astray = self.read(machine, &both, index + 1, number);
            }
            // A method that keeps changing nothing has filled or drained the object, or has the wrong part.
            let is_idle = before.0 == both.world.object && before.1 == both.spec.fields;
            idle[series] = if is_idle { idle[series] + 1 } else { 0 };
            let is_futile = idle.iter().all(|&calls| calls > SHALLOW) || index < pattern.lead && idle[0] > 0;
            if sights.astray.is_some() || is_futile || both.world.nodes.len() > MAX_NODES {
                break;
            }
        }
        sights
    }

    /// Calls each reader with the arguments of the oldest call and of the latest, whose `number` is given.
    fn read(&self, machine: &Machine<'_>, both: &Lockstep<'_>, length: usize, number: usize) -> Option<Run> {
        let mut calls: Vec<Call> = self.readers.iter().flat_map(|it| [it.call(0), it.call(number)]).collect();
        calls.dedup();
        calls.into_iter().find_map(|call| {
            let is_astray = both.clone().call(&call, &mut ()) == Err(Halt::Astray);
            is_astray.then(|| ending_in(machine, &self.setup, &self.pattern, length, call))
        })
    }
}

/// The run of the first `length` calls of `pattern` and then of `last`, each over before the next begins.
pub fn ending_in(
    machine: &Machine<'_>,
    setup: &Setup,
    pattern: &Rc<Pattern>,
    length: usize,
    last: Call,
) -> Run {
    let hidden = length.saturating_sub(SHOWN);
    let calls: Vec<Call> = (hidden..length).map(|index| pattern.call(index)).chain([last]).collect();
    let turns = |op| (0..Lockstep::MAX_MOVES).map(move |made| Turn { op, choices: Lockstep::choices(made) });
    let turns = (0..calls.len()).flat_map(turns).collect();
    Runner::follow(machine, &Run { setup: after(setup, pattern, hidden), calls, turns }, &mut (), |_| false)
        .run
}

/// `setup` with the first `length` calls of `pattern` for its prefix.
pub fn after(setup: &Setup, pattern: &Rc<Pattern>, length: usize) -> Setup {
    Setup { prefix: (length > 0).then(|| Prefix { pattern: pattern.clone(), length }), ..setup.clone() }
}
