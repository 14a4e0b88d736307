//! The writes of each atomic cell, in modification order.

use super::{Serial, View, Views};
use crate::Value;
use crate::machine::{Address, Choices, Stop};
use std::ops::Range;
use std::rc::Rc;
use vislin_model::Ordering;

/// Older writes of a cell are forgotten, so that a loop that writes has only so many states.
const MAX_WRITES: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Write {
    pub cell: Rc<Address>,
    /// Unspecified unless memory is weak.
    pub value: Value,
    /// The first write of a cell has none: no one can read an older one.
    pub mark: View,
    /// What an acquire of it comes to know.
    pub released: View,
    /// It read the write before it, so none can come between them.
    pub is_update: bool,
    pub serial: Serial,
}

/// Where a write stands.
pub struct Placed {
    pub after: Serial,
    /// The last write of the cell, unless it is this one.
    pub behind: Option<Serial>,
}

impl Views {
    /// Chooses a write to read, and gives its value if it is not the last. `latest` is what the cell holds.
    pub fn choose_read(
        &mut self,
        slot: usize,
        (cell, latest): (&Rc<Address>, &Value),
        is_seq_cst: bool,
        choices: &mut Choices,
    ) -> (Serial, Option<Value>) {
        let all = self.open_cell(cell, latest);
        let options = all.end - self.oldest_allowed(slot, all.clone(), is_seq_cst);
        let age = if options > 1 { choices.pick(options) } else { 0 };
        let write = &self.writes[all.end - 1 - age];
        (write.serial, (age > 0).then(|| write.value.clone()))
    }

    /// Reads the write that was chosen, and gives the last one if that is another.
    /// An acquire fence that may follow is provided for only if there `are_fences`.
    pub fn read(
        &mut self,
        slot: usize,
        (cell, serial): (&Address, Serial),
        ordering: Ordering,
        are_fences: bool,
    ) -> Result<Option<Serial>, Stop> {
        let all = self.writes_of(cell);
        // An update was given its choice before it was known which of its orderings applies.
        let mut allowed = self.oldest_allowed(slot, all.clone(), ordering == Ordering::SeqCst)..all.end;
        let index = allowed.find(|&index| self.writes[index].serial == serial).ok_or(Stop::Blocked)?;
        let (write, thread) = (&self.writes[index], &mut self.running[slot]);
        thread.known |= write.mark;
        if ordering.acquires() {
            thread.known |= write.released;
        } else if are_fences {
            thread.acquirable |= write.released;
        }
        if ordering == Ordering::SeqCst {
            self.seq_cst |= write.mark;
        }
        Ok(Some(self.writes[all.end - 1].serial).filter(|&last| last != serial))
    }

    /// Chooses the write that a store comes just after.
    pub fn choose_place(
        &mut self,
        slot: usize,
        (cell, latest): (&Rc<Address>, &Value),
        is_seq_cst: bool,
        choices: &mut Choices,
    ) -> Serial {
        let all = self.open_cell(cell, latest);
        let earlier = (self.oldest_allowed(slot, all.clone(), is_seq_cst)..all.end - 1).rev();
        let mut gaps = earlier.filter(|&index| !self.writes[index + 1].is_update);
        let pick = match gaps.clone().count() {
            0 => 0,
            count => choices.pick(count + 1),
        };
        self.writes[pick.checked_sub(1).and_then(|gap| gaps.nth(gap)).unwrap_or(all.end - 1)].serial
    }

    /// Puts a write just after another, which it has read if it `is_update`.
    pub fn write(
        &mut self,
        slot: usize,
        (cell, after): (&Rc<Address>, Serial),
        (serial, value): (Serial, &Value),
        (ordering, is_update): (Ordering, bool),
    ) -> Result<Placed, Stop> {
        let all = self.writes_of(cell);
        let before = all.clone().find(|&index| self.writes[index].serial == after).ok_or(Stop::GaveUp)?;
        let is_last = before + 1 == all.end;
        if !is_last && self.writes[before + 1].is_update {
            return Err(Stop::Blocked);
        }
        let placed = Placed { after, behind: (!is_last).then(|| self.writes[all.end - 1].serial) };
        let (mark, value) = match self.is_weak {
            true => (self.new_mark().ok_or(Stop::GaveUp)?, value.clone()),
            false => Default::default(),
        };
        let thread = &mut self.running[slot];
        let mut released = if ordering.releases() { thread.known } else { thread.fenced };
        thread.known |= mark;
        if ordering == Ordering::SeqCst {
            self.seq_cst |= mark;
        }
        let previous = &self.writes[before];
        if is_update {
            released |= previous.released;
        }
        // A spinning `swap` would otherwise make a new state at each turn.
        let is_repeat = is_update && previous.is_update && previous.value == value;
        let is_update = is_update && self.is_weak;
        self.writes
            .insert(before + 1, Write { cell: cell.clone(), value, mark, released, is_update, serial });
        if is_repeat {
            self.merge_into_next(before);
        } else if !self.is_weak || all.len() >= MAX_WRITES {
            self.drop_first(all.start);
        }
        Ok(placed)
    }

    /// Drops each write that is older than one of `known`.
    pub(super) fn drop_writes_behind(&mut self, known: View) {
        while let Some(index) = self.writes.iter().position(|write| known.meets(write.mark)) {
            self.drop_first(self.writes_of(&self.writes[index].cell).start);
        }
    }

    /// A cell with one write that tells no one anything is as good as new.
    pub(super) fn drop_settled_cells(&mut self) {
        let mut is_last = true;
        for index in (0..self.writes.len()).rev() {
            let Write { mark, released, .. } = self.writes[index];
            if is_last && mark | released == View::default() {
                self.writes.remove(index);
            }
            is_last = mark == View::default();
        }
    }

    /// `index` is the first write of a cell that has more.
    fn drop_first(&mut self, index: usize) {
        self.writes.remove(index);
        self.writes[index].is_update = false;
        self.take_back(self.writes[index].mark);
    }

    /// Whoever knew of the write at `index` now knows of the next.
    fn merge_into_next(&mut self, index: usize) {
        let (old, new) = (self.writes.remove(index).mark, self.writes[index].mark);
        let rename = |view: &mut View| {
            if view.meets(new) {
                *view |= old;
            }
        };
        // Only its writer knows of the next one yet, so that may as well take the old mark.
        self.running.iter_mut().for_each(|thread| rename(&mut thread.known));
        rename(&mut self.seq_cst);
        self.writes[index].mark = old;
        self.take_back(new);
    }

    fn writes_of(&self, cell: &Address) -> Range<usize> {
        let start = self.writes.partition_point(|write| *write.cell < *cell);
        let is_own = |write: &&Write| *write.cell == *cell;
        start..start + self.writes[start..].iter().take_while(is_own).count()
    }

    /// Gives a cell its first write if it has none.
    fn open_cell(&mut self, cell: &Rc<Address>, latest: &Value) -> Range<usize> {
        let all = self.writes_of(cell);
        if !all.is_empty() {
            return all;
        }
        let value = if self.is_weak { latest.clone() } else { Value::Unspecified };
        let (mark, released, serial) = (View::default(), View::default(), self.next_serial());
        self.writes
            .insert(all.start, Write { cell: cell.clone(), value, mark, released, is_update: false, serial });
        all.start..all.start + 1
    }

    fn oldest_allowed(&self, slot: usize, all: Range<usize>, is_seq_cst: bool) -> usize {
        let known = self.running[slot].known | if is_seq_cst { self.seq_cst } else { View::default() };
        all.clone().rfind(|&index| known.meets(self.writes[index].mark)).unwrap_or(all.start)
    }
}
