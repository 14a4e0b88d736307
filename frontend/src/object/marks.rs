//! Marks the methods that have no `#[lin]`, where it is plain how. The proof checks those marks as it does the user's.

use std::collections::BTreeSet;
use vislin_model::{Function, Jump, Level, Method, Object, Offer, Op, Place, Root, Span, Stmt, StmtKind};

pub fn add_the_obvious(object: &mut Object) {
    for index in 0..object.methods.len() {
        let mut method = object.methods[index].clone();
        let is_marked = method.code.stmts().any(|stmt| matches!(stmt.kind, StmtKind::Lin));
        match method.level {
            _ if is_marked => continue,
            Level::Absolute => mark_the_only_write(object, &mut method),
            Level::Monotonic if method.is_basic && has_one_load_that_counts(object, &method) => {
                method.level = Level::Absolute
            }
            Level::Monotonic | Level::MonotonicReads => mark_each_return(&mut method.code),
        }
        object.methods[index] = method;
    }
}

fn mark_the_only_write(object: &Object, method: &mut Method) {
    if !method.may_modify() || method.code.has_clause_on(&Op::Offer(Offer::Gave)) {
        return;
    }
    // What a handle has to itself is seen by no other call.
    let is_seen = |place: &Place| place.is_shared() && object.handle_at(&place.shape()).is_none();
    let write = |stmt: &Stmt| match &stmt.kind {
        StmtKind::Assign { place, .. } if is_seen(place) => Some((stmt.span, place.shape().root)),
        _ => None,
    };
    let writes: BTreeSet<(Span, Root)> = method.code.stmts().filter_map(write).collect();
    let [(only, _)] = writes.into_iter().collect::<Vec<_>>()[..] else { return };
    for block in &mut method.code.blocks {
        if let Some(last) = block.stmts.iter().rposition(|stmt| write(stmt).is_some()) {
            block.stmts.insert(last + 1, Stmt { kind: StmtKind::Lin, span: only });
        }
    }
}

fn mark_each_return(code: &mut Function) {
    for block in &mut code.blocks {
        if let Jump::Return { span, .. } = block.jump {
            block.stmts.push(Stmt { kind: StmtKind::Lin, span });
        }
    }
}

/// Whether it is a handle's method, and only one of its atomic accesses is to what other handles write.
/// Its result is then right at that instant, which hindsight finds with no view.
fn has_one_load_that_counts(object: &Object, method: &Method) -> bool {
    let locks = |code: &Function| -> BTreeSet<_> {
        let taken = code.stmts().filter_map(|stmt| {
            if let StmtKind::Acquire { lock, .. } = &stmt.kind { Some(lock.shape()) } else { None }
        });
        taken.filter(|lock| object.handle_at(lock).is_some_and(|handle| !handle.is_numbered)).collect()
    };
    let own = locks(&method.code);
    let others = object.methods.iter().filter(|other| locks(&other.code).is_disjoint(&own));
    let written: BTreeSet<_> = others
        .flat_map(|other| other.code.stmts())
        .filter_map(
            |stmt| if let StmtKind::Assign { place, .. } = &stmt.kind { Some(place.shape()) } else { None },
        )
        .collect();
    let counts = |stmt: &&Stmt| matches!(&stmt.kind, StmtKind::Access { cell, kind, .. } if kind.is_atomic() && written.contains(&cell.shape()));
    !own.is_empty()
        && method.code.stmts().filter(counts).count() <= 1
        && method
            .code
            .stmts()
            .all(|stmt| stmt.kind.clauses().is_empty() && !matches!(stmt.kind, StmtKind::LoopHead(_)))
}
