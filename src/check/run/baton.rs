//! Lets one thread run at a time, in an order that a seed decides.
//!
//! The object's locks are real, so the thread with the baton may block on one that a paused thread
//! holds. A supervisor notices that, and passes the baton on. The blocked thread still counts as
//! running: when it gets its lock it goes on to its next pause, and no choice is made until it has.

use super::stall::Vitals;
use super::watch::Abandoned;
use fastrand::Rng;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::Duration;

/// How often the supervisor looks for a blocked thread.
const POLL: Duration = Duration::from_micros(200);
/// Each run takes one of these chances of a switch at a pause. Some races need many switches, and
/// others need one thread to stand still through several calls of another.
const SWITCH_CHANCES: [f64; 3] = [0.5, 0.25, 0.1];

pub(super) struct Baton {
    state: Mutex<State>,
    seats: Vec<Seat>,
    supervisor: Condvar,
    abandoned: Abandoned,
}

#[derive(Default)]
struct Seat {
    turn_came: Condvar,
    /// The number of the turn that the thread is spending in the object's code, or 0 while it is in ours.
    at_large: AtomicU64,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Running,
    Paused,
    /// It has made all its calls of this run.
    Finished,
}

struct State {
    statuses: Vec<Status>,
    vitals: Vec<Vitals>,
    /// Counts from 1.
    turn: u64,
    last: usize,
    switch_chance: f64,
    runs_left: usize,
    over: bool,
    rng: Rng,
}

impl Baton {
    pub fn new(threads: usize, runs: usize, rng: Rng, abandoned: Abandoned) -> Self {
        let state = State {
            statuses: vec![Status::Running; threads],
            vitals: (0..threads).map(|_| Vitals::default()).collect(),
            turn: 1,
            last: 0,
            switch_chance: 1.0,
            runs_left: runs,
            over: threads == 0,
            rng,
        };
        let seats = (0..threads).map(|_| Seat::default()).collect();
        Self { state: Mutex::new(state), seats, supervisor: Condvar::new(), abandoned }
    }

    /// Each thread calls this first.
    pub fn enlist(&self, thread: usize) {
        self.lock().vitals[thread] = Vitals::of_this_thread();
    }

    pub fn pause(&self, thread: usize) {
        self.wait_for_turn(thread, Status::Paused);
    }

    /// Each thread calls this before every run, and once after the last.
    pub fn next_run(&self, thread: usize) {
        self.wait_for_turn(thread, Status::Finished);
    }

    /// Returns when the last run is over.
    pub fn supervise(&self) {
        let mut state = self.lock();
        while !state.over {
            self.abandoned.sleep_if_so();
            let running: Vec<usize> = state.having(Status::Running).collect();
            if state.statuses.contains(&Status::Paused)
                && running.into_iter().all(|thread| self.is_stalled(&mut state, thread))
            {
                self.pass_on(&mut state);
            }
            state = self.supervisor.wait_timeout(state, POLL).expect("no panic holds the lock").0;
        }
    }

    fn is_stalled(&self, state: &mut State, thread: usize) -> bool {
        let at_large = &self.seats[thread].at_large;
        let turn = at_large.load(SeqCst);
        // The second look rules out a thread that fell asleep on our own lock.
        turn != 0 && state.vitals[thread].is_stalled(turn) && at_large.load(SeqCst) == turn
    }

    fn wait_for_turn(&self, thread: usize, status: Status) {
        self.abandoned.sleep_if_so();
        let seat = &self.seats[thread];
        seat.at_large.store(0, SeqCst);
        let mut state = self.lock();
        state.statuses[thread] = status;
        if state.statuses.contains(&Status::Running) {
            self.supervisor.notify_one();
        } else {
            self.pass_on(&mut state);
        }
        let waits = |state: &mut State| state.statuses[thread] != Status::Running && !state.over;
        let turn = seat.turn_came.wait_while(state, waits).expect("no panic holds the lock").turn;
        seat.at_large.store(turn, SeqCst);
    }

    fn pass_on(&self, state: &mut State) {
        if !state.statuses.contains(&Status::Paused) {
            let Some(runs_left) = state.runs_left.checked_sub(1) else {
                state.over = true;
                self.seats.iter().for_each(|seat| seat.turn_came.notify_one());
                return self.supervisor.notify_one();
            };
            state.runs_left = runs_left;
            state.statuses.fill(Status::Paused);
            state.switch_chance = SWITCH_CHANCES[state.rng.usize(..SWITCH_CHANCES.len())];
            state.last = state.rng.usize(..state.statuses.len());
        }
        if state.statuses[state.last] != Status::Paused || state.rng.f64() < state.switch_chance {
            let others: Vec<usize> = state.having(Status::Paused).filter(|&it| it != state.last).collect();
            state.last = state.rng.choice(others).unwrap_or(state.last);
        }
        state.statuses[state.last] = Status::Running;
        state.turn += 1;
        self.seats[state.last].turn_came.notify_one();
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no panic holds the lock")
    }
}

impl State {
    fn having(&self, status: Status) -> impl Iterator<Item = usize> {
        (0..self.statuses.len()).filter(move |&thread| self.statuses[thread] == status)
    }
}
