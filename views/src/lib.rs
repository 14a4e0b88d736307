//! Guesses the `view` clauses of a monotonic method. Internal to `cargo verify`: no stable API.
//!
//! In the cells that are left, the view stands to the object as `abs` does. In those that were read,
//! it agrees with the result so far. None of this is trusted: see [`Clause::guessed`].

mod definitions;
mod guesser;
mod scans;
mod walks;

pub use definitions::Definitions;

use guesser::{Guesser, asked_by, on_view};
use scans::Scan;
use vislin_model::{
    Block, Clause, Expr, Function, Jump, Level, Method, Mutable, Object, Op, Stmt, StmtKind, graph,
};
use walks::Walk;

/// Guesses for each method that scans a sequence or has no loop, and that has no clause of its own.
pub fn with_guesses(mut object: Object) -> Object {
    let (mutable, invariants) = (Mutable::of(&object), conjuncts(&object));
    for method in object.methods.iter_mut().filter(|method| method.level == Level::Monotonic) {
        let is_volatile = |clause: &Clause| !mutable.never_changes(&clause.expr);
        if !method.code.stmts().flat_map(|stmt| stmt.kind.clauses()).any(is_volatile) {
            guess(method, &invariants, &mutable);
        }
    }
    object
}

/// Guesses afresh, for every method: beside its own clauses, and along a list too.
pub fn with_all_guesses(mut object: Object) -> Object {
    let (mutable, invariants) = (Mutable::of(&object), conjuncts(&object));
    for index in 0..object.methods.len() {
        let mut method = object.methods[index].clone();
        if method.level != Level::Monotonic {
            continue;
        }
        forget_guesses(&mut method.code, &|_| true);
        match Walk::of(&object, &method.code, &invariants) {
            Some(walk) => walk.add_guesses(&mut method, &mutable),
            None => guess(&mut method, &invariants, &mutable),
        }
        object.methods[index] = method;
    }
    object
}

/// Takes out each guessed clause that `is_chosen`.
pub fn forget_guesses(code: &mut Function, is_chosen: &dyn Fn(&Expr) -> bool) {
    let stays = |clause: &Clause| {
        !(clause.is_guessed() && clause.expr.mentions(&Op::View) && is_chosen(&clause.expr))
    };
    for block in &mut code.blocks {
        block.stmts.retain_mut(|stmt| match &mut stmt.kind {
            StmtKind::LoopHead(clauses) => {
                clauses.retain(stays);
                true
            }
            StmtKind::Invariant(clauses) if !clauses.is_empty() => {
                clauses.retain(stays);
                !clauses.is_empty()
            }
            _ => true,
        });
    }
}

fn conjuncts(object: &Object) -> Vec<Expr> {
    object.invariants.iter().flat_map(|clause| clause.expr.simplified().conjuncts()).collect()
}

fn guess(method: &mut Method, invariants: &[Expr], mutable: &Mutable) {
    let Some(scan) = Scan::of(&method.code) else {
        return between_reads(&mut method.code, invariants, mutable);
    };
    let guesses = Guesser { scan: &scan, invariants, asked: asked_by(method), mutable }.guesses();
    if let StmtKind::LoopHead(clauses) = &mut method.code.blocks[scan.head.0].stmts[0].kind {
        clauses.extend(on_view(&guesses));
    }
}

/// For code with no loop: before each access, the invariants with what was read in place of its cell.
fn between_reads(code: &mut Function, invariants: &[Expr], mutable: &Mutable) {
    let marks_early = |block: &Block| {
        !matches!(block.jump, Jump::Return { .. })
            && block.stmts.iter().any(|stmt| matches!(stmt.kind, StmtKind::Lin))
    };
    if !graph::loops(&code.blocks).is_empty() || code.blocks.iter().any(marks_early) {
        return;
    }
    let (definitions, locals) = (Definitions::of(code), code.locals.clone());
    let note = |read: &mut Vec<(Expr, Expr)>, stmt: &StmtKind| {
        let Some(local) = stmt.sets() else { return };
        read.retain(|(_, copy)| copy.op != Op::Local(local));
        let source = match stmt {
            StmtKind::Access { cell, .. } => cell.expr(),
            StmtKind::Assign { value, .. }
                if stmt.overwrites().is_some() && !mutable.never_changes(value) =>
            {
                value
            }
            _ => return,
        };
        read.push((definitions.expand(source), Expr::local(local, locals[local.0].ty.clone())));
    };
    let entries = graph::flow_forward(&code.blocks, Vec::new(), note, |read, other| {
        read.retain(|it| other.contains(it))
    });
    for (block, entry) in code.blocks.iter_mut().zip(entries) {
        let Some(mut read) = entry else { continue };
        for stmt in std::mem::take(&mut block.stmts) {
            let copy =
                |part: &Expr| read.iter().find(|(source, _)| source == part).map(|(_, copy)| copy.clone());
            if matches!(stmt.kind, StmtKind::Access { .. } | StmtKind::Acquire { .. }) {
                let guesses: Vec<Expr> =
                    invariants.iter().map(|invariant| invariant.replace(&copy)).collect();
                if on_view(&guesses) != on_view(invariants) {
                    block.stmts.push(Stmt { kind: StmtKind::Invariant(on_view(&guesses)), span: stmt.span });
                }
            }
            note(&mut read, &stmt.kind);
            block.stmts.push(stmt);
        }
    }
}
