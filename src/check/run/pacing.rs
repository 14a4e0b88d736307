//! What a client's thread does at a pause.

use super::baton::Baton;
use super::watch::Abandoned;
use fastrand::Rng;
use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};
use std::{hint, thread};

/// How long a thread waits for company at the start of a run. It may have no core to come on.
const PATIENCE: Duration = Duration::from_micros(20);
/// How much longer it waits in all, for each run of the batch. One long wait, until the others get
/// a core, can make all the later runs overlap.
const RESERVE_PER_RUN: Duration = Duration::from_micros(20);
/// A call that pauses this often is waiting for another thread, which may need this core.
const SPINNING: u32 = 100;
/// How long the quarry of an ambush waits for the other thread to be there at all.
const FIRST_MEETING: Duration = Duration::from_millis(5);
/// The system rounds this up, to some tens of microseconds on Linux.
const NAP: Duration = Duration::from_micros(1);

thread_local! {
    static PACER: RefCell<Option<Pacer>> = const { RefCell::new(None) };
}

/// Marks a place where a thread switch is worth trying.
///
/// In a [controlled](crate::check::Harness::controlled) run, another thread may run now. In any
/// other run, this one may dawdle, which widens a race. Outside a run it does nothing.
///
/// Annotated methods call it around each shared access. To reach into another crate's collection,
/// call it from what that calls back: a key's `Hash` or `Ord`, a value's `Clone`, a loop's body.
pub fn pause() {
    with_pacer(|pacer| match pacer {
        Pacer::Controlled { baton, thread } => baton.pause(*thread),
        Pacer::Free(jitter) => jitter.pause(),
    });
}

pub(super) fn begin_run(start: &StartLine) {
    with_pacer(|pacer| match pacer {
        Pacer::Controlled { baton, thread } => baton.next_run(*thread),
        Pacer::Free(jitter) => jitter.begin_run(start),
    });
}

pub(super) fn before_call() {
    with_pacer(|pacer| {
        if let Pacer::Free(jitter) = pacer {
            jitter.pauses = 0;
        }
    });
    pause();
}

fn with_pacer(act: impl FnOnce(&mut Pacer)) {
    // Annotated code may run while the thread's locals are being destroyed.
    let _ = PACER.try_with(|pacer| pacer.borrow_mut().as_mut().map(act));
}

pub(super) enum Pacer {
    Controlled { baton: Arc<Baton>, thread: usize },
    Free(Jitter),
}

impl Pacer {
    /// Paces this thread for as long as `runs` takes.
    pub fn drive<T>(self, runs: impl FnOnce() -> T) -> T {
        if let Self::Controlled { baton, thread } = &self {
            baton.enlist(*thread);
        }
        PACER.set(Some(self));
        let result = runs();
        if let Some(Self::Controlled { baton, thread }) = PACER.take() {
            baton.next_run(thread);
        }
        result
    }
}

/// Counts the threads that have come to a run.
#[derive(Default)]
pub(super) struct StartLine(AtomicUsize);

/// How a thread that runs freely meets the others.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It starts each run together with the others, on a core of its own if there is one.
    Racer,
    /// It goes from run to run, and waits for no one.
    Quarry,
    /// It shares the quarry's core, and naps whenever it has caught up. Waking takes the core from the
    /// quarry at any instruction, so several calls fit into one that is shorter than each of them.
    Ambusher,
}

/// Short random delays, so that threads that run freely meet at ever different offsets.
pub(super) struct Jitter {
    rng: Rng,
    role: Role,
    has_begun: bool,
    /// How many threads can be at the start line at once.
    company: usize,
    reserve: Duration,
    /// The longest delay of this run, in spins.
    longest: u32,
    /// In this call.
    pauses: u32,
    abandoned: Abandoned,
}

impl Jitter {
    pub fn new(rng: Rng, role: Role, threads: usize, runs: usize, abandoned: Abandoned) -> Self {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
        let reserve = RESERVE_PER_RUN * runs as u32;
        Self {
            rng,
            role,
            has_begun: false,
            company: threads.min(*CORES),
            reserve,
            longest: 0,
            pauses: 0,
            abandoned,
        }
    }

    fn begin_run(&mut self, start: &StartLine) {
        // From none at all, which leaves the tightest races as they are, to some microseconds.
        self.longest = (1 << self.rng.u32(0..8)) - 1;
        start.0.fetch_add(1, Relaxed);
        let is_alone = || start.0.load(Relaxed) < 2;
        match self.role {
            Role::Racer => self.wait_for_company(start),
            Role::Quarry if self.has_begun => {}
            Role::Quarry => {
                let deadline = Instant::now() + FIRST_MEETING;
                while is_alone() && Instant::now() < deadline {
                    thread::sleep(NAP);
                }
            }
            Role::Ambusher => {
                while is_alone() {
                    self.abandoned.sleep_if_so();
                    thread::sleep(NAP);
                }
            }
        }
        self.has_begun = true;
    }

    fn wait_for_company(&mut self, start: &StartLine) {
        let deadline = Instant::now() + PATIENCE + self.reserve;
        while start.0.load(Relaxed) < self.company && Instant::now() < deadline {
            hint::spin_loop();
        }
        self.reserve = self.reserve.min(deadline.saturating_duration_since(Instant::now()));
    }

    fn pause(&mut self) {
        self.pauses = self.pauses.saturating_add(1);
        if self.pauses > SPINNING {
            self.abandoned.sleep_if_so();
            thread::yield_now();
        } else if self.rng.bool() {
            (0..self.rng.u32(0..=self.longest)).for_each(|_| hint::spin_loop());
        }
    }
}
