//! Visits every state of every client, by number of operations.
//!
//! A state is a world and a history. The client is made up along the way: a call may begin whenever
//! few enough are pending. So clients share their prefixes, and threads need no names.

use super::bounds::{Bounds, Deadline, Limit};
use super::histories::{Action, Histories, HistoryId};
use super::levels::{Levels, Verdict};
use super::worlds::{Edge, End, Who, WorldId, Worlds};
use crate::client::{Run, Runner, Turn};
use crate::machine::{Machine, Mode, Setup, Start, Stop};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// A loop that counts its turns has endless states, so runs are given up after this many moves.
const MAX_MOVES: u16 = 256;

#[derive(Clone, Copy)]
struct State {
    world: WorldId,
    history: HistoryId,
    /// An index into `objects`.
    object: u32,
    /// The most threads that there were at once.
    threads: u8,
    moves: u16,
    /// The state before, who moved, and with which choices.
    origin: Option<(u32, Who, u32)>,
}

/// Why a layer was left unfinished.
pub enum Interruption {
    /// This run fails, or has a history that no level explains.
    Found(Run),
    Limit(Limit),
    /// It used up the work that it was allowed.
    Tired,
}

pub struct Exhaustive<'a> {
    machine: &'a Machine<'a>,
    bounds: &'a Bounds,
    worlds: Worlds<'a>,
    histories: Histories,
    /// Each way to construct the object, with the calls on it.
    objects: Vec<(Setup, Vec<u32>)>,
    states: Vec<State>,
    visited: FxHashSet<(WorldId, HistoryId, bool)>,
    /// The states whose clients have `operations` operations.
    layer: Range<usize>,
    /// Clients with up to this many have been searched in full.
    pub operations: usize,
    /// The first run that was explained only by lowering a level.
    pub too_strong: Option<Run>,
    gave_up: bool,
    edges_followed: u64,
}

/// When to stop.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub deadline: Deadline,
    /// Compared with [`Exhaustive::work`].
    pub work: u64,
}

impl<'a> Exhaustive<'a> {
    pub fn new(machine: &'a Machine<'a>, bounds: &'a Bounds) -> Self {
        Self {
            machine,
            bounds,
            worlds: Worlds::new(machine),
            histories: Histories::default(),
            objects: Vec::new(),
            states: Vec::new(),
            visited: FxHashSet::default(),
            layer: 0..0,
            operations: 0,
            too_strong: None,
            gave_up: false,
            edges_followed: 0,
        }
    }

    pub fn states(&self) -> usize {
        self.states.len()
    }

    pub fn gave_up(&self) -> bool {
        self.gave_up || self.worlds.gave_up || self.histories.gave_up
    }

    /// Roughly in statements run.
    pub fn work(&self) -> u64 {
        self.machine.fuel.spent() + 4 * self.edges_followed
    }

    /// Searches all clients with up to `operations` operations. It cannot go on after an interruption.
    pub fn deepen(
        &mut self,
        operations: usize,
        levels: &mut Levels<'_>,
        allowance: Allowance,
    ) -> Result<(), Interruption> {
        if self.objects.is_empty() {
            self.construct(allowance)?;
        }
        while self.operations < operations {
            self.search_layer(levels, allowance)?;
            self.operations += 1;
        }
        Ok(())
    }

    fn construct(&mut self, allowance: Allowance) -> Result<(), Interruption> {
        let menu = self.bounds.menu(self.machine);
        for setup in menu.setups() {
            self.check(allowance)?;
            match self.machine.construct(&setup, &mut ()) {
                Ok((world, start)) => {
                    let calls = menu
                        .calls(&world)
                        .concat()
                        .iter()
                        .map(|call| self.worlds.calls.intern(call))
                        .collect();
                    let (world, history) = (self.worlds.intern(world), self.histories.start(start));
                    let object = self.objects.len() as u32;
                    self.objects.push((setup, calls));
                    self.visit(State { world, history, object, threads: 0, moves: 0, origin: None });
                }
                Err(Stop::Failed(_)) => return Err(Interruption::Found(Run { setup, ..Run::default() })),
                Err(stop) => self.gave_up |= matches!(stop, Stop::GaveUp),
            }
        }
        self.layer = 0..self.states.len();
        Ok(())
    }

    /// Begins one more call in each state of the last layer, and follows the pending calls from there.
    fn search_layer(&mut self, levels: &mut Levels<'_>, allowance: Allowance) -> Result<(), Interruption> {
        let threads = |state: &State| usize::from(state.threads).max(self.worlds.pending(state.world) + 1);
        let mut parents: Vec<usize> = self.layer.clone().collect();
        parents
            .retain(|&parent| threads(&self.states[parent]) <= self.bounds.threads_for(self.operations + 1));
        parents.sort_by_key(|&parent| (threads(&self.states[parent]), self.states[parent].object));

        let first = self.states.len();
        let mut next = first;
        for parent in parents {
            let State { world, object, .. } = self.states[parent];
            let edges = self.worlds.beginnings(world, &self.objects[object as usize].1);
            self.follow(parent, &edges, levels, allowance)?;
            while let Some(state) = self.states.get(next) {
                let edges = self.worlds.resumptions(state.world);
                self.follow(next, &edges, levels, allowance)?;
                next += 1;
            }
        }
        self.layer = first..next;
        Ok(())
    }

    fn follow(
        &mut self,
        from: usize,
        edges: &[Edge],
        levels: &mut Levels<'_>,
        allowance: Allowance,
    ) -> Result<(), Interruption> {
        self.check(allowance)?;
        let before = self.states[from];
        if before.moves >= MAX_MOVES {
            self.gave_up = true;
            return Ok(());
        }
        for &Edge { mover, choices, end } in edges {
            self.edges_followed += 1;
            let start = (self.machine.is_weak && matches!(mover, Who::New(_))).then(|| Start::of(choices));
            let threads = match (mover, start) {
                (Who::New(_), None | Some(Start::AfterAll)) => self.worlds.pending(before.world) + 1,
                (_, Some(Start::Apart)) => self.worlds.threads(before.world) + 1,
                _ => 0,
            };
            if threads > self.bounds.threads_for(self.operations + 1) {
                continue;
            }
            let (threads, origin) = (before.threads.max(threads as u8), Some((from as u32, mover, choices)));
            let mut state = State { threads, origin, moves: before.moves + 1, ..before };
            let End::Moved { world, result } = end else {
                // Only a whole run can tell whether the specification overflows on it too.
                let run = self.run_to(state);
                if Runner::follow(self.machine, &run, &mut (), |_| false).failure().is_none() {
                    continue;
                }
                return Err(Interruption::Found(run));
            };
            state.world = world;
            if self.machine.mode == Mode::Code {
                let verdict;
                (state.history, verdict) = self.histories.extend(
                    before.history,
                    Action { mover, start, result },
                    &self.worlds,
                    levels,
                );
                match verdict {
                    Verdict::Wrong => return Err(Interruption::Found(self.run_to(state))),
                    Verdict::Lowered(_) if self.too_strong.is_none() => {
                        self.too_strong = Some(self.run_to(state))
                    }
                    _ => {}
                }
            }
            self.visit(state);
        }
        Ok(())
    }

    fn visit(&mut self, state: State) {
        // A state with a thread too many leads to no longer client, so it must not hide one that does.
        let is_too_wide = usize::from(state.threads) > self.bounds.threads;
        if self.visited.insert((state.world, state.history, is_too_wide)) {
            self.states.push(state);
        }
    }

    fn check(&self, allowance: Allowance) -> Result<(), Interruption> {
        // Vectors and tables are half full at worst.
        let states = 2 * self.states.len() * (size_of::<State>() + size_of::<(WorldId, HistoryId, bool)>());
        if states + self.worlds.bytes + self.histories.bytes() > self.bounds.memory {
            Err(Interruption::Limit(Limit::Memory))
        } else if allowance.deadline.has_passed() {
            Err(Interruption::Limit(Limit::Time))
        } else if self.work() > allowance.work {
            Err(Interruption::Tired)
        } else {
            Ok(())
        }
    }

    fn run_to(&self, last: State) -> Run {
        let before = |state: &State| state.origin.map(|(parent, ..)| self.states[parent as usize]);
        let path: Vec<State> = std::iter::successors(Some(last), before).collect();
        let mut run = Run { setup: self.objects[last.object as usize].0.clone(), ..Run::default() };
        let mut pending = Vec::new();
        for state in path.iter().rev() {
            let Some((_, mover, choices)) = state.origin else { continue };
            let slot = match mover {
                Who::Pending(slot) => slot.into(),
                Who::New(call) => {
                    pending.push(run.calls.len());
                    run.calls.push(self.worlds.calls[call].clone());
                    pending.len() - 1
                }
            };
            run.turns.push(Turn { op: pending[slot], choices });
            if self.worlds.pending(state.world) < pending.len() {
                pending.remove(slot);
            }
        }
        run
    }
}
