//! Marks the one write of a method that has no `#[lin]`. The proof checks that mark as it does the user's.

use std::collections::BTreeSet;
use vislin_model::{Function, Level, Object, Offer, Op, Root, Span, Stmt, StmtKind};

pub fn add_the_obvious(object: &mut Object) {
    for method in object.methods.iter_mut().filter(|method| method.level == Level::Absolute) {
        let is_marked = method.code.stmts().any(|stmt| matches!(stmt.kind, StmtKind::Lin))
            || method.code.has_clause_on(&Op::Offer(Offer::Gave));
        if is_marked || !method.may_modify() {
            continue;
        }
        let all = [Root::Object, Root::Node].map(|root| writes(&method.code, root));
        let [only] = all.iter().flatten().copied().collect::<Vec<_>>()[..] else { continue };
        let is_it = |stmt: &Stmt| {
            stmt.span == only && matches!(&stmt.kind, StmtKind::Assign { place, .. } if place.is_shared())
        };
        for block in &mut method.code.blocks {
            if let Some(last) = block.stmts.iter().rposition(is_it) {
                block.stmts.insert(last + 1, Stmt { kind: StmtKind::Lin, span: only });
            }
        }
    }
}

fn writes(code: &Function, root: Root) -> BTreeSet<Span> {
    let is_write =
        |stmt: &&Stmt| matches!(&stmt.kind, StmtKind::Assign { place, .. } if place.shape().root == root);
    code.stmts().filter(is_write).map(|stmt| stmt.span).collect()
}
