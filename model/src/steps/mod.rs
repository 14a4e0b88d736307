//! Each method as a graph of atomic steps.
//!
//! A step runs from one yield point to the next, and takes at most one lock and then makes at most one
//! shared access. Plain accesses that locks keep apart are local work. Other threads run only at yield points.

mod builds;
mod contention;
mod cut;
pub mod graph;
mod guarded;
mod lookahead;
mod outline;
mod relock;
mod stalls;
mod tidy;
mod weakness;

pub use contention::{Contention, Usage, UsageKind};
pub use relock::HeldLocks;
pub use weakness::{AccessSite, Staleness, StoreRivals, Weakness};

use crate::{
    Block, Clause, ConstructorId, Expr, Function, LocalId, MethodId, Mutable, Object, Offer, Op, Span,
};

/// An object whose methods are cut into steps.
#[derive(Clone, Debug)]
pub struct Program {
    pub object: Object,
    /// Indexed by [`ConstructorId`]. Each is one step: no other thread can see the object yet.
    pub constructors: Vec<Routine>,
    /// Indexed by [`MethodId`].
    pub methods: Vec<Routine>,
    /// Indexed by [`PointId`].
    pub points: Vec<Point>,
    pub contention: Contention,
    /// Empty, except in a program that was made for a proof under weak orderings.
    pub weakness: Weakness,
}

/// A constructor or a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Owner {
    Constructor(ConstructorId),
    Method(MethodId),
}

impl Owner {
    pub fn is_constructor(self) -> bool {
        matches!(self, Self::Constructor(_))
    }
}

/// The steps of one function.
#[derive(Clone, Debug)]
pub struct Routine {
    /// The function, tidied. The steps use its locals, which include the ghosts.
    pub function: Function,
    pub ghosts: Ghosts,
    /// For each shape of which it may take a lock while it holds one.
    pub held: Vec<HeldLocks>,
    /// It may return without `#[lin]`, or says what it could return.
    pub looks_back: bool,
    /// Another call may make it take effect.
    pub may_be_helped: bool,
    /// The first starts at the entry.
    pub steps: Vec<Step>,
}

/// Locals that no statement names. `Lin`, `See` and accesses set them, and facts read them.
/// The flags start out false.
#[derive(Clone, Copy, Debug)]
pub struct Ghosts {
    /// The call has passed `#[lin]`.
    pub passed: LocalId,
    /// It changed the specification's state there.
    pub modified: LocalId,
    /// What the specification returned at the last `#[lin]`.
    pub expected: LocalId,
    /// A `#[monotonic(reads)]` call has taken its first `vis`: all modifiers so far. It does so just
    /// before its first read, `See` or `Lin`, or clause that speaks of `view` or `vis`.
    pub opened: LocalId,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub from: PointId,
    /// Block 0 is the entry. There is no `LoopHead`, and every cycle passes a `LocalLoop`.
    /// An `Invariant` is checked where it stands, and is no yield point.
    pub blocks: Vec<Block>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PointId(pub usize);

/// A place in a function at which facts are stated.
#[derive(Clone, Debug)]
pub struct Point {
    pub owner: Owner,
    pub kind: PointKind,
    pub span: Span,
    /// What the user says holds here, split at each `&&`.
    pub clauses: Vec<Clause>,
    /// The `view` clauses in force here, for a `#[monotonic]` call: the point's own, or else the
    /// last ones passed, if their locals have not changed since.
    ///
    /// When another call's step modifies the specification's state, a call that waits here sees it
    /// if the specification gives that call its real result on the view and, at the end of that
    /// step, all of these hold that way. With none in force, the next step starts from `view = abs`.
    pub view_clauses: Vec<Clause>,
    /// The locals that keep their values here, parameters and ghosts included.
    pub live: Vec<LocalId>,
    /// The same without those that only a run's notes need. The proof and its facts use no others.
    pub used: Vec<LocalId>,
    /// Whether some path from the entry to here passes a `Lin`.
    pub may_have_passed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointKind {
    /// The call has begun and done nothing.
    Entry,
    /// Just before a shared access.
    Access,
    /// Just before a statement that has clauses.
    Statement,
    /// The head of a loop that has a shared access, or that follows a write and may never end.
    Loop,
    /// The head of any other loop. It lies inside a step, and is the only kind that does not yield.
    LocalLoop,
}

/// Something that may hold whenever a call is at `point`, whatever other threads do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fact {
    pub point: PointId,
    pub expr: Expr,
}

impl Point {
    /// Whether a call that waits here opens its [offer](Offer).
    pub fn opens_offer(&self) -> bool {
        self.clauses.iter().any(|clause| clause.expr.mentions(&Op::Offer(Offer::Gave)))
    }
}

impl Program {
    pub fn new(mut object: Object) -> Self {
        builds::keep_only_debug_build(&mut object);
        guarded::demote_guarded_accesses(&mut object);
        let mutable = Mutable::of(&object);
        for function in object.functions_mut() {
            tidy::tidy(function, &mutable);
        }
        Self::with_weakness(object, Weakness::default())
    }

    /// Cuts the object of another program again. Its locals keep their numbers.
    pub fn with_weakness(object: Object, weakness: Weakness) -> Self {
        let contention = Contention::of(&object, &Mutable::of(&object), &weakness);
        let mut points = Vec::new();
        let mut cut =
            |code: &Function, owner, level| cut::cut(code.clone(), owner, level, &contention, &mut points);
        let constructors = object.constructors.iter().enumerate().map(|(index, constructor)| {
            cut(&constructor.code, Owner::Constructor(ConstructorId(index)), None)
        });
        let constructors = constructors.collect();
        let methods = object
            .methods
            .iter()
            .enumerate()
            .map(|(index, method)| cut(&method.code, Owner::Method(MethodId(index)), Some(method.level)));
        let mut methods: Vec<Routine> = methods.collect();
        weakness.checks_every_result.iter().for_each(|method| methods[method.0].looks_back = true);
        Self { object, constructors, methods, points, contention, weakness }
    }

    pub fn point(&self, id: PointId) -> &Point {
        &self.points[id.0]
    }

    pub fn routine(&self, owner: Owner) -> &Routine {
        match owner {
            Owner::Constructor(constructor) => &self.constructors[constructor.0],
            Owner::Method(method) => &self.methods[method.0],
        }
    }

    /// Each constructor, and then each method.
    pub fn routines(&self) -> impl Iterator<Item = (Owner, &Routine)> {
        let constructors = (0..).map(ConstructorId).map(Owner::Constructor).zip(&self.constructors);
        constructors.chain((0..).map(MethodId).map(Owner::Method).zip(&self.methods))
    }
}
