//! Seeded random runs, of longer clients than can be searched in full.

use super::constants::notable;
use super::{Menu, Palette, Runner};
use crate::machine::{Call, Machine, Probe, Setup};
use fastrand::Rng;
use vislin_history::OpId;

const MAX_SIZE: usize = 4;
const VALUES: usize = 4;
const MAX_OPERATIONS: usize = 12;
/// A run ends here even if its threads still spin or wait.
const MAX_TURNS: usize = 600;

pub struct Walker<'a> {
    menu: Menu<'a>,
    rng: Rng,
    /// Those with small arguments come first.
    objects: Vec<Start>,
    small_objects: usize,
    notable: Vec<i128>,
}

/// One way to construct the object, and, once that has been done, the calls of each method on it.
struct Start {
    setup: Setup,
    calls: Option<Vec<Vec<Call>>>,
}

/// How one run picks its calls.
struct Taste {
    object: usize,
    /// For each method.
    weights: Vec<u32>,
    palette: Option<Palette>,
}

impl<'a> Walker<'a> {
    pub fn new(machine: &'a Machine<'a>, seed: u64) -> Self {
        let (menu, notable) = (Menu { machine, size: MAX_SIZE, values: VALUES }, notable(machine.program));
        let mut setups = menu.setups();
        let small_objects = setups.len();
        for setup in menu.setups_from(&Palette::of(notable.iter().copied())) {
            if !setups.contains(&setup) {
                setups.push(setup);
            }
        }
        let objects = setups.into_iter().map(|setup| Start { setup, calls: None }).collect();
        Self { menu, rng: Rng::with_seed(seed), objects, small_objects, notable }
    }

    /// A run on two to four threads. None if no arguments were found that the constructor accepts.
    pub fn walk(&mut self, probe: &mut impl Probe) -> Option<Runner<'a>> {
        let threads = [2, 2, 3, 3, 3, 4][self.rng.usize(..6)];
        let operations = self.rng.usize(threads..=MAX_OPERATIONS);
        self.walk_with(threads, operations, probe)
    }

    /// Threads get very different weights, drawn anew from time to time, so that one often stalls
    /// in the middle of a call while the others finish several.
    pub fn walk_with(
        &mut self,
        threads: usize,
        operations: usize,
        probe: &mut impl Probe,
    ) -> Option<Runner<'a>> {
        let taste = self.taste()?;
        let mut runner = Runner::new(self.menu.machine, &self.objects[taste.object].setup, probe);
        let mut running: Vec<Option<OpId>> = vec![None; threads];
        let mut weights = vec![1; threads];
        let patience = [2, 4, 8, 16][self.rng.usize(..4)];
        let mut calls_left = operations;
        for turn in 0..MAX_TURNS {
            if runner.stop.is_some() || calls_left == 0 && runner.pending.is_empty() {
                break;
            }
            if turn == 0 || self.rng.u32(..patience) == 0 {
                weights.fill_with(|| 1 << (4 * self.rng.u32(..4)));
            }
            let has_work = |thread: usize| calls_left > 0 || running[thread].is_some();
            let weight = |thread: usize| if has_work(thread) { weights[thread] } else { 0 };
            let Some(thread) = pick(&mut self.rng, threads, weight) else { break };
            let choices = self.rng.u8(..);
            if let Some(op) = running[thread] {
                runner.resume(op, choices, probe);
            } else if let Some(call) = self.call(&taste, &runner) {
                running[thread] = runner.begin(&call, choices, probe);
                calls_left -= usize::from(running[thread].is_some());
            } else {
                calls_left = 0;
            }
            running[thread].take_if(|op| !runner.pending.contains(op));
        }
        Some(runner)
    }

    fn taste(&mut self) -> Option<Taste> {
        let rng = &mut self.rng;
        let is_odd = rng.u8(..4) == 0;
        let objects = if is_odd && rng.u8(..4) == 0 { self.objects.len() } else { self.small_objects };
        // The larger of two, since little can happen in an empty object.
        let object = rng.choice(0..objects)?.max(rng.usize(..objects) * usize::from(rng.bool()));
        let weights = self.menu.machine.program.methods.iter().map(|_| 1 << rng.u32(..3)).collect();
        let palette = match rng.u8(..4) {
            _ if is_odd => {
                Some(Palette::of((0..3).filter_map(|_| rng.choice(&self.notable).copied()).chain([1])))
            }
            0 => Some(Palette::small(2)),
            _ => None,
        };
        Some(Taste { object, weights, palette })
    }

    /// None if no method can be called.
    fn call(&mut self, taste: &Taste, runner: &Runner<'_>) -> Option<Call> {
        let (rng, program) = (&mut self.rng, self.menu.machine.program);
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

/// An index below `count`, by weight.
fn pick(rng: &mut Rng, count: usize, weight: impl Fn(usize) -> u32) -> Option<usize> {
    let mut left = rng.choice(0..(0..count).map(&weight).sum::<u32>())?;
    (0..count).find(|&index| left.checked_sub(weight(index)).map(|rest| left = rest).is_none())
}
