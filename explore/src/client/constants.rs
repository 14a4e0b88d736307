//! What the text of a program suggests as arguments.

use std::collections::BTreeSet;
use vislin_model::{Expr, Function, IntType, Op, Program, StmtKind, Type};

/// Whether some part of the code, the specification or a clause passes `test`.
pub fn any_expr(program: &Program, test: &impl Fn(&Expr) -> bool) -> bool {
    let invariants = program.object.invariants.iter().map(|clause| &clause.expr);
    functions(program).flat_map(exprs).chain(invariants).any(|expr| expr.contains(test))
}

/// Whether a run may depend on the hash function, or on a seed.
pub fn uses_hash(program: &Program) -> bool {
    let draws_seed = |function: &Function| {
        function.stmts().any(
            |stmt| matches!(stmt.kind, StmtKind::Choose(local) if function.locals[local.0].ty != Type::Bool),
        )
    };
    any_expr(program, &|expr| matches!(expr.op, Op::Hash(_))) || functions(program).any(draws_seed)
}

/// Whether builds with and without debug assertions may differ in more than their checks.
pub fn uses_build(program: &Program) -> bool {
    any_expr(program, &|expr| expr.op == Op::DebugBuild)
}

/// Each constant in `exprs`, with its neighbours.
pub fn near_constants<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> BTreeSet<i128> {
    let mut found = BTreeSet::new();
    for expr in exprs {
        expr.visit(&mut |part| {
            found
                .extend(part.as_int().into_iter().flat_map(|at| at.saturating_sub(1)..=at.saturating_add(1)));
        });
    }
    found
}

/// The integers on which a fault is likeliest to turn: those near a constant, and the ends of narrow types.
pub fn notable(program: &Program) -> Vec<i128> {
    let mut found = near_constants(functions(program).flat_map(exprs));
    let params =
        || functions(program).flat_map(|function| function.params.iter().map(|id| &function.locals[id.0].ty));
    for int in [8, 16, 32].into_iter().flat_map(|bits| [IntType::Unsigned(bits), IntType::Signed(bits)]) {
        let Some((min, max)) = int.bounds() else { continue };
        if params().any(|ty| ty.contains(&|part| *part == Type::Int(int))) {
            found.extend([min, max / 2 + 1, max]);
        } else if any_expr(program, &|expr| expr.ty == Type::Int(int)) {
            found.extend([max, max + 1]);
        }
    }
    found.into_iter().collect()
}

/// The counts of calls at which the code may begin to behave differently: its constants, which may be
/// the size of a block or of a table, and where its narrow integers wrap. Small clients reach those below 5.
pub fn landmarks(program: &Program) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    for expr in functions(program).flat_map(body_exprs) {
        expr.visit(&mut |part| {
            found.extend(part.as_int().map(i128::abs));
            match (&part.op, &part.ty) {
                (Op::Pow2, _) => {
                    found.extend(part.args[0].as_int().filter(|it| (0..32).contains(it)).map(|it| 1 << it))
                }
                (_, Type::Int(int)) => found.extend(int.bounds().map(|(_, max)| max + 1)),
                _ => {}
            }
        });
    }
    found.range(5..=1 << 16).map(|&landmark| landmark as usize).collect()
}

fn functions(program: &Program) -> impl Iterator<Item = &Function> {
    program.object.code().chain(program.object.specs())
}

fn exprs(function: &Function) -> impl Iterator<Item = &Expr> {
    body_exprs(function).chain(function.requires.iter().map(|clause| &clause.expr))
}

/// Without the bounds of 64-bit additions, which only extreme arguments are meant to reach.
fn body_exprs(function: &Function) -> impl Iterator<Item = &Expr> {
    let kinds =
        function.stmts().map(|stmt| &stmt.kind).filter(|kind| !matches!(kind, StmtKind::NoOverflow(_)));
    let jumps = function.blocks.iter().filter_map(|block| block.jump.reads());
    kinds.flat_map(StmtKind::reads).chain(jumps)
}
