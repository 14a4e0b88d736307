//! The graph of worlds, built on demand.
//!
//! A world does not record how it was reached, so many histories share it, and each move is
//! interpreted only once.

use crate::Value;
use crate::machine::{Call, Choices, Machine, Mover, Stop, World};
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use vislin_history::Interner;

pub type WorldId = u32;

#[derive(Clone, Copy)]
pub struct Edge {
    pub mover: Who,
    pub choices: u32,
    pub end: End,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Who {
    /// An index into [`Worlds::calls`].
    New(u32),
    Pending(u8),
}

#[derive(Clone, Copy)]
pub enum End {
    /// `result` is an index into [`Worlds::results`].
    Moved {
        world: WorldId,
        result: Option<u32>,
    },
    Failed,
}

struct Entry {
    world: World,
    resumptions: Option<Rc<[Edge]>>,
    beginnings: Option<Rc<[Edge]>>,
}

pub struct Worlds<'a> {
    machine: &'a Machine<'a>,
    /// By fingerprint. A collision can hide a run but not invent one, since a finding is run again.
    ids: FxHashMap<u64, WorldId>,
    entries: Vec<Entry>,
    pub calls: Interner<Call>,
    pub results: Interner<Value>,
    pub bytes: usize,
    pub gave_up: bool,
}

impl<'a> Worlds<'a> {
    pub fn new(machine: &'a Machine<'a>) -> Self {
        let (ids, entries, calls, results) = Default::default();
        Self { machine, ids, entries, calls, results, bytes: 0, gave_up: false }
    }

    pub fn intern(&mut self, world: World) -> WorldId {
        let mut scales = Scales::default();
        world.hash(&mut scales);
        *self.ids.entry(scales.finish()).or_insert_with(|| {
            self.bytes += 2 * size_of::<Entry>() + scales.words * size_of::<Value>() / 2;
            self.entries.push(Entry { world, resumptions: None, beginnings: None });
            (self.entries.len() - 1) as WorldId
        })
    }

    pub fn pending(&self, id: WorldId) -> usize {
        self.entries[id as usize].world.frames.len()
    }

    pub fn threads(&self, id: WorldId) -> usize {
        self.entries[id as usize].world.threads()
    }

    /// The moves of the pending calls.
    pub fn resumptions(&mut self, id: WorldId) -> Rc<[Edge]> {
        if let Some(known) = &self.entries[id as usize].resumptions {
            return known.clone();
        }
        let edges = self.edges(id, (0..self.pending(id) as u8).map(Who::Pending));
        self.entries[id as usize].resumptions.insert(edges).clone()
    }

    /// The first moves of `calls`, which must be admitted in this world.
    pub fn beginnings(&mut self, id: WorldId, calls: &[u32]) -> Rc<[Edge]> {
        if let Some(known) = &self.entries[id as usize].beginnings {
            return known.clone();
        }
        let edges = self.edges(id, calls.iter().copied().map(Who::New));
        self.entries[id as usize].beginnings.insert(edges).clone()
    }

    fn edges(&mut self, id: WorldId, movers: impl Iterator<Item = Who>) -> Rc<[Edge]> {
        let mut edges = Vec::new();
        for who in movers {
            // Each entry has its first answers decided, and says how many.
            let mut untried = vec![(0, 0)];
            while let Some((bits, decided)) = untried.pop() {
                let mover = match who {
                    Who::New(call) => Mover::New(&self.calls[call]),
                    Who::Pending(slot) => Mover::Pending(slot.into()),
                };
                let mut choices = Choices::new(bits);
                let outcome =
                    self.machine.advance(&self.entries[id as usize].world, mover, &mut choices, &mut ());
                untried.extend(choices.alternatives(decided));
                let end = match outcome {
                    Ok((world, result)) => {
                        let result = result.map(|result| self.results.intern(&result));
                        End::Moved { world: self.intern(world), result }
                    }
                    Err(Stop::Failed(_)) => End::Failed,
                    Err(stop) => {
                        self.gave_up |= matches!(stop, Stop::GaveUp);
                        continue;
                    }
                };
                edges.push(Edge { mover: who, choices: bits, end });
            }
        }
        self.bytes += size_of_val(&edges[..]);
        edges.into()
    }
}

/// A hasher that also counts what it is fed, which tells how large a world is.
#[derive(Default)]
struct Scales {
    hasher: FxHasher,
    words: usize,
}

impl Hasher for Scales {
    fn write(&mut self, bytes: &[u8]) {
        self.words += 1;
        self.hasher.write(bytes);
    }

    fn write_usize(&mut self, word: usize) {
        self.words += 1;
        self.hasher.write_usize(word);
    }

    fn finish(&self) -> u64 {
        self.hasher.finish()
    }
}
