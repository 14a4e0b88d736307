//! The axioms of RC11 (Lahav, Vafeiadis, Kang, Hur and Dreyer, PLDI 2017), on a whole execution.
//!
//! They share nothing with the machine, and each run is held to them before it is shown. As in C++20,
//! only updates continue a release sequence, and `SeqCst` events are ordered by all of coherence.

mod recorder;
mod relation;

pub(crate) use recorder::Recorder;
pub use relation::Relation;

use vislin_model::Ordering;

/// An update both reads and writes. A fence has an ordering and no cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Event {
    /// None unless it is an atomic access.
    pub cell: Option<usize>,
    /// None unless it is an atomic access or a fence.
    pub ordering: Option<Ordering>,
    /// The event that it reads from.
    pub reads: Option<usize>,
    /// Its place in its cell's modification order, if it writes.
    pub writes: Option<usize>,
}

pub struct Execution {
    pub events: Vec<Event>,
    /// The order within each thread.
    pub sequenced: Relation,
    /// By locks, and by the client.
    pub synchronised: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axiom {
    Coherence,
    Atomicity,
    SeqCst,
    NoThinAir,
}

impl Execution {
    pub fn broken_axiom(&self) -> Option<Axiom> {
        let (happens_before, coherence) = (self.happens_before(), self.extended_coherence());
        let is_atomic = |update: &Event| match (update.reads, update.writes) {
            (Some(read), Some(place)) => self.events[read].writes.map(|it| it + 1) == Some(place),
            _ => true,
        };
        if !self.events.iter().all(is_atomic) {
            Some(Axiom::Atomicity)
        } else if !(self.reads_from() | &self.sequenced | &self.synchronised).is_acyclic() {
            Some(Axiom::NoThinAir)
        } else if !happens_before.then(&coherence.optional()).is_irreflexive() {
            Some(Axiom::Coherence)
        } else if !self.seq_cst_order(&happens_before, &coherence).is_acyclic() {
            Some(Axiom::SeqCst)
        } else {
            None
        }
    }

    pub fn happens_before(&self) -> Relation {
        let (reads_from, fences) = (self.reads_from(), self.only(is_fence));
        let sequence = reads_from.then(&self.only(|event| event.writes.is_some())).repeated().optional();
        let releases = self.only(|event| event.ordering.is_some_and(Ordering::releases));
        let acquires = self.only(|event| event.ordering.is_some_and(Ordering::acquires));
        let synchronises_with = releases
            .then(&fences.then(&self.sequenced).optional())
            .then(&sequence)
            .then(&reads_from)
            .then(&self.sequenced.then(&fences).optional())
            .then(&acquires);
        (synchronises_with | &self.sequenced | &self.synchronised).repeated()
    }

    fn reads_from(&self) -> Relation {
        Relation::of(self.events.len(), |write, read| self.events[read].reads == Some(write))
    }

    fn extended_coherence(&self) -> Relation {
        let modification = Relation::of(self.events.len(), |first, second| {
            let places = self.events[first].writes.zip(self.events[second].writes);
            self.share_cell(first, second) && places.is_some_and(|(first, second)| first < second)
        });
        let reads_before = Relation::of(self.events.len(), |read, write| {
            read != write && self.events[read].reads.is_some_and(|source| modification.has(source, write))
        });
        (self.reads_from() | &modification | &reads_before).repeated()
    }

    /// What the one order of all `SeqCst` events must contain.
    fn seq_cst_order(&self, happens_before: &Relation, coherence: &Relation) -> Relation {
        let is_seq_cst = |event: &Event| event.ordering == Some(Ordering::SeqCst);
        let (all, fences) = (self.only(is_seq_cst), self.only(|event| is_seq_cst(event) && is_fence(event)));
        let elsewhere = self.sequenced.filter(|first, second| !self.share_cell(first, second));
        let before = elsewhere.then(happens_before).then(&elsewhere)
            | &self.sequenced
            | &happens_before.filter(|first, second| self.share_cell(first, second))
            | coherence;
        let (from, to) = (fences.then(happens_before) | &all, happens_before.then(&fences) | &all);
        from.then(&before).then(&to) | &fences.then(happens_before).then(&fences)
    }

    fn share_cell(&self, first: usize, second: usize) -> bool {
        self.events[first].cell.is_some() && self.events[first].cell == self.events[second].cell
    }

    fn only(&self, test: impl Fn(&Event) -> bool) -> Relation {
        Relation::only(self.events.len(), |event| test(&self.events[event]))
    }
}

fn is_fence(event: &Event) -> bool {
    event.cell.is_none() && event.ordering.is_some()
}
