//! Cuts one function into steps.
//!
//! Local work commutes with other threads, so it may join the access on either side of it. A call
//! yields where the user states clauses, at the head of each loop that is not local, and before
//! any access that would otherwise be its step's second.

use super::lookahead::look_ahead;
use super::outline::{Outline, clauses_of};
use super::{Contention, Ghosts, Owner, Point, PointId, PointKind, Routine, Step, graph, relock};
use crate::{Block, BlockId, Expr, Function, Jump, Level, Offer, Op, Panic, Span, Stmt, StmtKind, Type};
use std::collections::BTreeMap;

/// How far a step has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// It has done only what could be put off until its access.
    Fresh,
    /// It has also taken a lock. No other thread can tell if that, and the work under it, is put off
    /// until the call next uses an atomic. So that access may join this step.
    Locked,
    /// Its place in time is fixed, so the next access is another step's.
    Placed,
    /// It went past a yield point, because it is bound for a `Lin`.
    Ahead,
}

/// Adds the function's points to `points`. `level` is none for the constructor.
pub fn cut(
    mut function: Function,
    owner: Owner,
    level: Option<Level>,
    contention: &Contention,
    points: &mut Vec<Point>,
) -> Routine {
    let held = relock::assert_no_relock(&mut function);
    let mut ghost = |name: &str, ty: Type| function.add_local(Some(name.into()), ty);
    let (passed, modified, opened) =
        (ghost("passed", Type::Bool), ghost("modified", Type::Bool), ghost("opened", Type::Bool));
    let expected = function.add_local(Some("expected".into()), function.result.clone());
    let ghosts = Ghosts { passed, modified, expected, opened };

    let outline = Outline::new(&function, contention, level.is_some());
    let mut cutter = Cutter {
        function: &function,
        outline: &outline,
        contention,
        owner,
        level,
        ghosts,
        points,
        starts: Vec::new(),
    };
    cutter.point_at(BlockId(0), PointKind::Entry);
    let mut steps = Vec::new();
    let mut next = 0;
    while let Some(&(start, from)) = cutter.starts.get(next) {
        if cutter.points[from.0].kind != PointKind::LocalLoop {
            steps.push(Step { from, blocks: StepBuilder::build(&mut cutter, start) });
        }
        next += 1;
    }
    let may_be_helped = function.has_clause_on(&Op::Offer(Offer::Gave));
    let looks_back = level.is_some()
        && (may_be_helped
            || function.has_clause_on(&Op::CouldReturn)
            || graph::may_return_unmarked(&function.blocks));
    Routine { function, ghosts, held, looks_back, may_be_helped, steps }
}

struct Cutter<'a> {
    function: &'a Function,
    outline: &'a Outline,
    contention: &'a Contention,
    owner: Owner,
    level: Option<Level>,
    ghosts: Ghosts,
    points: &'a mut Vec<Point>,
    /// The points made so far, each with the block that it starts.
    starts: Vec<(BlockId, PointId)>,
}

impl Cutter<'_> {
    fn point_at(&mut self, block: BlockId, kind: PointKind) -> PointId {
        if let Some(&(_, point)) = self.starts.iter().find(|(start, _)| *start == block) {
            return point;
        }
        let first = self.outline.blocks[block.0].stmts.first();
        let view_clauses = match self.level {
            Some(Level::Monotonic) => self.outline.view_clauses[block.0].clone(),
            Some(Level::Absolute | Level::MonotonicReads) | None => Vec::new(),
        };
        let Ghosts { passed, modified, expected, opened } = self.ghosts;
        let [live, used] = [&self.outline.live, &self.outline.used].map(|sets| {
            let mut locals = sets[block.0].clone();
            locals.extend(self.function.params.iter().copied().chain([passed, modified, expected, opened]));
            locals.extend(view_clauses.iter().flat_map(|clause| clause.expr.locals()));
            locals.into_iter().collect()
        });
        let mut clauses = first.map(|stmt| clauses_of(&stmt.kind)).unwrap_or_default();
        clauses.retain(|clause| !clause.is_guessed());
        let point = PointId(self.points.len());
        self.points.push(Point {
            owner: self.owner,
            kind,
            span: first.map_or(self.function.span, |stmt| stmt.span),
            clauses,
            view_clauses,
            live,
            used,
            may_have_passed: self.outline.may_have_passed[block.0],
        });
        self.starts.push((block, point));
        point
    }
}

/// Copies the blocks that one step can reach, once for each phase in which it reaches them.
struct StepBuilder<'a, 'b> {
    cutter: &'a mut Cutter<'b>,
    blocks: Vec<Block>,
    copies: BTreeMap<(BlockId, Phase), BlockId>,
    pending: Vec<(BlockId, Phase)>,
    /// Every call that was bound for a `Lin` went past this step's start, so none is here.
    lin_was_taken_early: bool,
}

impl<'a, 'b> StepBuilder<'a, 'b> {
    fn build(cutter: &'a mut Cutter<'b>, start: BlockId) -> Vec<Block> {
        let has_clauses =
            matches!(cutter.outline.kinds[start.0], Some(PointKind::Statement | PointKind::Loop));
        let lin_was_taken_early =
            has_clauses && look_ahead(&cutter.outline.blocks, cutter.contention, start).is_exact;
        let mut builder = Self {
            cutter,
            blocks: Vec::new(),
            copies: BTreeMap::new(),
            pending: Vec::new(),
            lin_was_taken_early,
        };
        builder.add(unreachable(Span::default()));
        builder.blocks[0] = builder.copy(start, usize::from(has_clauses), Phase::Fresh);
        while let Some((block, phase)) = builder.pending.pop() {
            let copy = builder.copies[&(block, phase)];
            builder.blocks[copy.0] = builder.arrive(block, phase);
        }
        graph::compact(builder.blocks)
    }

    fn add(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        BlockId(self.blocks.len() - 1)
    }

    fn target(&mut self, block: BlockId, mut phase: Phase) -> BlockId {
        // One copy of a local loop serves all of its turns, so that it has one head.
        if self.cutter.outline.kinds[block.0] == Some(PointKind::LocalLoop) && phase != Phase::Ahead {
            phase = Phase::Placed;
        }
        if let Some(&copy) = self.copies.get(&(block, phase)) {
            return copy;
        }
        let copy = self.add(unreachable(Span::default()));
        self.copies.insert((block, phase), copy);
        self.pending.push((block, phase));
        copy
    }

    /// What the step does when it comes to `block`.
    fn arrive(&mut self, block: BlockId, phase: Phase) -> Block {
        let outline = self.cutter.outline;
        let Some(first) = outline.blocks[block.0].stmts.first() else { return self.copy(block, 0, phase) };
        let is_lin = matches!(first.kind, StmtKind::Lin);
        match (outline.kinds[block.0], phase) {
            // These two are obligations, so soundness does not rest on the lookahead.
            (Some(_), Phase::Ahead) => unreachable(first.span),
            (None, Phase::Fresh) if is_lin && self.lin_was_taken_early => unreachable(first.span),
            // That no other call touches the place meanwhile is a claim about this point.
            (Some(PointKind::Access), _) if self.cutter.contention.may_race(&first.kind) => {
                self.yield_at(block, PointKind::Access)
            }
            (None, _) | (Some(PointKind::Access), Phase::Fresh) => self.copy(block, 0, phase),
            (Some(PointKind::Access), Phase::Locked) if !matches!(first.kind, StmtKind::Acquire { .. }) => {
                self.copy(block, 0, phase)
            }
            (Some(PointKind::LocalLoop), _) => {
                let point = self.cutter.point_at(block, PointKind::LocalLoop);
                let mut copy = self.copy(block, 0, phase);
                copy.stmts[0].kind = StmtKind::LocalLoop(point);
                copy
            }
            (Some(PointKind::Access), _) => self.yield_at(block, PointKind::Access),
            (Some(kind), _) => {
                let condition = look_ahead(&outline.blocks, self.cutter.contention, block).bound_for_lin;
                match condition.as_bool() {
                    Some(false) => self.yield_at(block, kind),
                    Some(true) => self.copy(block, 0, Phase::Ahead),
                    None => {
                        let (onward, waiting) =
                            (self.copy(block, 0, Phase::Ahead), self.yield_at(block, kind));
                        let jump =
                            Jump::Branch { condition, then: self.add(onward), otherwise: self.add(waiting) };
                        Block { stmts: Vec::new(), jump }
                    }
                }
            }
        }
    }

    fn yield_at(&mut self, block: BlockId, kind: PointKind) -> Block {
        Block { stmts: Vec::new(), jump: Jump::Yield(self.cutter.point_at(block, kind)) }
    }

    fn copy(&mut self, block: BlockId, skip: usize, mut phase: Phase) -> Block {
        let original = &self.cutter.outline.blocks[block.0];
        let mut stmts = original.stmts[skip..].to_vec();
        for stmt in &mut stmts {
            match &stmt.kind {
                StmtKind::Invariant(_) | StmtKind::LoopHead(_) => {
                    stmt.kind = StmtKind::Invariant(clauses_of(&stmt.kind))
                }
                StmtKind::Lin => phase = Phase::Placed,
                StmtKind::Acquire { .. } => phase = Phase::Locked,
                other if phase != Phase::Ahead && fixes_time(other, self.cutter.contention) => {
                    phase = Phase::Placed
                }
                _ => {}
            }
        }
        Block { stmts, jump: original.jump.clone().retargeted(|next| self.target(next, phase)) }
    }
}

/// Whether putting `stmt` off until the next access could hide a run. A release is such a
/// statement: another thread may take the lock in between. So is any free, since another thread may be given
/// the same address.
fn fixes_time(stmt: &StmtKind, contention: &Contention) -> bool {
    use StmtKind::{Access, Release, Retire, See};
    match stmt {
        Access { .. } => stmt.frees() || contention.is_shared_access(stmt),
        _ => matches!(stmt, Release { .. } | Retire(_) | See { .. }),
    }
}

fn unreachable(span: Span) -> Block {
    let kind = StmtKind::Assert { condition: Expr::bool(false), panic: Panic::Unreachable };
    Block { stmts: vec![Stmt { kind, span }], jump: Jump::Unreachable }
}
