//! Seeded random runs, of longer clients than can be searched in full.

use super::constants::notable;
use super::extremes::Extremes;
use super::{Menu, Palette, Run, Runner};
use crate::machine::{Call, Machine, Probe, Setup, World};
use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::ops::Range;
use vislin_history::OpId;
use vislin_model::{MethodId, Owner, PointId};

const MAX_SIZE: usize = 4;
const VALUES: usize = 4;
const MAX_OPERATIONS: usize = 12;
/// A run ends here even if its threads still spin or wait.
const MAX_TURNS: usize = 600;
/// The most turns for which a bookmarked thread is held back.
const MAX_STALL: usize = 48;
const NO_THREADS: Range<usize> = 0..0;
/// The most calls that a crowded run holds back.
const MAX_CROWD: usize = 4;

pub struct Walker<'a> {
    menu: Menu<'a>,
    rng: Rng,
    objects: Vec<Start>,
    /// For each constructor that has any, where its objects are.
    groups: Vec<Group>,
    notable: Vec<i128>,
    extremes: Extremes<'a>,
    bookmarks: BTreeMap<PointId, Bookmark<'a>>,
}

/// The objects of one constructor. Those with small arguments come first.
struct Group {
    first: usize,
    small: usize,
    all: usize,
}

/// A run in progress.
#[derive(Clone)]
struct Walk<'a> {
    taste: Taste,
    runner: Runner<'a>,
    /// For each thread.
    running: Vec<Option<OpId>>,
}

/// A run in which `thread` has just come to some point. Half of all runs go on from a bookmark, so
/// that a point that only a narrow race leads to gets as much attention as any other.
struct Bookmark<'a> {
    walk: Walk<'a>,
    thread: usize,
    is_used: bool,
}

/// One way to construct the object, and, once that has been done, the calls of each method on it.
struct Start {
    setup: Setup,
    calls: Option<Vec<Vec<Call>>>,
}

/// How one run picks its calls.
#[derive(Clone)]
struct Taste {
    object: usize,
    /// For each method.
    weights: Vec<u32>,
    palette: Option<Palette>,
    /// If set, calls are made of these and of small integers, and not from the menu.
    extremes: Option<Vec<i128>>,
}

impl<'a> Walker<'a> {
    pub fn new(machine: &'a Machine<'a>, seed: u64) -> Self {
        let (menu, notable) = (Menu { machine, size: MAX_SIZE, values: VALUES }, notable(machine.program));
        let (mut objects, mut groups) = (Vec::new(), Vec::new());
        for constructor in menu.constructors() {
            let mut setups = menu.setups_from(constructor, &menu.sizes());
            let small = setups.len();
            for setup in menu.setups_from(constructor, &Palette::of(notable.iter().copied())) {
                if !setups.contains(&setup) {
                    setups.push(setup);
                }
            }
            groups.extend((small > 0).then_some(Group { first: objects.len(), small, all: setups.len() }));
            objects.extend(setups.into_iter().map(|setup| Start { setup, calls: None }));
        }
        let extremes = Extremes::new(machine, &notable);
        Self {
            menu,
            extremes,
            rng: Rng::with_seed(seed),
            objects,
            groups,
            notable,
            bookmarks: BTreeMap::new(),
        }
    }

    /// A run on two to four threads. None if no arguments were found that a constructor accepts.
    pub fn walk(&mut self, probe: &mut impl Probe) -> Option<Runner<'a>> {
        if self.rng.bool()
            && let Some(bookmark) = self.rng.choice(self.bookmarks.values_mut())
        {
            bookmark.is_used = true;
            let (walk, stalled) = (bookmark.walk.clone(), bookmark.thread);
            let operations = self.rng.usize(..=MAX_OPERATIONS - walk.runner.run.calls.len());
            return Some(self.finish(walk, operations, stalled..stalled + 1, probe));
        }
        let threads = [2, 2, 3, 3, 3, 4][self.rng.usize(..6)];
        let operations = self.rng.usize(threads..=MAX_OPERATIONS);
        self.walk_with(threads, operations, probe)
    }

    /// Holds back all the calls of a bookmark, while new threads come upon what those have left half done.
    /// That leads to a rare point with many arguments, and from many states.
    pub fn walk_in_crowd(&mut self, probe: &mut impl Probe) -> Option<Runner<'a>> {
        let mut walk = self.rng.choice(self.bookmarks.values_mut()).map(|bookmark| {
            bookmark.is_used = true;
            bookmark.walk.clone()
        })?;
        walk.running.retain(Option::is_some);
        let waiting = walk.running.len();
        walk.running.resize(waiting + if waiting > MAX_CROWD { 0 } else { self.rng.usize(1..=2) }, None);
        walk.taste = self.taste_for(walk.taste.object, false);
        let operations = self.rng.usize(1..=4);
        Some(self.finish(walk, operations, 0..waiting, probe))
    }

    pub fn walk_with(
        &mut self,
        threads: usize,
        operations: usize,
        probe: &mut impl Probe,
    ) -> Option<Runner<'a>> {
        let taste = self.taste()?;
        let runner = Runner::new(self.menu.machine, &self.objects[taste.object].setup, probe);
        Some(self.finish(Walk { taste, runner, running: vec![None; threads] }, operations, NO_THREADS, probe))
    }

    pub fn machine(&self) -> &'a Machine<'a> {
        self.menu.machine
    }

    /// Goes on from `start`: its pending calls race with a few new ones. In some runs, one method is
    /// then called over and over, which brings out what the race has lost or left behind.
    pub fn walk_on(&mut self, start: &Runner<'a>) -> Runner<'a> {
        let setup = Setup { prefix: None, ..start.run.setup.clone() };
        let object = self.objects.iter().position(|it| it.setup == setup).unwrap_or_else(|| {
            self.objects.push(Start { setup, calls: None });
            self.objects.len() - 1
        });
        let mut taste = self.taste_for(object, false);
        if let Some(prefix) = start.run.setup.prefix.as_ref().filter(|_| self.rng.bool()) {
            taste.palette = Some(Palette::of(prefix.latest_integers().chain([1])));
        }
        let mut running: Vec<_> = start.pending.iter().copied().map(Some).collect();
        running.resize(running.len().max(self.rng.usize(2..=3)), None);
        let room = |runner: &Runner<'_>| Run::MAX_CALLS - runner.run.calls.len();
        let calls = self.rng.usize(2..=5).min(room(start));
        let runner = self.finish(
            Walk { taste: taste.clone(), runner: start.clone(), running },
            calls,
            NO_THREADS,
            &mut (),
        );

        let most = [0, 0, 2, 2, 2, 4, 4, Run::MAX_CALLS][self.rng.usize(..8)];
        let (calls, repeated) = (most.min(room(&runner)), self.rng.choice(0..taste.weights.len()));
        taste.weights = (0..taste.weights.len()).map(|method| u32::from(Some(method) == repeated)).collect();
        self.finish(Walk { taste, runner, running: vec![None] }, calls, NO_THREADS, &mut ())
    }

    /// A run with extreme arguments. Most are short and on one thread, which is all that an overflow needs.
    pub fn walk_to_extremes(&mut self) -> Option<Runner<'a>> {
        let (taste, ints) = (self.taste()?, self.extremes.pick(&mut self.rng));
        let mut setup = self.objects[taste.object].setup.clone();
        let owner = Owner::Constructor(setup.constructor);
        let world = World { platform: setup.platform, ..World::default() };
        setup.args = self.extremes.arguments(owner, &ints, &world, &mut self.rng).unwrap_or(setup.args);
        let (threads, operations) = match self.rng.u8(..32) {
            0 => (1, Run::MAX_CALLS),
            1..20 => (1, self.rng.usize(2..=6)),
            _ => (self.rng.usize(2..=3), self.rng.usize(2..=6)),
        };
        let walk = Walk {
            taste: Taste { extremes: Some(ints), ..taste },
            runner: Runner::new(self.menu.machine, &setup, &mut ()),
            running: vec![None; threads],
        };
        let runner = self.finish(walk, operations, NO_THREADS, &mut ());
        self.extremes.learn(&runner);
        Some(runner)
    }

    /// Threads get very different weights, drawn anew from time to time, so that one often stalls
    /// in the middle of a call while the others finish several.
    fn finish(
        &mut self,
        mut walk: Walk<'a>,
        mut calls_left: usize,
        stalled: Range<usize>,
        probe: &mut impl Probe,
    ) -> Runner<'a> {
        let mut weights = vec![1; walk.running.len()];
        let patience = [2, 4, 8, 16][self.rng.usize(..4)];
        let stall = self.rng.usize(..MAX_STALL);
        let mut rut = Rut::default();
        for turn in 0..MAX_TURNS {
            let Walk { taste, runner, running } = &mut walk;
            if runner.stop.is_some() || rut.is_stuck(runner) {
                break;
            }
            if turn == 0 || self.rng.u32(..patience) == 0 {
                weights.fill_with(|| 16 << (4 * self.rng.u32(..4)));
            }
            let weight = |thread: usize| match running[thread] {
                None if calls_left == 0 => 0,
                _ if stalled.contains(&thread) && turn < stall => 1,
                _ => weights[thread],
            };
            let Some(thread) = pick(&mut self.rng, running.len(), weight) else { break };
            let choices = self.rng.u32(..);
            if let Some(op) = running[thread] {
                runner.resume(op, choices, probe);
            } else if let Some(call) = self.call(taste, runner) {
                running[thread] = runner.begin(&call, choices, probe);
                calls_left -= usize::from(running[thread].is_some());
            } else {
                calls_left = 0;
            }
            running[thread].take_if(|op| !runner.pending.contains(op));
            self.remember(&walk, thread);
        }
        walk.runner
    }

    /// Bookmarks the point at which `thread` waits, if that point needs a fresh one.
    fn remember(&mut self, walk: &Walk<'a>, thread: usize) {
        let Runner { run, pending, world, stop: None, .. } = &walk.runner else { return };
        let Some(slot) = pending.iter().position(|&op| Some(op) == walk.running[thread]) else { return };
        let point = world.frames[slot].point;
        let has_room = run.calls.len() + 3 <= MAX_OPERATIONS && run.turns.len() < MAX_TURNS;
        if has_room && self.bookmarks.get(&point).is_none_or(|old| old.is_used && self.rng.u8(..4) == 0) {
            self.bookmarks.insert(point, Bookmark { walk: walk.clone(), thread, is_used: false });
        }
    }

    fn taste(&mut self) -> Option<Taste> {
        let rng = &mut self.rng;
        let group = match &self.groups[..] {
            [only] => only,
            groups => rng.choice(groups)?,
        };
        let is_odd = rng.u8(..4) == 0;
        let objects = if is_odd && rng.u8(..4) == 0 { group.all } else { group.small };
        // The larger of two, since little can happen in an empty object.
        let object =
            group.first + rng.choice(0..objects)?.max(rng.usize(..objects) * usize::from(rng.bool()));
        Some(self.taste_for(object, is_odd))
    }

    /// An odd taste takes its arguments from near the program's constants.
    fn taste_for(&mut self, object: usize, is_odd: bool) -> Taste {
        let rng = &mut self.rng;
        let weights = self.menu.machine.program.methods.iter().map(|_| 1 << rng.u32(..3)).collect();
        let palette = match rng.u8(..4) {
            _ if is_odd => {
                Some(Palette::of((0..3).filter_map(|_| rng.choice(&self.notable).copied()).chain([1])))
            }
            0 => Some(Palette::small(2)),
            _ => None,
        };
        Taste { object, weights, palette, extremes: None }
    }

    /// None if no method can be called.
    fn call(&mut self, taste: &Taste, runner: &Runner<'_>) -> Option<Call> {
        let (rng, program) = (&mut self.rng, self.menu.machine.program);
        if let Some(ints) = &taste.extremes {
            let method = MethodId(pick(rng, taste.weights.len(), |method| taste.weights[method])?);
            return match self.extremes.arguments(Owner::Method(method), ints, &runner.world, rng) {
                Some(args) => Some(Call { method, args }),
                None => rng.choice(self.menu.calls(&runner.world).concat()),
            };
        }
        let calls = self.objects[taste.object].calls.get_or_insert_with(|| self.menu.calls(&runner.world));
        let weight = |method: usize| if calls[method].is_empty() { 0 } else { taste.weights[method] };
        let method = pick(rng, calls.len(), weight)?;
        let plain = rng.choice(&calls[method])?;
        let drawn = taste.palette.as_ref().and_then(|palette| {
            let function = &program.methods[method].function;
            let args =
                function.params.iter().map(|param| rng.choice(palette.values(&function.locals[param.0].ty)));
            Some(Call { method: plain.method, args: args.collect::<Option<_>>()? })
        });
        Some(drawn.filter(|call| runner.admits(call)).unwrap_or_else(|| plain.clone()))
    }
}

/// Notices that every thread spins or waits, so that such a run does not use up the budget.
#[derive(Default)]
struct Rut {
    /// How many calls had begun, and how many were pending, when either last changed.
    progress: (usize, usize),
    turns: usize,
    worlds: FxHashSet<u64>,
}

impl Rut {
    /// Calls are short as a rule, so worlds are compared only after this many turns with no call or return.
    const QUIET: usize = 16;
    const REPEATS: usize = 40;

    fn is_stuck(&mut self, runner: &Runner<'_>) -> bool {
        let progress = (runner.run.calls.len(), runner.pending.len());
        if progress != self.progress {
            *self = Self { progress, ..Self::default() };
        }
        self.turns += 1;
        if self.turns > Self::QUIET {
            self.worlds.insert(FxBuildHasher.hash_one(&runner.world));
        }
        self.turns > Self::QUIET + self.worlds.len() + Self::REPEATS
    }
}

/// An index below `count`, by weight.
fn pick(rng: &mut Rng, count: usize, weight: impl Fn(usize) -> u32) -> Option<usize> {
    let mut left = rng.choice(0..(0..count).map(&weight).sum::<u32>())?;
    (0..count).find(|&index| left.checked_sub(weight(index)).map(|rest| left = rest).is_none())
}
