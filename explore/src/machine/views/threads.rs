//! Which earlier calls happen before a new one. Under weak memory that is the client's choice.

use super::{View, Views};
use crate::machine::Choices;
use vislin_history::{OpId, OpSet};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Thread {
    pub known: View,
    /// What it will know after an acquire fence.
    pub acquirable: View,
    /// What it knew at its last release fence.
    pub fenced: View,
    /// The mark of when its call began to build the oldest node that may not be allocated yet.
    pub building: Option<View>,
    /// How many such nodes there may be.
    pub unallocated: u8,
}

/// Where a call begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Start {
    /// The client joins the idle threads. Their calls happen before this one, and before all later ones.
    AfterAll,
    /// On a new thread.
    Apart,
    /// On this one of the idle threads.
    After(u8),
}

/// The calls that a client's [starts](Start) put before each of its calls.
#[derive(Clone, Debug, Default)]
pub struct Precedence {
    floor: OpSet,
    idle: Vec<OpSet>,
}

impl Start {
    /// That of a call whose first move took these choices.
    pub fn of(choices: u32) -> Self {
        Self::numbered(Choices::first_pick(choices))
    }

    /// The first choices with which a call begins here.
    pub fn choices(self) -> u32 {
        let pick = match self {
            Self::AfterAll => 0,
            Self::Apart => 1,
            Self::After(thread) => 2 + u32::from(thread),
        };
        pick << Choices::FLIPS
    }

    fn numbered(pick: usize) -> Self {
        match pick {
            0 => Self::AfterAll,
            1 => Self::Apart,
            _ => Self::After((pick - 2) as u8),
        }
    }

    /// What the call begins with. `join` adds its second argument to its first.
    fn take<T: Copy>(self, floor: &mut T, idle: &mut Vec<T>, join: impl Fn(T, T) -> T) -> T {
        match self {
            Self::AfterAll => *floor = idle.drain(..).fold(*floor, join),
            Self::Apart => {}
            Self::After(thread) => return join(*floor, idle.remove(thread.into())),
        }
        *floor
    }
}

impl Precedence {
    pub fn begin(&mut self, start: Start) -> OpSet {
        start.take(&mut self.floor, &mut self.idle, |all, more| all | more)
    }

    pub fn finish(&mut self, op: OpId, predecessors: OpSet) {
        self.idle.push(predecessors.with(op));
    }
}

impl Views {
    /// Gives the next slot a thread. This must be the first question of the move.
    pub fn begin(&mut self, choices: &mut Choices) {
        let start = match self.idle.len() {
            _ if !self.is_weak => Start::AfterAll,
            0 => Start::numbered(choices.pick(1)),
            idle => Start::numbered(choices.pick(idle + 2)),
        };
        let join = |one: Thread, other: Thread| Thread {
            known: one.known | other.known,
            acquirable: one.acquirable | other.acquirable,
            fenced: one.fenced | other.fenced,
            ..Thread::default()
        };
        self.running.push(start.take(&mut self.floor, &mut self.idle, join));
    }

    pub fn finish(&mut self, slot: usize) {
        self.stop_building(slot);
        let thread = Thread { unallocated: 0, ..self.running.remove(slot) };
        if self.is_weak {
            self.idle.push(thread);
        } else {
            self.floor.known |= thread.known;
        }
    }

    pub fn idle_threads(&self) -> usize {
        self.idle.len()
    }
}
