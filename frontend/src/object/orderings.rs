//! An operation may be given its `Ordering`. It is then proved for each that std accepts there.

use vislin_model::{BlockId, Clause, Expr, Function, Jump, Op, Ordering, Panic, StmtKind};

/// What every call checks of its arguments' orderings, and so is the caller's to meet.
pub fn required(function: &Function) -> Vec<Clause> {
    let onward = |block: &BlockId| match function.blocks[block.0].jump {
        Jump::Goto(next) => Some(next),
        _ => None,
    };
    let always = std::iter::successors(Some(BlockId(0)), onward).take(function.blocks.len());
    let checks =
        always.flat_map(|block| &function.blocks[block.0].stmts).filter_map(|stmt| match &stmt.kind {
            StmtKind::Assert { condition, panic: Panic::InvalidOrdering }
                if checks_an_argument(function, condition) =>
            {
                Some(Clause { expr: condition.clone(), span: stmt.span })
            }
            _ => None,
        });
    checks.collect()
}

/// Whether `condition` is just what a load, a store or a fence asks of its ordering, and is about a parameter.
fn checks_an_argument(function: &Function, condition: &Expr) -> bool {
    use Ordering::{AcqRel, Acquire, Relaxed, Release};
    let is_about = |param: Expr, invalid: &[Ordering]| {
        let is_ordering = matches!(&param.ty, vislin_model::Type::Enum(it) if &*it.name == "Ordering");
        is_ordering
            && Ordering::ALL.iter().enumerate().all(|(variant, ordering)| {
                let with_it = |part: &Expr| {
                    (*part == param).then(|| Expr::leaf(Op::Variant(variant), param.ty.clone()))
                };
                condition.replace(&with_it).simplified().as_bool() == Some(!invalid.contains(ordering))
            })
    };
    let checks = [&[Release, AcqRel][..], &[Acquire, AcqRel], &[Relaxed]];
    function.params.iter().any(|&param| checks.iter().any(|invalid| is_about(function.local(param), invalid)))
}
