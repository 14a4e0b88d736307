//! What an event follows from, and which of that may not happen before it.
//!
//! An event *follows from* the earlier events of its call, from the write that it reads, from the last release of
//! the lock that it takes, and from all that those follow from. Orderings play no part in that.

use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{LocalId, Mutable, Op, Place, Projection, Root, Shape, Span, Usage};

/// A kind of event.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    /// A write of such a cell. A call knows of one that it has read, whatever the ordering.
    Write(Shape),
    /// An access that may race.
    Use(Usage),
    /// Making a node, or writing to one that is not yet published.
    Building,
}

/// Why a call may not know of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Blame {
    NotAcquired(Span),
    NotReleased(Span),
}

pub type Unknown = BTreeMap<Topic, Blame>;

/// An atomic cell. Two that are equal and have a name are the same.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub shape: Shape,
    /// An index into [`Cells`]. None once its operands have changed.
    pub name: Option<usize>,
}

/// The places that have names.
#[derive(Default)]
pub struct Cells(Vec<Place>);

/// What one call can hear from another through.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Channel {
    Cell(Shape),
    Lock(Shape),
}

/// What any call may hear through each channel. It grows until no path adds to it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Messages {
    /// What a write may follow from, apart from the earlier accesses of its own cell.
    past: BTreeMap<Channel, BTreeSet<Topic>>,
    /// The part of that which a call may not know of even when it has acquired the write.
    missing: BTreeMap<Channel, Unknown>,
}

/// Some of a call's past: these events, and the writes that it read from these cells or made with an update, with their past.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Past {
    topics: BTreeSet<Topic>,
    cells: BTreeSet<Cell>,
}

/// What one call follows from, at one place on one path.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sight {
    all: Past,
    /// What its last release fence does not cover.
    unreleased: Past,
    /// What was missing from the writes that it acquired.
    missing: Unknown,
    /// The cells that it read and did not acquire. It knows nothing of the past of those writes.
    behind: BTreeMap<Cell, Span>,
}

/// How a write passes on what its call follows from.
pub struct Sending {
    pub releases: bool,
    /// It is a read-modify-write, and no lock has told the call of what it reads.
    pub reads: bool,
    /// It is a read-modify-write, and what it reads follows from every earlier write of the cell.
    pub continues: bool,
    pub span: Span,
}

pub fn is_single(shape: &Shape) -> bool {
    shape.root == Root::Object && !shape.path.contains(&Projection::Index)
}

impl Cell {
    fn is(&self, other: &Self) -> bool {
        self.name.is_some() && self == other
    }
}

impl Cells {
    pub fn name(&mut self, place: &Place, mutable: &Mutable) -> Cell {
        let is_fixed = place.operands().into_iter().all(|operand| mutable.never_changes(operand));
        let name = is_fixed.then(|| {
            self.0.iter().position(|known| known == place).unwrap_or_else(|| {
                self.0.push(place.clone());
                self.0.len() - 1
            })
        });
        Cell { shape: place.shape(), name }
    }

    pub fn place(&self, cell: &Cell) -> Option<&Place> {
        Some(&self.0[cell.name?])
    }

    /// `cell`, without its name if that has a local which `is_gone`.
    pub fn outdate(&self, cell: &Cell, is_gone: &impl Fn(LocalId) -> bool) -> Cell {
        let is_outdated =
            |place: &Place| place.expr().contains(&|part| matches!(part.op, Op::Local(it) if is_gone(it)));
        Cell { shape: cell.shape.clone(), name: cell.name.filter(|&name| !is_outdated(&self.0[name])) }
    }
}

impl Messages {
    pub fn past(&self, channel: &Channel) -> impl Iterator<Item = &Topic> + use<'_> {
        self.past.get(channel).into_iter().flatten()
    }

    fn past_of(&self, cell: &Cell) -> impl Iterator<Item = &Topic> + use<'_> {
        self.past(&Channel::Cell(cell.shape.clone()))
    }

    fn send(&mut self, channel: Channel, mut past: BTreeSet<Topic>, mut missing: Unknown) {
        if let Channel::Cell(shape) = &channel
            && is_single(shape)
        {
            // Whoever reads this write knows of the earlier ones, by coherence.
            past.remove(&Topic::Write(shape.clone()));
            missing.remove(&Topic::Write(shape.clone()));
        }
        self.past.entry(channel.clone()).or_default().extend(past);
        add(self.missing.entry(channel).or_default(), missing);
    }
}

/// The first blame stands.
fn add(unknown: &mut Unknown, more: impl IntoIterator<Item = (Topic, Blame)>) {
    more.into_iter().for_each(|(topic, blame)| _ = unknown.entry(topic).or_insert(blame));
}

impl Past {
    fn spelled_out(&self, messages: &Messages, except: Option<&Cell>) -> BTreeSet<Topic> {
        let cells = self.cells.iter().filter(|cell| !except.is_some_and(|it| it.is(cell)));
        let of_cell = |cell: &Cell| messages.past_of(cell).cloned().chain([Topic::Write(cell.shape.clone())]);
        cells.flat_map(of_cell).chain(self.topics.iter().cloned()).collect()
    }
}

impl Sight {
    /// What may not happen before now, leaving out the past of the writes that the call has read from `except`.
    pub fn unknown(&self, messages: &Messages, except: Option<&Cell>) -> Unknown {
        let mut unknown = self.missing.clone();
        for (cell, &span) in self.behind.iter().filter(|(cell, _)| !except.is_some_and(|it| it.is(cell))) {
            add(&mut unknown, messages.past_of(cell).map(|topic| (topic.clone(), Blame::NotAcquired(span))));
        }
        unknown
    }

    /// Whether it follows from anything but accesses of `cell`.
    pub fn has_more_than(&self, cell: &Cell, messages: &Messages) -> bool {
        !self.all.spelled_out(messages, Some(cell)).is_empty()
    }

    pub fn act(&mut self, topic: Topic) {
        self.all.topics.insert(topic.clone());
        self.unreleased.topics.insert(topic);
    }

    fn touch(&mut self, cell: &Cell) {
        self.all.cells.insert(cell.clone());
        self.unreleased.cells.insert(cell.clone());
    }

    fn hear(&mut self, channel: &Channel, messages: &Messages) {
        add(&mut self.missing, messages.missing.get(channel).cloned().unwrap_or_default());
    }

    pub fn read_relaxed(&mut self, cell: &Cell, span: Span) {
        self.touch(cell);
        self.behind.entry(cell.clone()).or_insert(span);
    }

    pub fn is_behind(&self, cell: &Cell) -> bool {
        self.behind.keys().any(|other| other.shape == cell.shape)
    }

    /// The write that it read there is the first, or its own, or one that a lock has told it of.
    pub fn take_as_known(&mut self, cell: &Cell) {
        self.behind.remove(cell);
    }

    /// If each write of the cell `follows_the_last`, this one makes up for those that were read before.
    pub fn read_acquiring(&mut self, cell: &Cell, follows_the_last: bool, messages: &Messages) {
        self.touch(cell);
        self.hear(&Channel::Cell(cell.shape.clone()), messages);
        self.behind.retain(|other, _| !(follows_the_last && cell.is(other)));
    }

    pub fn write(&mut self, cell: &Cell, sending: Sending, messages: &mut Messages) {
        let continued = sending.continues.then_some(cell);
        let missing = if sending.releases {
            self.unknown(messages, continued)
        } else {
            let unreleased = self.unreleased.spelled_out(messages, continued);
            unreleased.into_iter().map(|topic| (topic, Blame::NotReleased(sending.span))).collect()
        };
        messages.send(Channel::Cell(cell.shape.clone()), self.all.spelled_out(messages, Some(cell)), missing);
        if sending.reads { self.touch(cell) } else { self.act(Topic::Write(cell.shape.clone())) }
    }

    pub fn acquire_fence(&mut self, messages: &Messages) {
        for cell in std::mem::take(&mut self.behind).into_keys() {
            self.hear(&Channel::Cell(cell.shape), messages);
        }
    }

    pub fn release_fence(&mut self) {
        self.unreleased = Past {
            topics: self.missing.keys().cloned().collect(),
            cells: self.behind.keys().cloned().collect(),
        };
    }

    pub fn lock(&mut self, lock: Shape, messages: &Messages) {
        let channel = Channel::Lock(lock);
        messages.past(&channel).for_each(|topic| self.act(topic.clone()));
        self.hear(&channel, messages);
    }

    pub fn unlock(&self, lock: Shape, messages: &mut Messages) {
        messages.send(
            Channel::Lock(lock),
            self.all.spelled_out(messages, None),
            self.unknown(messages, None),
        );
    }

    pub fn rename(&mut self, rename: &impl Fn(&Cell) -> Cell) {
        for past in [&mut self.all, &mut self.unreleased] {
            past.cells = past.cells.iter().map(rename).collect();
        }
        self.behind = self.behind.iter().map(|(cell, span)| (rename(cell), *span)).collect();
    }
}
