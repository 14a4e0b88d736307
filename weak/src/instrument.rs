//! Adds the checks that the rules rest on. None of them changes what the code does.

use crate::causes::Cells;
use crate::findings::{Need, Progress};
use std::collections::BTreeSet;
use vislin_model::{
    AccessSite, Clause, Expr, Fact, Function, Jump, Object, Op, Panic, Place, PointId, PointKind, Program,
    Protocol, Root, Shape, Span, Stmt, StmtKind, Type, Weakness,
};

/// The locals of [`check_reads_once`].
const LOW: &str = "lowest_read";
const HIGH: &str = "past_highest_read";

pub fn program(mut object: Object, needs: &BTreeSet<Need>, cells: &Cells) -> Program {
    let mut weakness = Weakness::default();
    let link = object.link_of(Expr::null()).as_ref().and_then(Shape::of);
    for need in needs {
        match need {
            Need::Stale(site, staleness) => _ = weakness.stale_reads.insert(site.clone(), *staleness),
            Need::OrderedStores(shape, rivals) => _ = weakness.ordered_stores.insert(shape.clone(), *rivals),
            Need::Yield(method, span) => yield_before(&mut object.methods[method.0].code, *span),
            Need::NeverRepeats(shape, progress) => {
                for code in object.methods.iter_mut().map(|method| &mut method.code) {
                    check_progress(code, shape, *progress);
                    if let (Progress::Advances, Some(link)) = (progress, &link) {
                        check_progress(code, link, Progress::SetOnce);
                    }
                }
            }
            Need::ReadsOnce(method, row) => check_reads_once(&mut object.methods[method.0].code, row),
            Need::EveryResult(method) => {
                weakness.checks_every_result.insert(*method);
                yield_before_returns(&mut object.methods[method.0].code);
            }
            Need::KeepsTurn { site, at, cell, value } => {
                let code = &mut object.methods[site.method.0].code;
                let turn = cells.place(cell).expect("an acquired cell has a name").expr().clone();
                check_turn(code, site, cells.place(at), turn.equals(code.local(*value)));
            }
        }
    }
    Program::with_weakness(object, weakness)
}

/// Guesses that some counter has passed all the cells that were read.
pub fn guesses(program: &Program) -> Vec<Fact> {
    let mut guesses = Vec::new();
    for (index, point) in
        program.points.iter().enumerate().filter(|(_, point)| point.kind != PointKind::Entry)
    {
        let function = &program.routine(point.owner).function;
        let integers =
            || point.used.iter().filter(|local| matches!(function.locals[local.0].ty, Type::Int(_)));
        for (&bound, &counter) in integers().flat_map(|bound| integers().map(move |counter| (bound, counter)))
        {
            let name = function.locals[bound.0].name.as_deref();
            let (bound, counter) = (function.local(bound), function.local(counter));
            let next = Expr::arithmetic(Op::Add, counter.clone(), Expr::int(1));
            let exprs = match name {
                _ if bound == counter => continue,
                Some(LOW) => [counter.clone().less(bound.clone()), counter.at_most(bound)],
                Some(HIGH) => [bound.clone().at_most(counter), bound.at_most(next)],
                _ => continue,
            };
            guesses.extend(exprs.map(|expr| Fact { point: PointId(index), expr }));
        }
    }
    guesses
}

/// Replaces each statement for which `rewrite` has an answer.
fn expand(code: &mut Function, rewrite: impl Fn(&Stmt) -> Option<Vec<StmtKind>>) {
    for block in &mut code.blocks {
        let expanded = |stmt: &Stmt| {
            let kinds = rewrite(stmt).unwrap_or_else(|| vec![stmt.kind.clone()]);
            kinds.into_iter().map(|kind| Stmt { kind, span: stmt.span }).collect::<Vec<_>>()
        };
        block.stmts = block.stmts.iter().flat_map(expanded).collect();
    }
}

fn check(condition: Expr, protocol: Protocol) -> StmtKind {
    StmtKind::Assert { condition, panic: Panic::Protocol(protocol) }
}

fn yield_before(code: &mut Function, span: Span) {
    let written: Vec<Shape> = code.stmts().filter(|stmt| stmt.span == span).filter_map(accessed).collect();
    expand(code, |stmt| {
        let may_be_meant = match &stmt.kind {
            // That one belongs to the access before it.
            StmtKind::Assign { place, .. } => place.is_shared() && !written.contains(&place.shape()),
            StmtKind::Access { .. }
            | StmtKind::Release { .. }
            | StmtKind::Allocate { .. }
            | StmtKind::Retire(_) => true,
            _ => false,
        };
        (stmt.span == span && may_be_meant)
            .then(|| vec![StmtKind::Invariant(vec![Clause::yielding()]), stmt.kind.clone()])
    });
}

/// The claims there say what a stale value still shows.
fn yield_before_returns(code: &mut Function) {
    for block in &mut code.blocks {
        if let Jump::Return { span, .. } = block.jump {
            block.stmts.push(Stmt { kind: StmtKind::Invariant(vec![Clause::yielding()]), span });
        }
    }
}

fn accessed(stmt: &Stmt) -> Option<Shape> {
    if let StmtKind::Access { cell, .. } = &stmt.kind { Some(cell.shape()) } else { None }
}

fn check_progress(code: &mut Function, shape: &Shape, progress: Progress) {
    expand(code, |stmt| {
        let StmtKind::Assign { place, value } = &stmt.kind else { return None };
        let (old, new) = (place.expr().clone(), value.clone());
        let goes_on = match progress {
            _ if !place.shape().covers(shape) => return None,
            _ if place.shape() != *shape => Expr::bool(false),
            Progress::Grows => old.less(new),
            Progress::SetOnce => old.is_null().and(new.is_null().negated()),
            Progress::Advances => {
                old.clone().equals(new.clone()).negated().and(Expr::predicate(Op::Reach, [old, new]))
            }
        };
        let node = place.operands().first().copied().cloned().filter(|_| shape.root == Root::Node);
        let is_private = Expr::disjunction(node.map(|node| Expr::predicate(Op::Private, [node])));
        Some(vec![check(goes_on.or(is_private).simplified(), Protocol::NeverRepeats), stmt.kind.clone()])
    });
}

/// The indices that the call has read so far lie in `low..high`, and each new one lies outside.
fn check_reads_once(code: &mut Function, row: &Shape) {
    let mut local = |name: &str| {
        let id = code.add_local(Some(name.into()), Type::INT);
        code.local(id)
    };
    let (low, high) = (local(LOW), local(HIGH));
    let set = |local: &Expr, value: Expr| StmtKind::Assign {
        place: Place::new(local.clone()).expect("it is a local"),
        value,
    };
    expand(code, |stmt| {
        let StmtKind::Access { cell, kind, .. } = &stmt.kind else { return None };
        let index =
            cell.operands().first().copied().filter(|_| cell.shape() == *row && kind.is_atomic())?.clone();
        if !matches!(index.ty, Type::Int(_)) {
            return Some(vec![check(Expr::bool(false), Protocol::ReadsOnce), stmt.kind.clone()]);
        }
        let (is_below, is_above) = (index.clone().less(low.clone()), high.clone().at_most(index.clone()));
        let next = Expr::arithmetic(Op::Add, index.clone(), Expr::int(1));
        Some(vec![
            check(is_below.clone().or(is_above.clone()), Protocol::ReadsOnce),
            set(&low, Expr::ite(is_below, index, low.clone())),
            set(&high, Expr::ite(is_above, next, high.clone())),
            stmt.kind.clone(),
        ])
    });
    let start = [set(&low, Expr::int(1 << 64)), set(&high, Expr::int(-(1 << 64)))];
    code.blocks[0].stmts.splice(0..0, start.map(|kind| Stmt { kind, span: code.span }));
}

fn check_turn(code: &mut Function, site: &AccessSite, at: Option<&Place>, has_turn: Expr) {
    expand(code, |stmt| {
        let StmtKind::Access { cell, .. } = &stmt.kind else { return None };
        (AccessSite::of(site.method, stmt).as_ref() == Some(site) && at.is_none_or(|at| at == cell))
            .then(|| vec![stmt.kind.clone(), check(has_turn.clone(), Protocol::KeepsTurn)])
    });
}
