//! The turns that an iterator will take, all known before the first.

use crate::intrinsics::*;

/// What the index of a turn ranges over. The inliner reads this type by the positions of its variants.
#[derive(Clone, Copy)]
pub enum Domain {
    /// From `lo` up to `hi`, or backwards.
    Range(int, int, bool),
    /// From this integer on.
    Endless(int),
    /// The keys of the table that this points to.
    Keys(Erased),
    /// The nodes from this one up to null.
    Chain(Erased),
    Nodes,
    Operations,
}

#[derive(Clone, Copy)]
pub struct Turns {
    pub domain: Domain,
    /// How many iterators `chain` has joined. Each has turns of its own.
    pub pieces: int,
    /// Some turns give no item.
    pub skips: bool,
    /// A closure makes the items.
    pub maps: bool,
    /// `take` has cut off turns whose closures `rev` would run.
    pub is_shortened: bool,
    pub room: Option<Room>,
}

/// `(250u8..)` overflows once it is asked for its sixth item, even if that is then not used.
#[derive(Clone, Copy)]
pub struct Room {
    /// How many items can be asked for.
    items: int,
    /// The most turns after which running out is safe.
    end: int,
    /// It counts in 64 bits, and so is taken not to overflow.
    is_wide: bool,
}

impl Turns {
    pub fn over(domain: Domain) -> Self {
        Self { domain, pieces: 1, skips: false, maps: false, is_shortened: false, room: None }
    }

    pub fn range(lo: int, hi: int) -> Self {
        Self::over(Domain::Range(lo, hi, false))
    }

    pub fn counting<T>(lo: int) -> Self {
        let items = highest::<T>() - lo;
        let room = Room { items, end: items, is_wide: width::<T>() == 64 };
        Self { room: Some(room), ..Self::over(Domain::Endless(lo)) }
    }

    pub fn filtered(self) -> Self {
        Self { skips: true, ..self }
    }

    pub fn mapped(self) -> Self {
        Self { maps: true, ..self }
    }

    pub fn has_length(&self) -> bool {
        self.pieces == 1 && !self.skips && matches!(self.domain, Domain::Range(..) | Domain::Keys(_) | Domain::Chain(_))
    }

    /// Each item's position follows from its index.
    pub fn is_counted(&self) -> bool {
        self.pieces == 1
            && !self.skips
            && matches!(self.domain, Domain::Range(..) | Domain::Endless(_) | Domain::Chain(_))
    }

    /// And its index from its position.
    pub fn is_indexed(&self) -> bool {
        self.is_counted() && matches!(self.domain, Domain::Range(..))
    }

    pub fn length(&self) -> int {
        match self.domain {
            Domain::Range(lo, hi, _) => distance(lo, hi),
            Domain::Keys(table) => exact(len::<Erased>(cast(table))),
            Domain::Chain(start) => chain_length(start),
            _ => refuse::<()>("the length of this iterator", "use `all` or `any`"),
        }
    }

    /// How many turns come before the one at `index`.
    pub fn position_of(&self, index: Erased) -> int {
        match self.domain {
            Domain::Range(lo, _, false) | Domain::Endless(lo) => exact(index) - lo,
            Domain::Range(_, hi, _) => hi - 1 - exact(index),
            _ => self.length() - chain_length(index),
        }
    }

    pub fn index_at(&self, position: int) -> Erased {
        cast(match self.domain {
            Domain::Range(lo, _, false) | Domain::Endless(lo) => lo + position,
            Domain::Range(_, hi, _) => hi - 1 - position,
            _ => unreachable!(),
        })
    }

    pub fn reversed(self) -> Self {
        match self.domain {
            Domain::Range(lo, hi, is_reversed) if self.pieces == 1 && !self.is_shortened => {
                Self { domain: Domain::Range(lo, hi, !is_reversed), ..self }
            }
            _ => refuse::<()>("`rev` on this iterator", EARLIER),
        }
    }

    pub fn take(self, count: int) -> Self {
        let domain = match self.domain {
            Domain::Range(lo, hi, false) if self.is_counted() => Domain::Range(lo, (lo + count).min(hi), false),
            Domain::Range(lo, hi, true) if self.is_counted() => Domain::Range((hi - count).max(lo), hi, true),
            Domain::Endless(lo) if self.is_counted() => Domain::Range(lo, lo + count, false),
            _ => refuse::<()>("`take` on this iterator", EARLIER),
        };
        let room = self.room.map(|room| Room { end: if self.outlasts(count - 1) { room.items } else { room.end }, ..room });
        Self { domain, is_shortened: self.runs_closures(), room, ..self }
    }

    /// Rust runs the closures of the items that it skips, and here they would not be run.
    pub fn skip(self, count: int) -> Self {
        let can_skip = self.is_counted() && !self.runs_closures();
        let domain = match self.domain {
            Domain::Range(lo, hi, false) if can_skip => Domain::Range(lo + count, hi, false),
            Domain::Range(lo, hi, true) if can_skip => Domain::Range(lo, hi - count, true),
            Domain::Chain(start) if can_skip && is_constant(count) && count < 8 => Domain::Chain(follow(start, count)),
            _ => refuse::<()>("`skip` on this iterator", EARLIER),
        };
        let room = self.room.map(|room| {
            let gone = count.min(self.length());
            Room { items: room.items - gone, end: room.end - gone, ..room }
        });
        Self { domain, room, ..self }
    }

    /// The first is asked for one more item than is used if the second runs out, which likewise rules out closures.
    pub fn zip(self, second: Self) -> Self {
        if !self.can_zip() || !second.can_zip() {
            refuse::<()>("`zip` on this iterator", EARLIER);
        }
        let (ours, theirs) = (self.room, second.room);
        let domain = match second.domain {
            Domain::Endless(_) => self.domain,
            _ => self.take(second.length()).domain,
        };
        let Some(either) = ours.or(theirs) else { return Self { domain, ..self } };
        let least = |a: Option<int>, b: Option<int>| match (a, b) {
            (Some(a), Some(b)) => a.min(b),
            _ => a.or(b).unwrap(),
        };
        let second_ends = !matches!(second.domain, Domain::Endless(_)) && self.outlasts(second.length());
        let end = if second_ends {
            least(ours.map(|room| room.items - 1), theirs.map(|room| room.end))
        } else {
            least(ours.map(|room| room.end), theirs.map(|room| room.items))
        };
        let items = least(ours.map(|room| room.items), theirs.map(|room| room.items));
        let is_wide = either.is_wide && theirs.is_none_or(|room| room.is_wide);
        Self { domain, room: Some(Room { items, end, is_wide }), ..self }
    }

    /// The checks of asking for an item when there is none left.
    pub fn run_out(&self) {
        if let (Some(room), Domain::Range(..)) = (self.room, self.domain) {
            // std leaves it open whether `zip` asks for an item that it will not use.
            if !room.is_wide {
                check((self.length() <= room.end) | (self.length() > room.items), Fault::Perhaps);
            }
            check_counter(self.length() <= room.items, room.is_wide);
        }
    }

    pub fn runs_closures(&self) -> bool {
        self.maps && !in_clause()
    }

    fn can_zip(&self) -> bool {
        self.is_counted() && !self.runs_closures() && !matches!(self.domain, Domain::Chain(_))
    }

    /// Whether it has more than `count` turns.
    fn outlasts(&self, count: int) -> bool {
        matches!(self.domain, Domain::Endless(_)) || count < self.length()
    }
}

pub const EARLIER: &str = "call it before any `map` or `filter`, on a range or a sequence";

/// How many integers there are in `lo..hi`.
#[intrinsic]
fn distance(lo: int, hi: int) -> int {}

/// The program overflows unless `fits`.
#[intrinsic]
fn check_counter(fits: bool, is_assumed: bool) {}

#[intrinsic]
fn next_node(node: Erased) -> Erased {}

fn follow(mut node: Erased, mut links: int) -> Erased {
    #[unrolled]
    while links > 0 {
        node = next_node(node);
        links -= 1;
    }
    node
}

/// Whether the two give the same items. One of them is indexed, and the other drives the comparison.
pub fn equal<A: Iterator, B: Iterator>(left: A, right: B) -> bool {
    if right.turns(0).is_indexed() { follows(left, right) } else { follows(right, left) }
}

fn follows<A: Iterator, B: Iterator>(mut driver: A, mut other: B) -> bool {
    let theirs = other.turns(0);
    let (mut piece, mut before, mut equal): (int, int, bool) = (0, 0, true);
    #[unrolled]
    while piece < driver.turns(0).pieces {
        let ours = Turns { pieces: 1, ..driver.turns(piece) };
        if !theirs.is_indexed() || !ours.is_counted() || !ours.has_length() || ours.room.or(theirs.room).is_some() {
            refuse::<()>(
                "`eq` on these iterators",
                "compare a sequence, a range or a `chain(..)` with a sequence or a range, with no `filter`",
            );
        }
        let agrees = |index| {
            let counterpart = theirs.index_at(before + ours.position_of(index));
            same(&driver.item(piece, index).unwrap(), &other.item(0, counterpart).unwrap())
        };
        let Some(all_agree) = always(ours.domain, agrees) else {
            refuse::<()>("`eq` on iterators whose closures may panic or have effects", "write a loop");
        };
        equal &= all_agree;
        before += ours.length();
        piece += 1;
    }
    (before == theirs.length()) & equal
}
