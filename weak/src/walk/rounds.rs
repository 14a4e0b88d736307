//! Notices a turn of a loop that changed nothing. A run without that turn is a run too, and ends alike.

use super::copies::Copies;
use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{LocalId, Point, PointId, PointKind};

/// The heads of loops that the call has passed since its last effect.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rounds(BTreeMap<PointId, Round>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Round {
    /// The locals that were live there, and have not been set since.
    unchanged: BTreeSet<LocalId>,
    /// Those that might have had any value there.
    guessed: BTreeSet<LocalId>,
}

impl Rounds {
    pub fn spoil(&mut self) {
        self.0.clear();
    }

    pub fn change(&mut self, local: LocalId) {
        self.0.values_mut().for_each(|round| _ = round.unchanged.remove(&local));
    }

    /// Whether the call has got anywhere since it was last here.
    pub fn arrive(&mut self, id: PointId, point: &Point, copies: &Copies) -> bool {
        if point.kind != PointKind::Loop {
            return true;
        }
        let round = Round { unchanged: point.live.iter().copied().collect(), guessed: copies.free() };
        self.0.insert(id, round).is_none_or(|last| {
            point.live.iter().any(|local| !last.unchanged.contains(local) && !last.guessed.contains(local))
        })
    }
}
