//! Runs the core language on symbols, and so inlines it into the model.
//!
//! The model has no references, calls or closures. So a [`Value`] keeps its structure here, and only its leaves are
//! expressions of the model. Whatever is known while lowering, such as where a reference points, or whether a guard
//! has been moved, costs nothing in the proof.
//!
//! Call [`Entry::lower`] or [`Entry::conditions`]. Inside, `flow` runs statements, and `merge` joins the ways
//! that meet. Code that has to become one expression is run by `scratch`.

mod arithmetic;
mod borrowing;
mod calls;
mod clauses;
mod compare;
mod drops;
mod entry;
mod flow;
mod handles;
mod intrinsics;
mod knowledge;
mod loops;
mod merge;
mod pack;
mod places;
mod plain;
mod relock;
mod returning;
mod rvalues;
mod scratch;
mod sharing;
mod temporaries;
mod value;

pub use borrowing::{Loan, Passing};
pub use entry::{Argument, Entry, evaluate_constant};

use crate::concrete::{Info, Instance, Program, Refusal, Regions};
use crate::graph::Impurity;
use crate::mir::{Label, LocalId, TypeId};
use crate::ty::Ty;
use knowledge::Decision;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use value::Value;
use vislin_model::{
    Assumption, Block, BlockId, Clause, Diagnostic, Expr, Jump, Level, Local, Name, Ordering, Span,
};

/// What is being lowered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The object's invariants, or a constant in a type.
    Declaration,
    Constructor,
    Method(Level),
    SpecConstructor,
    SpecMethod,
}

/// What the functions of one object have in common, and add up between them.
#[derive(Default)]
pub struct Tally {
    pub regions: Regions,
    /// Some method has an access that is weaker than `SeqCst`.
    is_weak: bool,
    /// Or, taken together, may have.
    has_unknown_ordering: bool,
    /// The code names a weak ordering, or may be given one.
    pub has_weak_word: bool,
    /// The code does to nodes what only [plain](crate::subject::Subject::has_plain_nodes) ones allow.
    pub exposes_nodes: bool,
    /// The code may give a pointer a [tag](crate::subject::Subject::has_tags).
    pub sets_tags: bool,
    /// The code calls the `default` of a type argument.
    pub makes_defaults: bool,
    /// What each link of each handle is, by their positions.
    links: BTreeMap<(usize, usize), Value>,
    /// The invariants of each handle. Those of a guard are about [`Loan::any_guard`].
    pub handle_clauses: BTreeMap<usize, Vec<Clause>>,
    pub assumptions: BTreeSet<Assumption>,
    /// Each `#[lin]` and `#[vis]` that has been reached, and whether a method reaches it.
    pub marks: BTreeMap<Span, bool>,
    /// How many quantified variables and seeds have been numbered.
    pub numbered: usize,
    /// A string literal is held as its position here.
    strings: Vec<Name>,
}

impl Tally {
    pub fn new(regions: Regions) -> Self {
        Self { regions, ..Self::default() }
    }

    pub fn has_weak_ordering(&self) -> bool {
        self.is_weak || (self.has_unknown_ordering && self.has_weak_word)
    }
}

/// Why lowering does not go on from here.
enum Stop {
    /// The code does not either: it has jumped, or panicked.
    Left,
    /// Its error has been noted.
    Failed,
    /// It depends on which way this condition goes. Nothing has been done yet.
    Split(Expr),
    /// Code that was to be one expression has an effect.
    Impure(Impurity),
    /// The turn of a loop has come to the item that its clauses name.
    Named(Value),
    /// A layout has changed, so the whole function must be lowered again.
    Restart,
    TooLarge,
}

type Flow<T> = Result<T, Stop>;

/// The values of the locals of each call that is under way.
type Slots = Vec<Rc<BTreeMap<LocalId, Value>>>;

/// One way through the code so far.
#[derive(Clone)]
struct Way {
    /// Where its statements go.
    block: BlockId,
    slots: Slots,
    path: Vec<Decision>,
    has_built_object: bool,
}

/// A call that is under way.
#[derive(Clone)]
struct Frame {
    instance: Rc<Instance>,
    /// It runs the function itself, and not one of its closures.
    is_function: bool,
    /// It is the library's, and a clause has called it.
    in_clause: bool,
}

/// The ways that have left for the end of some labelled statements, or with no label for that of a call.
struct Arrivals {
    label: Option<Label>,
    frame: usize,
    ways: Vec<(Way, Span)>,
}

/// The function that is being put together.
#[derive(Default)]
struct Output {
    blocks: Vec<Block>,
    locals: Vec<Local>,
    /// The locals that are set more than once, other than from one turn of a loop to the next.
    changing: FxHashSet<vislin_model::LocalId>,
    /// The locals that may hold a negative number in the guise of a huge one.
    wrapped: FxHashSet<vislin_model::LocalId>,
    /// Each word in the user's code that names an ordering.
    orderings: Vec<(Span, Ordering)>,
    /// An epoch guard may have gone by now.
    may_have_repinned: bool,
    /// A value has been moved out of shared memory.
    has_moved_out: bool,
    /// A raw pointer to something other than a node has been made.
    has_aim: bool,
    /// How often the `Arc` of the handles may have been made.
    arcs: usize,
    /// The locals that are homes of variables with a cell in them.
    cell_homes: FxHashSet<vislin_model::LocalId>,
}

struct Inliner<'i, 'a> {
    program: &'i Program<'i, 'a>,
    role: Role,
    tally: &'i mut Tally,
    /// The value of each of the object's const parameters.
    consts: Vec<(Ty, Expr)>,
    /// What callers must meet.
    requires: Vec<Clause>,
    borrowed: borrowing::Borrowed,
    /// What the `default` of each type argument gives.
    defaults: Vec<(Ty, Expr)>,
    origins: &'i mut pack::Origins,

    out: Output,
    way: Way,
    frames: Vec<Frame>,
    /// The frame whose code is running. A clause runs in that of the code that it is written in.
    current: usize,
    arrivals: Vec<Arrivals>,
    mode: scratch::Mode,
    /// How many loops of the model this is inside.
    loops: usize,
    fold: Option<clauses::Fold>,

    /// The user's code that is being lowered.
    at: Span,
    errors: Vec<Diagnostic>,
    /// How many statements and clauses have been left out after an error.
    failures: usize,
    work: usize,
}

impl Inliner<'_, '_> {
    fn frame(&self) -> &Frame {
        &self.frames[self.current]
    }

    fn in_library(&self) -> bool {
        self.frame().instance.body.owner.is_library
    }

    fn info(&self, ty: TypeId) -> Rc<Info> {
        self.program.type_in(&self.frame().instance, ty)
    }

    fn type_of(&self, local: LocalId) -> Rc<Info> {
        self.program.local_type(&self.frame().instance, local)
    }

    fn show(&self, ty: &Ty) -> String {
        self.program.defs.show(ty)
    }

    fn new_block(&mut self) -> BlockId {
        self.out.blocks.push(Block { stmts: Vec::new(), jump: Jump::Unreachable });
        BlockId(self.out.blocks.len() - 1)
    }

    fn error<T>(&mut self, message: impl Into<String>, help: impl Into<String>) -> Flow<T> {
        self.errors.push(Diagnostic::new(self.at, message, help));
        Err(Stop::Failed)
    }

    fn unsupported<T>(&mut self, construct: &str, help: &str) -> Flow<T> {
        self.refuse(&Refusal::unsupported(construct, help))
    }

    fn refuse<T>(&mut self, refusal: &Refusal) -> Flow<T> {
        self.errors.push(refusal.at(self.program.defs, self.at));
        Err(Stop::Failed)
    }

    /// Whatever is left out after a failure must leave an error behind, or the rest would be proved without it.
    fn note_failure(&mut self) {
        self.failures += 1;
        if self.errors.is_empty() && self.program.defs.error_count() == 0 {
            self.errors.push(internal_error(self.at));
        }
    }

    /// Something that no program that compiles comes to. After another error it is to be expected.
    fn impossible<T>(&mut self, what: &str) -> Flow<T> {
        if self.errors.is_empty() && self.program.defs.error_count() == 0 {
            return self.error(what, self.program.defs.compile_help());
        }
        Err(Stop::Failed)
    }
}

fn internal_error(span: Span) -> Diagnostic {
    let help = "this is a bug in vislin; writing it another way may avoid it";
    Diagnostic::new(span, "internal error: this could not be lowered", help)
}
