//! If debug assertions only check, a build with them does all that one without them does, and more.
//! Then that build alone is verified, and the prover may use each assertion once it is proved.

use crate::{Expr, Function, Object, Op, StmtKind};

pub fn keep_only_debug_build(object: &mut Object) {
    let asks = |expr: &Expr| expr.mentions(&Op::DebugBuild);
    let differs = |function: &Function| {
        let stmts = function.stmts().map(|stmt| &stmt.kind).filter(|kind| !is_debug_check(kind));
        let jumps = function.blocks.iter().filter_map(|block| block.jump.reads());
        stmts
            .flat_map(StmtKind::reads)
            .chain(jumps)
            .chain(function.requires.iter().map(|it| &it.expr))
            .any(asks)
    };
    if object.code().chain(object.specs()).any(differs) || object.invariants.iter().any(|it| asks(&it.expr)) {
        return;
    }
    let in_debug = |expr: &Expr| expr.replace(&|part| (part.op == Op::DebugBuild).then(|| Expr::bool(true)));
    for block in object.functions_mut().flat_map(|function| &mut function.blocks) {
        block
            .stmts
            .iter_mut()
            .filter(|stmt| is_debug_check(&stmt.kind))
            .for_each(|stmt| stmt.kind.rewrite(&in_debug));
    }
}

/// Whether it is a check that asks about the build, and that every release build passes.
fn is_debug_check(stmt: &StmtKind) -> bool {
    let (StmtKind::Assert { condition, .. } | StmtKind::NoOverflow(condition)) = stmt else { return false };
    condition.mentions(&Op::DebugBuild) && holds_in_release(condition)
}

fn holds_in_release(condition: &Expr) -> bool {
    match condition.op {
        Op::Not => condition.args[0].op == Op::DebugBuild,
        Op::Or => condition.args.iter().any(holds_in_release),
        Op::All(..) => condition.args.last().is_some_and(holds_in_release),
        _ => false,
    }
}
