//! Turns a graph that has no loop and no effect into one expression.
//!
//! Clauses and the closures of quantifiers are lowered like any other code, and then pass through here.

use crate::limits;
use std::collections::BTreeMap;
use vislin_model::{
    Binder, Block, BlockId, Expr, Jump, LocalId, Op, Root, Span, Stmt, StmtKind, graph, terms,
};

/// Why a graph is more than an expression.
#[derive(Clone, Copy)]
pub struct Impurity {
    /// None if no one statement is to blame.
    pub span: Option<Span>,
    /// Completes "it ...".
    pub reason: &'static str,
}

const TOO_LARGE: Impurity = Impurity { span: None, reason: "is too large" };

/// The value of `result` on arriving at `exit`, and each `Assert` and `NoOverflow` on the way
/// under the condition that leads to it. The graph may assign the locals from `first_own` on.
pub fn purify(
    blocks: &[Block],
    exit: BlockId,
    result: &Expr,
    first_own: LocalId,
    binder: &mut dyn FnMut() -> Binder,
) -> Result<(Expr, Vec<Stmt>), Impurity> {
    let order = graph::reverse_postorder(blocks);
    for stmt in order.iter().flat_map(|block| &blocks[block.0].stmts) {
        if let Some(reason) = effect(&stmt.kind, first_own) {
            return Err(Impurity { span: Some(stmt.span), reason });
        }
    }
    let meets = meeting_points(blocks, &order, exit);
    let mut run = Run { blocks, meets, exit, checks: Vec::new(), fuel: limits::PURE_SIZE, binder };
    let value = match run.until(BlockId(0), None, Values::new(), &Expr::bool(true))? {
        Some(values) => evaluate(result, &values)?,
        None => terms::unspecified(result.ty.clone()),
    };
    Ok((value, run.checks))
}

/// What a statement does that no expression can, if it may assign the locals from `first_own` on.
pub fn effect(stmt: &StmtKind, first_own: LocalId) -> Option<&'static str> {
    Some(match stmt {
        StmtKind::Assign { place, .. } => match place.shape().root {
            Root::Local(local) if local >= first_own => return None,
            _ => "changes something outside itself",
        },
        StmtKind::Assert { .. } | StmtKind::NoOverflow(_) | StmtKind::Reserve(_) => return None,
        StmtKind::Note(_) => return None,
        StmtKind::Access { .. } | StmtKind::Fence(_) | StmtKind::NoWrap(_) => "accesses an atomic or a cell",
        StmtKind::Acquire { .. } | StmtKind::Release { .. } | StmtKind::Await(_) => "takes a lock",
        StmtKind::Allocate { .. } | StmtKind::Retire(_) => "allocates or retires a node",
        StmtKind::Choose(_) => "may go either of two ways",
        StmtKind::LoopHead(_) | StmtKind::LocalLoop(_) => "has a loop",
        StmtKind::Lin | StmtKind::Help { .. } | StmtKind::See { .. } | StmtKind::Invariant(_) => {
            "has an annotation"
        }
    })
}

/// For each block that leads to `exit`, the first other block that all its ways there pass.
fn meeting_points(blocks: &[Block], order: &[BlockId], exit: BlockId) -> BTreeMap<BlockId, BlockId> {
    let rank: BTreeMap<BlockId, usize> = order.iter().copied().zip(0..).collect();
    let mut meets = BTreeMap::from([(exit, exit)]);
    for &block in order.iter().rev().filter(|block| **block != exit) {
        let onward = blocks[block.0].jump.successors().into_iter().filter(|next| meets.contains_key(next));
        let meet = onward.reduce(|mut a, mut b| {
            while a != b {
                let earlier = if rank[&a] < rank[&b] { &mut a } else { &mut b };
                *earlier = meets[earlier];
            }
            a
        });
        meets.extend(meet.map(|meet| (block, meet)));
    }
    meets
}

type Values = BTreeMap<LocalId, Expr>;

fn evaluate(expr: &Expr, values: &Values) -> Result<Expr, Impurity> {
    let value = expr.replace(&|part| match part.op {
        Op::Local(local) => values.get(&local).cloned(),
        _ => None,
    });
    // Parts are shared, so counting them all could take for ever.
    let size = std::cell::Cell::new(0);
    if value.contains(&|_| size.replace(size.get() + 1) > limits::PURE_SIZE) {
        return Err(TOO_LARGE);
    }
    Ok(value.simplified())
}

struct Run<'a> {
    blocks: &'a [Block],
    meets: BTreeMap<BlockId, BlockId>,
    exit: BlockId,
    checks: Vec<Stmt>,
    fuel: usize,
    binder: &'a mut dyn FnMut() -> Binder,
}

impl Run<'_> {
    /// The values on arriving at `stop`, or else at the end of the exit. None if it panics first.
    fn until(
        &mut self,
        mut block: BlockId,
        stop: Option<BlockId>,
        mut values: Values,
        path: &Expr,
    ) -> Result<Option<Values>, Impurity> {
        let blocks = self.blocks;
        while Some(block) != stop {
            self.fuel = self.fuel.checked_sub(1).ok_or(TOO_LARGE)?;
            for stmt in &blocks[block.0].stmts {
                self.execute(stmt, &mut values, path)?;
            }
            block = match &blocks[block.0].jump {
                _ if block == self.exit => break,
                Jump::Goto(next) => *next,
                Jump::Branch { condition, then, otherwise } => {
                    let condition = evaluate(condition, &values)?;
                    let meet = self.meets.get(&block).copied();
                    let under = |condition: Expr| path.clone().and(condition).simplified();
                    let then = self.until(*then, meet, values.clone(), &under(condition.clone()))?;
                    let otherwise =
                        self.until(*otherwise, meet, values, &under(condition.clone().negated()))?;
                    let (Some(merged), Some(meet)) = (merge(&condition, then, otherwise), meet) else {
                        return Ok(None);
                    };
                    values = merged;
                    meet
                }
                Jump::Return { .. } | Jump::Unreachable | Jump::Yield(_) => return Ok(None),
            };
        }
        Ok(Some(values))
    }

    fn execute(&mut self, stmt: &Stmt, values: &mut Values, path: &Expr) -> Result<(), Impurity> {
        if let (StmtKind::Assign { place, value }, Some(local)) = (&stmt.kind, stmt.kind.sets()) {
            let whole = self.with_part(place.expr(), value.clone());
            values.insert(local, evaluate(&whole, values)?);
        } else if let StmtKind::Assert { condition, .. } | StmtKind::NoOverflow(condition) = &stmt.kind {
            let condition = path.clone().implies(evaluate(condition, values)?).simplified();
            if condition.as_bool() != Some(true) {
                let mut check = stmt.clone();
                check.kind.rewrite(&|_| condition.clone());
                self.checks.push(check);
            }
        }
        Ok(())
    }

    /// The value of the local that `place` is in, once `place` is set to `value`.
    fn with_part(&mut self, place: &Expr, value: Expr) -> Expr {
        let Some(base) = place.args.first() else { return value };
        let rebuilt = |op, count, changed, part: &dyn Fn(usize) -> Expr| {
            let parts = (0..count).map(|index| if index == changed { value.clone() } else { part(index) });
            Expr::new(op, parts, base.ty.clone())
        };
        let whole = match place.op {
            Op::Field(field) => {
                rebuilt(Op::Record, base.ty.fields().len(), field, &|i| terms::field(base, i))
            }
            Op::Payload { variant, field } => {
                let count = base.ty.variants().get(variant).map_or(0, |variant| variant.fields.len());
                rebuilt(Op::Variant(variant), count, field, &|i| terms::payload(base, variant, i))
            }
            _ if matches!(base.ty, vislin_model::Type::Map(..)) => {
                terms::changed(Op::Insert, base, [&place.args[1], &value])
            }
            _ => {
                let binder = (self.binder)();
                let index = Expr::bound(&binder);
                let body = terms::choose(
                    terms::equal(&index, &place.args[1]),
                    &value,
                    &terms::element(base, &index),
                );
                terms::tabulate(binder, base.clone().length(), body, base.ty.clone())
            }
        };
        self.with_part(base, whole)
    }
}

fn merge(condition: &Expr, then: Option<Values>, otherwise: Option<Values>) -> Option<Values> {
    let (Some(then), Some(mut merged)) = (&then, otherwise.clone()) else { return then.or(otherwise) };
    for (local, value) in then {
        let either = match merged.get(local) {
            Some(other) if other != value => factored_choice(condition, value, other),
            _ => value.clone(),
        };
        merged.insert(*local, either);
    }
    Some(merged)
}

/// `if a && b` has two ways to its `else`, which should still appear once.
fn factored_choice(condition: &Expr, then: &Expr, otherwise: &Expr) -> Expr {
    if then.op == Op::If && then.args[2] == *otherwise {
        return terms::choose(condition.clone().and(then.args[0].clone()), &then.args[1], otherwise);
    }
    terms::choose(condition.clone(), then, otherwise)
}
