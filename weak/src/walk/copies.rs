//! Which locals hold a value that was acquired from a cell, and which one that may be any.

use crate::causes::Cell;
use std::collections::BTreeSet;
use vislin_model::{Expr, LocalId};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Copies {
    acquired: BTreeSet<(Cell, LocalId)>,
    /// For each value that may be any, and that the code has not looked at yet, the locals that hold it.
    guessed: Vec<BTreeSet<LocalId>>,
}

impl Copies {
    pub fn acquire(&mut self, cell: &Cell, into: &BTreeSet<LocalId>) {
        self.acquired.extend(into.iter().filter(|_| cell.name.is_some()).map(|&local| (cell.clone(), local)));
    }

    pub fn was_acquired(&self, cell: &Cell, local: LocalId) -> bool {
        self.acquired.contains(&(cell.clone(), local))
    }

    pub fn acquired(&self) -> impl Iterator<Item = &(Cell, LocalId)> {
        self.acquired.iter()
    }

    pub fn guess(&mut self, into: &BTreeSet<LocalId>) {
        self.guessed.push(into.clone());
    }

    pub fn look_at(&mut self, expr: &Expr) {
        self.guessed.retain(|holders| !expr.locals().iter().any(|local| holders.contains(local)));
    }

    /// The locals that could have any other value, with all else as it is.
    pub fn free(&self) -> BTreeSet<LocalId> {
        self.guessed.iter().filter(|holders| holders.len() == 1).flatten().copied().collect()
    }

    pub fn copy(&mut self, before: &Self, source: LocalId, target: LocalId, rename: impl Fn(&Cell) -> Cell) {
        for (cell, _) in before.acquired.iter().filter(|(_, local)| *local == source) {
            self.acquire(&rename(cell), &BTreeSet::from([target]));
        }
        self.guessed
            .iter_mut()
            .filter(|holders| holders.contains(&source))
            .for_each(|it| _ = it.insert(target));
    }

    pub fn forget(&mut self, is_gone: &impl Fn(LocalId) -> bool, rename: &impl Fn(&Cell) -> Cell) {
        self.acquired.retain(|(cell, local)| !is_gone(*local) && rename(cell) == *cell);
        self.guessed.iter_mut().for_each(|holders| holders.retain(|local| !is_gone(*local)));
        self.guessed.retain(|holders| !holders.is_empty());
    }
}
