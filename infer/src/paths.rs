//! Runs each step on symbols, one path at a time.
//!
//! A local that a path has not set stands for its value at the path's start. Each value that the
//! path reads or chooses is a fresh symbol: a local with a number beyond the function's own.

use crate::terms;
use std::collections::BTreeMap;
use vislin_model::{
    Block, BlockId, Expr, Jump, LocalId, Op, Place, PointId, Program, Routine, StmtKind, Type,
};

/// How many blocks the paths from one point may visit in all.
const FUEL: usize = 2000;
const LARGEST_VALUE: usize = 80;

/// One way from a point to the next, or to a return.
#[derive(Clone)]
pub struct Path {
    pub from: PointId,
    pub to: Option<PointId>,
    /// The branches taken.
    pub conditions: Vec<Expr>,
    /// All else that was true at some moment on the way.
    pub observations: Vec<Expr>,
    /// What must hold, each with the number of conditions before it.
    pub obligations: Vec<(usize, Expr)>,
    /// Each shared place that it assigns, with the value.
    pub writes: Vec<(Expr, Expr)>,
    pub returns: bool,
    values: BTreeMap<LocalId, Expr>,
    /// The cell that each symbol was read from.
    origins: BTreeMap<LocalId, Expr>,
    next_symbol: usize,
}

impl Path {
    /// What `expr` is at the end of the path.
    pub fn value_of(&self, expr: &Expr) -> Expr {
        let value = expr.replace(&|part| match part.op {
            Op::Local(local) => self.values.get(&local).cloned(),
            _ => None,
        });
        let decided = |part: &Expr| {
            let is_known = |known: &Expr| self.conditions.contains(known);
            match part.ty {
                Type::Bool if is_known(part) => Some(Expr::bool(true)),
                Type::Bool if is_known(&part.clone().negated().simplified()) => Some(Expr::bool(false)),
                _ => None,
            }
        };
        value.simplified().replace(&decided).simplified()
    }

    pub fn origin(&self, symbol: &Expr) -> Option<&Expr> {
        match symbol.op {
            Op::Local(local) => self.origins.get(&local),
            _ => None,
        }
    }

    /// `expr`, as if each read happened right now.
    pub fn with_cells(&self, expr: &Expr) -> Expr {
        expr.replace(&|part| self.origin(part).map(|cell| self.with_cells(cell)))
    }

    fn symbol(&mut self, ty: &Type) -> Expr {
        self.next_symbol += 1;
        Expr::local(LocalId(self.next_symbol), ty.clone())
    }

    fn forget(&mut self, local: &Expr) -> Expr {
        let symbol = self.symbol(&local.ty);
        self.assign(local, symbol.clone());
        symbol
    }

    fn assign(&mut self, place: &Expr, value: Expr) {
        match place.op {
            Op::Local(_) if value.size() > LARGEST_VALUE => drop(self.forget(place)),
            Op::Local(local) => drop(self.values.insert(local, value)),
            Op::Field(changed) => {
                let record = &place.args[0];
                let field = |index| {
                    if index == changed { value.clone() } else { self.value_of(&record.clone().field(index)) }
                };
                let rebuilt =
                    Expr::new(Op::Record, (0..record.ty.fields().len()).map(field), record.ty.clone());
                self.assign(record, rebuilt);
            }
            _ => {
                if let Some(whole) = place.args.first() {
                    let unknown = self.symbol(&whole.ty);
                    self.assign(whole, unknown);
                }
            }
        }
    }

    fn require(&mut self, condition: &Expr) {
        self.obligations.push((self.conditions.len(), self.value_of(condition)));
    }

    fn observe(&mut self, fact: &Expr) {
        self.observations.push(self.value_of(fact));
    }
}

/// The paths from every point of `routine`.
pub fn of(program: &Program, routine: &Routine) -> Vec<Path> {
    let mut paths = Vec::new();
    let mut started = Vec::new();
    for step in &routine.steps {
        let loops =
            step.blocks.iter().enumerate().filter_map(|(index, block)| Some((local_loop(block)?, index, 1)));
        for (from, block, skip) in std::iter::once((step.from, 0, 0)).chain(loops) {
            if !started.contains(&from) {
                started.push(from);
                let mut walk = Walk { program, routine, blocks: &step.blocks, fuel: FUEL, paths: &mut paths };
                walk.follow(BlockId(block), skip, start(program, routine, from));
            }
        }
    }
    paths
}

fn local_loop(block: &Block) -> Option<PointId> {
    match block.stmts.first()?.kind {
        StmtKind::LocalLoop(point) => Some(point),
        _ => None,
    }
}

fn start(program: &Program, routine: &Routine, from: PointId) -> Path {
    let mut values = BTreeMap::new();
    if !program.point(from).may_have_passed {
        values.extend([routine.ghosts.passed, routine.ghosts.modified].map(|flag| (flag, Expr::bool(false))));
    }
    Path {
        from,
        to: None,
        conditions: Vec::new(),
        observations: Vec::new(),
        obligations: Vec::new(),
        writes: Vec::new(),
        returns: false,
        values,
        origins: BTreeMap::new(),
        next_symbol: routine.function.locals.len(),
    }
}

struct Walk<'a> {
    program: &'a Program,
    routine: &'a Routine,
    blocks: &'a [Block],
    fuel: usize,
    paths: &'a mut Vec<Path>,
}

impl Walk<'_> {
    fn follow(&mut self, block: BlockId, skip: usize, mut path: Path) {
        let Some(fuel) = self.fuel.checked_sub(1) else { return };
        self.fuel = fuel;
        let block = &self.blocks[block.0];
        for stmt in &block.stmts[skip..] {
            if let StmtKind::LocalLoop(point) = stmt.kind {
                return self.paths.push(Path { to: Some(point), ..path });
            }
            self.apply(&stmt.kind, &mut path);
        }
        match &block.jump {
            Jump::Goto(next) => self.follow(*next, 0, path),
            Jump::Branch { condition, then, otherwise } => {
                for (taken, next) in [(condition.clone(), then), (condition.clone().negated(), otherwise)] {
                    let taken = path.value_of(&taken);
                    if taken.as_bool() != Some(false) {
                        let mut path = path.clone();
                        path.conditions
                            .extend(taken.conjuncts().into_iter().filter(|part| part.as_bool().is_none()));
                        self.follow(*next, 0, path);
                    }
                }
            }
            Jump::Return { value, .. } => {
                path.require(&self.local(self.routine.ghosts.passed));
                path.require(&self.local(self.routine.ghosts.expected).equals(value.clone()));
                self.paths.push(Path { returns: true, ..path });
            }
            Jump::Unreachable => self.paths.push(path),
            Jump::Yield(point) => self.paths.push(Path { to: Some(*point), ..path }),
        }
    }

    fn local(&self, id: LocalId) -> Expr {
        self.routine.function.local(id)
    }

    fn apply(&self, stmt: &StmtKind, path: &mut Path) {
        match stmt {
            StmtKind::Assign { place, value } if place.is_shared() => {
                path.writes.push((path.value_of(place.expr()), path.value_of(value)));
                path.observe(&place.expr().clone().equals(value.clone()));
                if matches!(value.ty, Type::Bool | Type::Int(_)) {
                    path.observe(&Expr::predicate(Op::LastChanged, [place.expr().clone()]));
                }
            }
            StmtKind::Assign { place, value } => path.assign(place.expr(), path.value_of(value)),
            StmtKind::Choose(local) => drop(path.forget(&self.local(*local))),
            StmtKind::Assert { condition, .. } => {
                path.require(condition);
                path.observe(condition);
            }
            StmtKind::Access { cell, into: Some(local), .. } => self.read(cell, *local, path),
            StmtKind::Acquire { lock, mode } => {
                path.observe(&Expr::predicate(Op::Holds(*mode), [lock.expr().clone()]))
            }
            StmtKind::Allocate { into, fields } => {
                let fields = path.value_of(fields);
                let node = self.program.object.node_at(path.forget(&self.local(*into)));
                let pairs = node.iter().flat_map(terms::parts).zip(terms::parts(&fields));
                path.observations.extend(pairs.map(|(field, value)| field.equals(value)));
            }
            StmtKind::Retire(node) => {
                terms::roots(self.program)
                    .iter()
                    .for_each(|root| path.require(&terms::reach(root, node).negated()));
            }
            StmtKind::Lin => {
                let ghosts = self.routine.ghosts;
                path.require(&self.local(ghosts.passed).negated());
                path.require(&self.local(ghosts.modified).negated());
                path.assign(&self.local(ghosts.passed), Expr::bool(true));
                path.forget(&self.local(ghosts.modified));
                path.forget(&self.local(ghosts.expected));
            }
            StmtKind::Invariant(clauses) => clauses.iter().for_each(|clause| path.observe(&clause.expr)),
            StmtKind::Access { into: None, .. }
            | StmtKind::NoOverflow(_)
            | StmtKind::NoWrap(_)
            | StmtKind::Reserve(_)
            | StmtKind::Fence(_)
            | StmtKind::Note(_)
            | StmtKind::Release { .. }
            | StmtKind::See { .. }
            | StmtKind::LoopHead(_)
            | StmtKind::LocalLoop(_) => {}
        }
    }

    fn read(&self, cell: &Place, into: LocalId, path: &mut Path) {
        let cell = path.value_of(cell.expr());
        let symbol = path.forget(&self.local(into));
        path.origins.insert(LocalId(path.next_symbol), cell.clone());
        path.observations.push(symbol.equals(cell));
    }
}
