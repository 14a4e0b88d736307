//! Runs a client on threads, and records what they saw.

mod baton;
mod cores;
mod pacing;
mod panics;
mod stall;
mod watch;

pub use pacing::pause;
pub(super) use panics::catch;
pub(super) use watch::{Watch, watched};

use super::client::{Client, Lane, MAX_THREADS, Steps};
use super::record::{Ending, Event, Record, Value};
use super::report::{FailureKind, Fault};
use super::subject::Subject;
use super::timeline::Script;
use baton::Baton;
use crossbeam_utils::CachePadded;
use fastrand::Rng;
use pacing::{Jitter, Pacer, Role, StartLine};
use panics::Panic;
use std::sync::Arc;
use std::sync::atomic::AtomicU16;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::thread;

/// Many runs of one client, each on a new object, by one set of threads.
pub(super) struct Batch<'a, O, S> {
    pub subject: &'a Subject<O, S>,
    pub client: &'a Client,
    pub watch: &'a Watch,
    pub schedule: Schedule,
}

/// What decides the order in which the threads move.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Schedule {
    /// The seed, at each pause.
    Controlled,
    /// The hardware, with the threads side by side.
    Race,
    /// The system, as the second of two threads interrupts the `quarry` on its core.
    Ambush { quarry: usize },
}

/// What the threads of one run share.
struct Arena<O> {
    object: O,
    start: StartLine,
    /// The steps that each thread has finished. A thread reads the others' before each call.
    ///
    /// A shared clock would put a fence between any two calls, and so hide the races that it is
    /// there to time. A release store and an acquire load order only calls that really were ordered.
    finished: [CachePadded<AtomicU16>; MAX_THREADS],
}

/// One call that a thread made.
struct Performed {
    run: usize,
    step: usize,
    predecessors: Steps,
    result: Result<Value, Panic>,
}

impl<O: Sync, S> Batch<'_, O, S> {
    pub fn run(&self, runs: usize, rng: Rng) -> Result<Vec<Record>, Fault> {
        let script = Script::new(self.subject, self.client);
        self.watch.begin_batch(script.clone());
        let construct = &self.subject.constructors[self.client.constructor].object;
        let mut arenas = Vec::with_capacity(runs);
        for _ in 0..runs {
            let object = self.watch.alone("the constructor", construct)?;
            arenas.push(Arena { object, start: StartLine::default(), finished: Default::default() });
        }

        let mut log = self.perform(Lane::Before, &arenas, |_| {});
        if first_panic(&log).is_none() {
            log.extend(self.race(&arenas, rng));
        }
        if first_panic(&log).is_none() {
            log.extend(self.perform(Lane::After, &arenas, |_| {}));
        }

        let panic = first_panic(&log).map(|(call, panic)| (call.run, call.step, panic.to_string()));
        let records = self.records(runs, log);
        if let Some((run, step, panic)) = panic {
            // An object that panicked may be in no state to be dropped.
            std::mem::forget(arenas);
            let text = format!("`{}` {panic}\n\n{}", script.calls[step], script.draw(&records[run]));
            return Err(Fault { kind: FailureKind::Panic, text });
        }
        let mut dropped = Ok(());
        for arena in arenas {
            dropped = dropped.and(self.watch.alone("dropping the object", || drop(arena)));
        }
        dropped.map(|()| records)
    }

    fn race(&self, arenas: &[Arena<O>], mut rng: Rng) -> Vec<Performed> {
        let threads = self.client.threads();
        let abandoned = self.watch.abandoned();
        let baton = (self.schedule == Schedule::Controlled)
            .then(|| Arc::new(Baton::new(threads, arenas.len(), rng.fork(), abandoned)));
        let first_core = usize::from(rng.u8(..));
        thread::scope(|scope| {
            let workers = (0..threads).map(|thread| {
                let role = match self.schedule {
                    Schedule::Ambush { quarry } if quarry == thread => Role::Quarry,
                    Schedule::Ambush { .. } => Role::Ambusher,
                    Schedule::Controlled | Schedule::Race => Role::Racer,
                };
                let pacer = match &baton {
                    Some(baton) => Pacer::Controlled { baton: baton.clone(), thread },
                    None => Pacer::Free(Jitter::new(
                        rng.fork(),
                        role,
                        threads,
                        arenas.len(),
                        self.watch.abandoned(),
                    )),
                };
                let perform = move || self.perform(Lane::Thread(thread), arenas, pacing::begin_run);
                scope.spawn(move || {
                    match self.schedule {
                        Schedule::Controlled => {}
                        Schedule::Race => cores::move_to(first_core + thread, false),
                        Schedule::Ambush { .. } => cores::move_to(first_core, true),
                    }
                    pacer.drive(perform)
                })
            });
            let workers: Vec<_> = workers.collect();
            if let Some(baton) = &baton {
                baton.supervise();
            }
            workers.into_iter().flat_map(|worker| worker.join().expect("calls are caught")).collect()
        })
    }

    /// Makes the calls of one lane, in each arena in turn.
    fn perform(&self, lane: Lane, arenas: &[Arena<O>], begin_run: fn(&StartLine)) -> Vec<Performed> {
        let steps: Vec<_> =
            self.client.lane(lane).map(|step| (step, self.client.predecessors(step))).collect();
        let (own, threads) = match lane {
            Lane::Thread(thread) => (Some(thread), self.client.threads()),
            Lane::Before | Lane::After => (None, 0),
        };
        let mut log = Vec::with_capacity(arenas.len() * steps.len());
        for (run, arena) in arenas.iter().enumerate() {
            begin_run(&arena.start);
            for &(step, certain) in &steps {
                pacing::before_call();
                let seen =
                    arena.finished[..threads].iter().fold(certain.0, |seen, it| seen | it.load(Acquire));
                let call = &self.subject.calls[self.client.steps[step].call].on_object;
                let result = self.watch.in_call(own, run, step, || call(&arena.object));
                let panicked = result.is_err();
                if let (Some(thread), false) = (own, panicked) {
                    arena.finished[thread].store(Steps(seen).with(step).0, Release);
                }
                log.push(Performed { run, step, predecessors: Steps(seen), result });
                if panicked {
                    break;
                }
            }
        }
        log
    }

    fn records(&self, runs: usize, log: Vec<Performed>) -> Vec<Record> {
        let mut records = vec![Record(vec![None; self.client.steps.len()]); runs];
        for Performed { run, step, predecessors, result } in log {
            let ending = result.map_or(Ending::Panicked, Ending::Returned);
            records[run].0[step] = Some(Event { predecessors, ending });
        }
        records
    }
}

/// Later panics in the same run may only be its echoes, as from a poisoned lock.
fn first_panic(log: &[Performed]) -> Option<(&Performed, &Panic)> {
    let panics = log.iter().filter_map(|call| Some((call, call.result.as_ref().err()?)));
    panics.min_by_key(|(call, panic)| (call.run, panic.order))
}
