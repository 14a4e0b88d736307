//! Runs each step on symbols, one path at a time.
//!
//! A local that a path has not set stands for its value at the path's start. Each value that the
//! path reads or chooses is a fresh symbol: a local with a number beyond the function's own.

use crate::{handles, terms};
use std::collections::BTreeMap;
use vislin_model::{
    Block, BlockId, Expr, Jump, LocalId, Offer, Op, Place, PointId, Program, Routine, Stake, StmtKind, Type,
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
    pub retired: Vec<Expr>,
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

    /// The other way round.
    fn with_symbols(&self, expr: &Expr) -> Expr {
        let symbol =
            |cell: &Expr| self.origins.iter().rfind(|(_, origin)| *origin == cell).map(|(symbol, _)| *symbol);
        expr.replace(&|part| Some(Expr::local(symbol(part)?, part.ty.clone()))).simplified()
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

    /// A write that follows a read of its cell moves the cell on from what was read, and from all that equals that.
    fn observe_tickets(&mut self, cell: &Expr) {
        let cell = self.value_of(cell);
        let read = self
            .origins
            .iter()
            .rfind(|(_, origin)| **origin == cell && matches!(cell.ty, Type::Int(_) | Type::Ptr));
        let Some(read) = read.map(|(symbol, _)| Expr::local(*symbol, cell.ty.clone())) else { return };
        let equals = terms::equalities(&self.conditions)
            .filter(|(local, _)| local.op == read.op)
            .map(|(_, other)| other);
        let ticket = |old: &Expr| Expr::predicate(Op::Stake(Stake::Ticket), [cell.clone(), old.clone()]);
        let tickets: Vec<Expr> = equals.chain([&read]).map(ticket).collect();
        self.observations.extend(tickets);
    }

    /// A write of one bit, or of one more, may be what sets it.
    fn observe_bits(&mut self, cell: &Expr, value: &Expr) {
        let (cell, value) = (self.value_of(cell), self.value_of(value));
        let parts = if matches!(value.op, Op::BitOr | Op::Add) {
            &value.args[..]
        } else {
            std::slice::from_ref(&value)
        };
        let position = |mask: &Expr| match (&mask.op, if mask.op == Op::Wrap { &mask.args[0] } else { mask })
        {
            (Op::Int(mask @ 1..), _) if mask.count_ones() == 1 => Some(Expr::int(mask.ilog2().into())),
            (_, power) => (power.op == Op::Pow2).then(|| power.args[0].clone()),
        };
        let bit = |position| Expr::predicate(Op::Stake(Stake::Bit), [cell.clone(), position]);
        self.observations.extend(parts.iter().filter_map(position).map(bit));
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
        retired: Vec::new(),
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
                self.give(value, &mut path);
                self.paths.push(Path { returns: true, ..path });
            }
            Jump::Unreachable => self.paths.push(path),
            Jump::Yield(point) => self.paths.push(Path { to: Some(*point), ..path }),
        }
    }

    fn give(&self, value: &Expr, path: &mut Path) {
        let (routine, passed) = (self.routine, self.local(self.routine.ghosts.passed));
        let is_expected = self.local(routine.ghosts.expected).equals(value.clone());
        path.require(&passed);
        path.require(&is_expected);
        if !routine.looks_back || path.value_of(&passed).as_bool() == Some(true) {
            return;
        }
        path.require(&passed.clone().implies(is_expected));
        let could = |result: Expr| passed.clone().or(Expr::predicate(Op::CouldReturn, [result]));
        match path.value_of(value) {
            // One answer may be settled earlier than the other.
            result if result.ty == Type::Bool && result.as_bool().is_none() => {
                path.require(&value.clone().implies(could(Expr::bool(true))));
                path.require(&value.clone().or(could(Expr::bool(false))));
            }
            _ => path.require(&could(value.clone())),
        }
        if routine.may_be_helped {
            path.require(&passed.or(Expr::predicate(Op::Offer(Offer::Gave), [value.clone()])));
        }
    }

    fn local(&self, id: LocalId) -> Expr {
        self.routine.function.local(id)
    }

    fn apply(&self, stmt: &StmtKind, path: &mut Path) {
        match stmt {
            // No other call can tell who wrote that, or when.
            StmtKind::Assign { place, value } if self.program.object.handle_at(&place.shape()).is_some() => {
                path.observe(&place.expr().clone().equals(value.clone()))
            }
            StmtKind::Assign { place, value } if place.is_shared() => {
                path.writes.push((path.value_of(place.expr()), path.value_of(value)));
                path.observe(&place.expr().clone().equals(value.clone()));
                if matches!(value.ty, Type::Bool | Type::Int(_)) {
                    path.observe(&Expr::predicate(Op::LastChanged, [place.expr().clone()]));
                }
                path.observe_tickets(place.expr());
                path.observe_bits(place.expr(), value);
            }
            StmtKind::Assign { place, value }
                if let (Op::Local(copy), Some(field)) = (&place.expr().op, Place::new(value.clone()))
                    && self.program.object.handle_at(&field.shape()).is_some() =>
            {
                self.read(&field, *copy, path)
            }
            StmtKind::Assign { place, value } => path.assign(place.expr(), path.value_of(value)),
            StmtKind::Choose(local) => drop(path.forget(&self.local(*local))),
            StmtKind::Assert { condition, .. } => {
                path.require(condition);
                path.observe(condition);
            }
            StmtKind::Await(condition) => {
                path.observe(condition);
                let clauses =
                    handles::clauses_unless(self.program, &condition.clone().negated().simplified());
                path.observations
                    .extend(clauses.iter().map(|clause| path.with_symbols(clause)).collect::<Vec<_>>());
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
                path.retired.push(path.value_of(node));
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
            | StmtKind::Help { .. }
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
