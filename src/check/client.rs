//! Small programs that use the object: how they are made, and made smaller.

use super::subject::CallId;
use fastrand::Rng;

pub(super) const MAX_THREADS: usize = 4;
pub(super) const MAX_STEPS: usize = 12;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Client {
    pub constructor: usize,
    /// Sorted by lane. Threads are numbered from 0, and none is empty.
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub lane: Lane,
    pub call: CallId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Lane {
    /// Before the threads start.
    Before,
    Thread(usize),
    /// When they have all ended.
    After,
}

/// A set of indices into [`Client::steps`], as bits, so that it fits an atomic.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Steps(pub u16);

impl Steps {
    pub const NONE: Self = Self(0);

    pub fn with(self, step: usize) -> Self {
        Self(self.0 | 1 << step)
    }

    pub fn contains(self, step: usize) -> bool {
        self.0 >> step & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..MAX_STEPS).filter(move |&step| self.contains(step))
    }
}

impl Client {
    fn new(constructor: usize, mut steps: Vec<Step>) -> Self {
        steps.sort_by_key(|step| step.lane);
        let mut threads: Vec<Lane> = Vec::new();
        for step in steps.iter_mut().filter(|step| matches!(step.lane, Lane::Thread(_))) {
            if threads.last() != Some(&step.lane) {
                threads.push(step.lane);
            }
            step.lane = Lane::Thread(threads.len() - 1);
        }
        Self { constructor, steps }
    }

    /// Deals out `calls`: one to each thread, and most of the rest to threads too.
    pub fn deal(constructor: usize, calls: &[CallId], threads: usize, rng: &mut Rng) -> Self {
        let mut lane = |index| match rng.u8(..10) {
            _ if index < threads => Lane::Thread(index),
            0..3 => Lane::Before,
            3 => Lane::After,
            _ => Lane::Thread(usize::from(rng.u8(..threads as u8))),
        };
        let steps = calls.iter().enumerate().map(|(index, &call)| Step { lane: lane(index), call });
        let mut steps: Vec<Step> = steps.collect();
        rng.shuffle(&mut steps);
        Self::new(constructor, steps)
    }

    /// After the calls `before`, one thread makes `call` and another makes those `during` it.
    pub fn duel(constructor: usize, before: &[CallId], call: CallId, during: &[CallId]) -> Self {
        let lanes = [(Lane::Before, before), (Lane::Thread(0), &[call][..]), (Lane::Thread(1), during)];
        let steps =
            lanes.into_iter().flat_map(|(lane, calls)| calls.iter().map(move |&call| Step { lane, call }));
        Self::new(constructor, steps.collect())
    }

    /// The thread that makes one call, if the only other makes several.
    pub fn lone_caller(&self) -> Option<usize> {
        let calls = |thread| self.lane(Lane::Thread(thread)).count();
        (0..2).find(|&thread| self.threads() == 2 && calls(thread) == 1 && calls(1 - thread) > 1)
    }

    pub fn threads(&self) -> usize {
        (0..MAX_THREADS).filter(|&thread| self.lane(Lane::Thread(thread)).next().is_some()).count()
    }

    pub fn lane(&self, lane: Lane) -> impl Iterator<Item = usize> + '_ {
        (0..self.steps.len()).filter(move |&step| self.steps[step].lane == lane)
    }

    /// The steps that return before `step` begins in every run.
    pub fn predecessors(&self, step: usize) -> Steps {
        let lane = self.steps[step].lane;
        let precedes = |&earlier: &usize| {
            lane == Lane::After || [lane, Lane::Before].contains(&self.steps[earlier].lane)
        };
        (0..step).filter(precedes).fold(Steps::NONE, Steps::with)
    }

    /// The clients that lack one step, then those that take one out of the race or join two threads.
    pub fn simpler(&self) -> Vec<Self> {
        let changed = |change: &dyn Fn(&mut Vec<Step>)| {
            let mut steps = self.steps.clone();
            change(&mut steps);
            Self::new(self.constructor, steps)
        };
        let mut simpler: Vec<Self> =
            (0..self.steps.len()).map(|step| changed(&|steps| _ = steps.remove(step))).collect();
        for thread in (0..self.threads()).map(Lane::Thread) {
            let ends = [(self.lane(thread).next(), Lane::Before), (self.lane(thread).last(), Lane::After)];
            for (step, lane) in ends {
                simpler.extend(step.map(|step| changed(&|steps| steps[step].lane = lane)));
            }
            for other in (0..self.threads()).map(Lane::Thread).filter(|&other| other != thread) {
                let (moved, mut steps): (Vec<_>, Vec<_>) = self.steps.iter().partition(|it| it.lane == other);
                steps.extend(moved.into_iter().map(|step: Step| Step { lane: thread, ..step }));
                simpler.push(Self::new(self.constructor, steps));
            }
        }
        simpler
    }
}
