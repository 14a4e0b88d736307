//! The time limit. A campaign runs on a thread of its own, and the caller's thread watches it.

use super::panics::{Panic, catch};
use crate::check::client::MAX_THREADS;
use crate::check::record::{Ending, Event, Record};
use crate::check::report::{FailureKind, Fault};
use crate::check::timeline::Script;
use crossbeam_utils::CachePadded;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{panic, thread};

/// The timeout is counted in looks, so that a process that was suspended is not taken to hang.
const LOOKS: u32 = 20;
/// The slot of the campaign's own thread.
const DRIVER: usize = MAX_THREADS;

/// What a thread is doing, if not a step of the client.
const IDLE: u8 = u8::MAX;
const ALONE: u8 = u8::MAX - 1;
const SPECIFICATION: u8 = u8::MAX - 2;

#[derive(Default)]
pub(in crate::check) struct Watch {
    /// A [`Position`] for each thread, which only that thread writes.
    slots: [CachePadded<AtomicU64>; MAX_THREADS + 1],
    scene: Mutex<Scene>,
    abandoned: Abandoned,
}

#[derive(Default)]
struct Scene {
    script: Option<Script>,
    /// What `ALONE` stands for.
    task: &'static str,
    /// A panic in this batch, with its step. It may be why the other threads hang.
    panic: Option<(usize, Panic)>,
}

#[derive(Clone, Copy, PartialEq)]
struct Position {
    /// Changes with every move, so that two equal positions mean no progress.
    serial: u32,
    run: u16,
    doing: u8,
}

impl Position {
    fn pack(self) -> u64 {
        u64::from(self.serial) << 32 | u64::from(self.run) << 8 | u64::from(!self.doing)
    }

    fn unpack(bits: u64) -> Self {
        Self { serial: (bits >> 32) as u32, run: (bits >> 8) as u16, doing: !(bits as u8) }
    }
}

/// Set once nobody waits for the campaign any more.
#[derive(Clone, Default)]
pub(super) struct Abandoned(Arc<AtomicBool>);

impl Abandoned {
    /// A thread cannot be ended, nor safely unwound at an arbitrary point, but it need not spin.
    pub fn sleep_if_so(&self) {
        while self.0.load(Relaxed) {
            thread::park();
        }
    }
}

/// Runs `campaign`, unless the object or the specification stalls it for as long as `timeout`.
pub(in crate::check) fn watched<T: Send + 'static>(
    timeout: Duration,
    campaign: impl FnOnce(&Watch) -> Result<T, Fault> + Send + 'static,
) -> Result<T, Fault> {
    let watch = Arc::new(Watch::default());
    let (alive, ended) = mpsc::channel::<()>();
    let driver = thread::spawn({
        let watch = watch.clone();
        move || {
            let _alive = alive;
            campaign(&watch)
        }
    });
    let (mut last, mut looks) = (watch.positions(), 0);
    while ended.recv_timeout(timeout / LOOKS) == Err(RecvTimeoutError::Timeout) {
        let now = watch.positions();
        looks = if now == last && now.iter().any(|position| position.doing != IDLE) { looks + 1 } else { 0 };
        if looks == LOOKS {
            watch.abandoned.0.store(true, Relaxed);
            return Err(watch.hang(&now, timeout));
        }
        last = now;
    }
    driver.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
}

impl Watch {
    pub(super) fn abandoned(&self) -> Abandoned {
        self.abandoned.clone()
    }

    pub(super) fn begin_batch(&self, script: Script) {
        self.abandoned.sleep_if_so();
        *self.scene() = Scene { script: Some(script), ..Scene::default() };
    }

    /// A step of the client, on one of its threads or else on the campaign's.
    pub(super) fn in_call<T>(
        &self,
        thread: Option<usize>,
        run: usize,
        step: usize,
        call: impl FnOnce() -> T,
    ) -> Result<T, Panic> {
        let result = self.during(thread.unwrap_or(DRIVER), run as u16, step as u8, || catch(call));
        result.inspect_err(|panic| _ = self.scene().panic.get_or_insert_with(|| (step, panic.clone())))
    }

    /// Code of the object that is no step of a client.
    pub fn alone<T>(&self, task: &'static str, code: impl FnOnce() -> T) -> Result<T, Fault> {
        self.scene().task = task;
        let result = self.during(DRIVER, 0, ALONE, || catch(code));
        result.map_err(|panic| Fault { kind: FailureKind::Panic, text: format!("{task} {panic}") })
    }

    pub fn in_specification<T>(&self, code: impl FnOnce() -> T) -> T {
        self.during(DRIVER, 0, SPECIFICATION, code)
    }

    fn during<T>(&self, slot: usize, run: u16, doing: u8, code: impl FnOnce() -> T) -> T {
        let slot = &self.slots[slot];
        let serial = Position::unpack(slot.load(Relaxed)).serial.wrapping_add(1);
        slot.store(Position { serial, run, doing }.pack(), Relaxed);
        let result = code();
        slot.store(Position { serial, run, doing: IDLE }.pack(), Relaxed);
        result
    }

    fn positions(&self) -> [Position; MAX_THREADS + 1] {
        self.slots.each_ref().map(|slot| Position::unpack(slot.load(Relaxed)))
    }

    fn scene(&self) -> MutexGuard<'_, Scene> {
        self.scene.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn hang(&self, positions: &[Position], timeout: Duration) -> Fault {
        let doing = positions[DRIVER].doing;
        assert!(doing != SPECIFICATION, "the specification did not return within {timeout:?}");
        let scene = self.scene();
        let Some(script) = scene.script.as_ref().filter(|_| doing != ALONE) else {
            let text = format!("{} did not return within {timeout:?}", scene.task);
            return Fault { kind: FailureKind::Deadlock, text };
        };
        if let Some((step, panic)) = &scene.panic {
            let text =
                format!("`{}` {panic}\n\nAfter that, another call never returned.", script.calls[*step]);
            return Fault { kind: FailureKind::Panic, text };
        }
        let drawing = script.draw(&stuck_run(script, positions));
        let text = format!("deadlock or endless loop: no call returned for {timeout:?}\n\n{drawing}");
        Fault { kind: FailureKind::Deadlock, text }
    }
}

/// How far the earliest stuck run got. A thread that is stuck in a later run has finished this one.
fn stuck_run(script: &Script, positions: &[Position]) -> Record {
    let busy = positions.iter().filter(|position| position.doing != IDLE);
    let run = busy.clone().map(|position| position.run).min();
    let stuck: Vec<usize> = busy.filter(|it| Some(it.run) == run).map(|it| usize::from(it.doing)).collect();
    let client = &script.client;
    let event = |step| {
        let predecessors = client.predecessors(step);
        let ending = if stuck.contains(&step) { Ending::Never } else { Ending::Unrecorded };
        (!stuck.iter().any(|&it| predecessors.contains(it))).then_some(Event { predecessors, ending })
    };
    Record((0..client.steps.len()).map(event).collect())
}
