//! Looks for faults that only many calls lead to, such as an index that wraps or a block that fills.
//!
//! One thread makes long runs in general [`patterns`], whose lengths come from the program's constants
//! and integer widths. Short concurrent clients then start from the states where something is about to change.

mod long_run;
mod patterns;

use super::bounds::Deadline;
use super::levels::Levels;
use super::onward::{self, Harvest};
use super::trial::try_run;
use crate::client::{Lockstep, Prefix, Run, Runner, Walker, landmarks};
use crate::machine::{Machine, Mode, Setup};
use crate::survey::{COST_OF_RUN, SEED};
use std::collections::BTreeSet;
use vislin_model::Program;

/// The landmarks up to each of these share one length of run, so that a large one does not starve the others.
const TIERS: [usize; 4] = [64, 256, 4096, 1 << 16];
/// Even with no landmark, runs go past this: a table that doubles has none.
const LEAST_LANDMARK: usize = 16;
/// The work on the long runs of one tier, roughly in statements.
const LONG_RUNS: u64 = 1_500_000;
/// Or this much for each call of the first method, if that is more.
const FOR_EACH_CALL: u64 = 300;
/// The work on the short clients of one tier, and on those that start from one state.
const CLIENTS: u64 = 2_000_000;
const CLIENTS_FROM_ONE_STATE: u64 = 30_000;
/// The work on one tier before a proof, which only the first two get.
const GLANCE: u64 = 60_000;

/// What the long runs and the clients after them found.
#[derive(Default)]
pub struct Deep {
    /// A long run that goes wrong. It needs no shrinking, which would only leave calls unfinished.
    pub on_one_thread: Option<Run>,
    /// From the clients.
    pub harvest: Harvest,
    /// The most calls that one run made.
    pub longest: usize,
}

/// Whether one of the first few long runs goes wrong. A proof would fail then, so this only saves its time.
pub fn is_suspicious(program: &Program) -> bool {
    let (machine, landmarks) = (Machine::new(program, Mode::Code), landmarks(program));
    let mut near = TIERS[..2].iter().filter_map(|&tier| horizon(&landmarks, tier));
    !landmarks.is_empty()
        && near.any(|horizon| {
            let (mut deep, end) = (Deep::default(), machine.fuel.spent() + GLANCE);
            deep.long_runs(&machine, &landmarks, horizon, || machine.fuel.spent() < end);
            deep.on_one_thread.is_some()
        })
}

pub fn search(machine: &Machine<'_>, deadline: Deadline) -> Deep {
    let (mut deep, landmarks) = (Deep::default(), landmarks(machine.program));
    let allow = |work: u64| {
        let end = machine.fuel.spent() + work;
        move || machine.fuel.spent() < end && !deadline.has_passed()
    };
    let mut reached = 0;
    for horizon in TIERS.into_iter().filter_map(|tier| horizon(&landmarks, tier)) {
        let work = LONG_RUNS.max(FOR_EACH_CALL * horizon as u64);
        let mut starts = deep.long_runs(machine, &landmarks, horizon, allow(work));
        // The tier before has had the early ones.
        starts.retain(|(calls, _)| *calls >= reached);
        deep.clients(machine, starts.into_iter().map(|(_, setup)| setup), allow(CLIENTS));
        if deep.on_one_thread.is_some() || deep.harvest.wrong.is_some() {
            break;
        }
        reached = horizon;
    }
    deep
}

/// How many calls of one method pass the landmarks of `tier`. None if it has none.
fn horizon(landmarks: &BTreeSet<usize>, tier: usize) -> Option<usize> {
    let largest = landmarks.range(..=tier).next_back().copied();
    match TIERS.into_iter().rfind(|&lower| lower < tier) {
        // The second boundary may differ from the first, as when a block is used again.
        None => Some(2 * largest.unwrap_or(0).max(LEAST_LANDMARK) + 8),
        Some(lower) => largest.filter(|&largest| largest > lower).map(|largest| largest + 16),
    }
}

impl Deep {
    /// Gives the states for clients to start from, likeliest first, each with how many calls of one
    /// method lead to it.
    fn long_runs(
        &mut self,
        machine: &Machine<'_>,
        landmarks: &BTreeSet<usize>,
        horizon: usize,
        may_go_on: impl Fn() -> bool,
    ) -> Vec<(usize, Setup)> {
        let (mut novel, mut others) = (Vec::new(), Vec::new());
        for plan in patterns::plans(machine, landmarks, horizon).iter().take_while(|_| may_go_on()) {
            let sights = plan.run(machine, landmarks, horizon, &may_go_on);
            self.longest = self.longest.max(sights.calls);
            if let Some(run) = sights.astray
                && try_run(machine, &mut Levels::new(machine), &run).1.is_some()
            {
                self.on_one_thread = Some(run);
                return Vec::new();
            }
            // From one call earlier, two calls can race for the boundary.
            let starts = |length: &usize| {
                [*length, length - 1].map(|start| {
                    (plan.pattern.locate(*length).1, long_run::after(&plan.setup, &plan.pattern, start))
                })
            };
            novel.extend(sights.novelties.iter().flat_map(starts));
            others
                .extend(sights.landmarks.iter().filter(|it| !sights.novelties.contains(it)).flat_map(starts));
        }
        novel.extend(others);
        novel
    }

    fn clients(
        &mut self,
        machine: &Machine<'_>,
        starts: impl Iterator<Item = Setup>,
        may_go_on: impl Fn() -> bool,
    ) {
        let (mut walker, mut levels) = (Walker::new(machine, SEED), Levels::new(machine));
        // Shrinking and showing a run repeat its prefix many times.
        let is_affordable = |setup: &Setup| {
            setup.prefix.as_ref().is_none_or(|it| it.length as u64 * COST_OF_RUN < CLIENTS / 4)
        };
        for setup in starts.filter(is_affordable).take_while(|_| may_go_on()) {
            let start = Runner::new(machine, &setup, &mut ());
            onward::search(&start, &mut walker, &mut levels, CLIENTS_FROM_ONE_STATE, &mut self.harvest);
            if self.harvest.wrong.is_some() {
                return;
            }
        }
    }
}

/// `run`, unless an edit has made a call of its prefix go wrong or wait. Then it is the run up to that call.
pub fn as_far_as_it_goes(machine: &Machine<'_>, run: Run) -> Run {
    let Some(Prefix { pattern, length }) = run.setup.prefix.clone() else { return run };
    let Ok(mut both) = Lockstep::new(machine, &run.setup, &mut ()) else { return run };
    match (0..length).find(|&index| both.call(&pattern.call(index), &mut ()).is_err()) {
        Some(index) => long_run::ending_in(machine, &run.setup, &pattern, index, pattern.call(index)),
        None => run,
    }
}
