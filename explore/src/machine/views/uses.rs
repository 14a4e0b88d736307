//! The accesses that a later one could race with.

use super::{Serial, View, Views};
use crate::machine::{Address, Base};
use std::rc::Rc;
use vislin_model::Span;

/// A count of nodes that gets this far stays there.
const MANY: u8 = 4;

#[derive(Clone, Debug)]
pub struct Use {
    pub place: Rc<Address>,
    pub kind: UseKind,
    pub span: Span,
    pub serial: Serial,
    pub(super) mark: View,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum UseKind {
    /// Of a part of a node that never changes, or is a lock, or that a lock guards. The node need only exist.
    Touch,
    AtomicRead,
    AtomicWrite,
    PlainRead,
    PlainWrite,
    /// Of a whole node, as is `Free`.
    Build,
    Free,
}

impl UseKind {
    /// Whether two such accesses of one place race unless one happens before the other.
    pub fn conflicts_with(self, other: Self) -> bool {
        match (self.min(other), self.max(other)) {
            (_, Self::Build | Self::Free) => true,
            (Self::Touch, _) => false,
            (_, Self::PlainWrite) | (Self::AtomicWrite, Self::PlainRead) => true,
            _ => false,
        }
    }
}

impl Use {
    pub fn new(place: Rc<Address>, kind: UseKind, span: Span, serial: Serial) -> Self {
        Self { place, kind, span, serial, mark: View::default() }
    }

    /// Whether all that conflicts with `earlier` conflicts with this too.
    fn stands_for(&self, earlier: &Self) -> bool {
        let is_as_strong = self.kind == earlier.kind
            || matches!(
                (earlier.kind, self.kind),
                (UseKind::AtomicRead, UseKind::AtomicWrite)
                    | (UseKind::AtomicRead | UseKind::AtomicWrite | UseKind::PlainRead, UseKind::PlainWrite)
            );
        is_as_strong && self.place.covers(&earlier.place)
    }
}

impl Views {
    /// An earlier access that races with this one.
    pub fn rival(&self, slot: usize, access: &Use) -> Option<&Use> {
        let known = self.running[slot].known;
        self.uses.iter().find(|earlier| {
            !known.meets(earlier.mark)
                && earlier.kind.conflicts_with(access.kind)
                && earlier.place.overlaps(&access.place)
        })
    }

    /// None if there is no room for it.
    pub fn remember(&mut self, slot: usize, access: Use) -> Option<()> {
        let (known, mut replaced) = (self.running[slot].known, View::default());
        for earlier in
            self.uses.extract_if(.., |earlier| known.meets(earlier.mark) && access.stands_for(earlier))
        {
            replaced |= earlier.mark;
        }
        self.take_back(replaced);
        self.insert(slot, access).map(drop)
    }

    /// The call writes a node that gets its address only later. A release in between covers it.
    pub fn begin_node(&mut self, slot: usize, span: Span) {
        if self.running[slot].unallocated == 0 {
            self.stop_building(slot);
            // It stands for that moment, and is of a place that nothing else uses.
            let moment = Use::new(Rc::new(Address::NOWHERE), UseKind::Touch, span, 0);
            self.running[slot].building = Some(self.insert(slot, moment).unwrap_or_default());
        }
        let count = &mut self.running[slot].unallocated;
        *count = MANY.min(*count + 1);
    }

    /// Remembers the building of a node as of when the call began it.
    pub fn finish_node(&mut self, slot: usize, building: Use) -> Option<()> {
        let mark = self.insert(slot, building)?;
        let thread = &mut self.running[slot];
        thread.unallocated -= u8::from((1..MANY).contains(&thread.unallocated));
        match thread.building {
            None => {}
            // Everyone knows of that moment by now.
            Some(View(0)) => self.forget_uses(mark),
            Some(moment) => self.views_mut().filter(|view| view.meets(moment)).for_each(|view| *view |= mark),
        }
        Some(())
    }

    pub(super) fn stop_building(&mut self, slot: usize) {
        if let Some(moment) = self.running[slot].building.take() {
            self.forget_uses(moment);
        }
    }

    fn forget_uses(&mut self, marks: View) {
        self.uses.retain(|used| !marks.meets(used.mark));
        self.take_back(marks);
    }

    fn insert(&mut self, slot: usize, mut access: Use) -> Option<View> {
        let mark = self.new_mark()?;
        access.mark = mark;
        self.running[slot].known |= mark;
        let index =
            self.uses.partition_point(|other| (&other.place, other.kind) <= (&access.place, access.kind));
        self.uses.insert(index, access);
        Some(mark)
    }

    /// Any later use of a freed node is a fault by itself.
    pub fn forget_node(&mut self, node: usize) {
        let mut gone = View::default();
        for used in self.uses.extract_if(.., |used| used.place.base == Base::Node(node)) {
            gone |= used.mark;
        }
        self.take_back(gone);
        self.forget_writes(&Address::of_node(node));
        self.locks.retain(|(lock, _)| lock.base != Base::Node(node));
    }
}
