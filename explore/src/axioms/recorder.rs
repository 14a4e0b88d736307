//! Builds the execution of a run from what the machine says that it does.

use super::{Event, Execution, Relation};
use crate::machine::{Action, Address, Effect, Serial};
use std::collections::BTreeMap;
use vislin_history::OpId;

#[derive(Default)]
pub struct Recorder {
    events: Vec<Event>,
    /// For each event. The first write of a cell has none.
    makers: Vec<Option<OpId>>,
    by_serial: BTreeMap<Serial, usize>,
    /// For each cell, its writes in modification order.
    orders: Vec<Vec<usize>>,
    /// The lock that an event takes, or else releases.
    locks: BTreeMap<usize, (Address, bool)>,
}

impl Recorder {
    pub fn record(&mut self, op: OpId, effect: &Effect) {
        match effect {
            Effect::Action(action) => self.access(op, action),
            Effect::Fence(ordering) => {
                _ = self.add(Some(op), Event { ordering: Some(*ordering), ..Event::default() })
            }
            Effect::Acquire(lock, ..) | Effect::Release(lock) => {
                let event = self.add(Some(op), Event::default());
                self.locks.insert(event, (lock.clone(), matches!(effect, Effect::Acquire(..))));
            }
            _ => {}
        }
    }

    pub fn size(&self) -> usize {
        self.events.len()
    }

    pub fn event_of(&self, serial: Serial) -> Option<usize> {
        self.by_serial.get(&serial).copied()
    }

    /// `precedes` says whether the client puts one call before another.
    pub fn execution(
        &self,
        thread_of: impl Fn(OpId) -> usize,
        precedes: impl Fn(OpId, OpId) -> bool,
    ) -> Execution {
        let mut events = self.events.clone();
        for (place, &write) in self.orders.iter().flat_map(|order| order.iter().enumerate()) {
            events[write].writes = Some(place);
        }
        let makers = |first: usize, second: usize| {
            self.makers[first].zip(self.makers[second]).filter(|_| first < second)
        };
        let sequenced = Relation::of(events.len(), |a, b| {
            makers(a, b).is_some_and(|(a, b)| thread_of(a) == thread_of(b))
        });
        let synchronised =
            Relation::of(events.len(), |a, b| match (self.locks.get(&a), self.locks.get(&b)) {
                (Some((released, false)), Some((taken, true))) if a < b && released == taken => true,
                _ => makers(a, b).is_some_and(|(a, b)| precedes(a, b)),
            });
        Execution { events, sequenced, synchronised }
    }

    fn access(&mut self, op: OpId, action: &Action) {
        let [reads, after] = [action.read, action.after].map(|serial| serial.map(|it| self.write(it)));
        let cell = reads.or(after).and_then(|write| self.events[write].cell);
        let event = self.add(Some(op), Event { cell, ordering: action.ordering, reads, writes: None });
        self.by_serial.insert(action.serial, event);
        if let (Some(cell), Some(after)) = (cell, after) {
            let order = &mut self.orders[cell];
            order.insert(order.iter().take_while(|&&write| write != after).count() + 1, event);
        }
    }

    /// One that no action made begins a new cell.
    fn write(&mut self, serial: Serial) -> usize {
        self.event_of(serial).unwrap_or_else(|| {
            let first = self.add(None, Event { cell: Some(self.orders.len()), ..Event::default() });
            self.orders.push(vec![first]);
            self.by_serial.insert(serial, first);
            first
        })
    }

    fn add(&mut self, maker: Option<OpId>, event: Event) -> usize {
        self.events.push(event);
        self.makers.push(maker);
        self.events.len() - 1
    }
}
