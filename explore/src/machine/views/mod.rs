//! What each thread knows of memory: an operational form of RC11, with the release sequences of C++20.
//!
//! Each atomic cell has a list of [writes](writes), in modification order. Each access that could race
//! leaves a [use](uses). Both carry a mark, and a thread's view is the set of marks that happen before
//! it. A release copies the view to the write, and an acquire copies it back.
//!
//! The order of `SeqCst` events is the order in which they run. That leaves out a few runs of code
//! which mixes them with weaker ones, and adds none.

mod threads;
mod uses;
mod writes;

pub use threads::{Precedence, Start};
pub use uses::{Use, UseKind};

use super::Address;
use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};
use std::rc::Rc;
use threads::Thread;
use vislin_model::Ordering;
use writes::Write;

/// Numbers the accesses of a run, for reports. Two states that differ only in these are equal.
pub type Serial = u32;

/// A set of marks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct View(u128);

#[derive(Clone, Debug, Default)]
pub struct Views {
    /// If not, a cell has only its last write, and a call comes after all that have returned.
    is_weak: bool,
    /// By cell, and then in modification order. A cell that has none holds what everyone knows.
    writes: Vec<Write>,
    /// By place. Those that everyone knows of are gone.
    uses: Vec<Use>,
    /// By lock, what those who released it knew.
    locks: Vec<(Rc<Address>, View)>,
    /// By slot.
    running: Vec<Thread>,
    /// The threads whose last call has returned, in that order.
    idle: Vec<Thread>,
    /// What every later call begins with.
    floor: Thread,
    /// The writes that no `SeqCst` event may go back behind. It orders nothing else.
    seq_cst: View,
    marks_in_use: View,
    serials: Serial,
}

impl Views {
    pub fn new(is_weak: bool) -> Self {
        Self { is_weak, ..Self::default() }
    }

    pub fn next_serial(&mut self) -> Serial {
        self.serials += 1;
        self.serials
    }

    pub fn fence(&mut self, slot: usize, ordering: Ordering) {
        let thread = &mut self.running[slot];
        if ordering.acquires() {
            thread.known |= std::mem::take(&mut thread.acquirable);
        }
        if ordering == Ordering::SeqCst {
            thread.known |= self.seq_cst;
            self.show_to_later_fences(slot);
        }
        if ordering.releases() {
            self.running[slot].fenced = self.running[slot].known;
        }
    }

    /// Whoever passes a `SeqCst` fence from now on reads nothing older than this thread can.
    pub fn show_to_later_fences(&mut self, slot: usize) {
        let written = self.writes.iter().fold(View::default(), |all, write| all | write.mark);
        self.seq_cst |= self.running[slot].known & written;
    }

    /// Readers hand on what they know to readers too, as the one word of a real lock does.
    pub fn lock(&mut self, slot: usize, lock: &Address) {
        if let Some((_, released)) = self.locks.iter().find(|(other, _)| **other == *lock) {
            self.running[slot].known |= *released;
        }
    }

    pub fn unlock(&mut self, slot: usize, lock: &Rc<Address>) {
        let known = self.running[slot].known;
        match self.locks.binary_search_by(|(other, _)| other.cmp(lock)) {
            Ok(index) => self.locks[index].1 |= known,
            Err(index) => self.locks.insert(index, (lock.clone(), known)),
        }
    }

    /// Forgets all about a place that is overwritten as a whole, or freed, by one who has it alone.
    pub fn forget_writes(&mut self, place: &Address) {
        let mut gone = View::default();
        for write in self.writes.extract_if(.., |write| place.covers(&write.cell)) {
            gone |= write.mark;
        }
        self.take_back(gone);
    }

    /// Drops what can no longer matter, so that more states are equal. A report has to follow each
    /// cell through the whole run, and so `keeps_cells`.
    pub fn tidy(&mut self, keeps_cells: bool) {
        let known_to_all = self.running.iter().fold(self.floor.known, |all, thread| all & thread.known);
        if known_to_all != View::default() {
            self.uses.retain(|used| !known_to_all.meets(used.mark));
            self.drop_writes_behind(known_to_all);
            self.take_back(known_to_all);
        }
        self.locks.retain(|(_, released)| *released != View::default());
        if !keeps_cells {
            self.drop_settled_cells();
        }
    }

    /// None if all are in use by writes.
    fn new_mark(&mut self) -> Option<View> {
        if self.marks_in_use.0 == u128::MAX {
            // That can hide a race, but not make one up.
            let forgotten = self.uses.pop()?;
            self.take_back(forgotten.mark);
        }
        let mark = View(1 << self.marks_in_use.0.trailing_ones());
        self.marks_in_use |= mark;
        Some(mark)
    }

    /// Makes `marks` free for other writes and uses.
    fn take_back(&mut self, marks: View) {
        if marks == View::default() {
            return;
        }
        self.views_mut().for_each(|view| *view = *view - marks);
        let moments = self.running.iter_mut().filter_map(|thread| thread.building.as_mut());
        let own = self.writes.iter_mut().map(|write| &mut write.mark).chain(moments);
        own.chain([&mut self.marks_in_use]).for_each(|view| *view = *view - marks);
    }

    fn views_mut(&mut self) -> impl Iterator<Item = &mut View> {
        let threads = self.running.iter_mut().chain(&mut self.idle).chain([&mut self.floor]);
        threads
            .flat_map(|thread| [&mut thread.known, &mut thread.acquirable, &mut thread.fenced])
            .chain(self.writes.iter_mut().map(|write| &mut write.released))
            .chain(self.locks.iter_mut().map(|(_, released)| released))
            .chain([&mut self.seq_cst])
    }

    /// The same view, whichever marks were given out. To know of a write is to know of those before it.
    fn canonical(&self, view: View) -> u128 {
        if view == View::default() {
            return 0;
        }
        let (mut bits, mut is_known) = (0, false);
        for write in self.writes.iter().rev() {
            if write.mark == View::default() {
                // The first write of a cell has none.
                is_known = false;
            } else {
                is_known |= view.meets(write.mark);
                bits = bits << 1 | u128::from(is_known);
            }
        }
        self.uses.iter().fold(bits, |bits, used| bits << 1 | u128::from(view.meets(used.mark)))
    }
}

impl Hash for Views {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.writes.len(), self.uses.len(), self.locks.len(), self.idle.len()).hash(state);
        for write in &self.writes {
            if write.mark == View::default() {
                write.cell.hash(state);
            }
            (&write.value, write.is_update, self.canonical(write.released)).hash(state);
        }
        self.uses.iter().for_each(|used| (&used.place, used.kind).hash(state));
        self.locks.iter().for_each(|(lock, released)| (lock, self.canonical(*released)).hash(state));
        for thread in self.running.iter().chain(&self.idle).chain([&self.floor]) {
            let acquirable = thread.known | thread.acquirable;
            [thread.known, acquirable, thread.fenced].map(|view| self.canonical(view)).hash(state);
            thread
                .building
                .iter()
                .for_each(|&moment| (self.canonical(moment), thread.unallocated).hash(state));
        }
        self.canonical(self.seq_cst).hash(state);
    }
}

impl View {
    fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for View {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for View {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for View {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for View {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
