//! Visits each place that some statements use.

use crate::mir::{Clause, Head, LocalId, Place, Rvalue, Stmt, StmtKind, Test};
use crate::ty::Mutability;
use std::rc::Rc;
use vislin_model::Span;

/// From the least that it takes to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// By a clause, which the compiled code does not have.
    Watch,
    /// By a panic's message.
    Message,
    Mention,
    Read,
    Change,
    Move,
}

/// What one piece of code does with places and with the variables that it declares.
pub trait Visitor {
    fn place(&mut self, place: &mut Place, how: Use, span: Span);

    fn declare(&mut self, _: LocalId) {}
}

struct InClause<'v>(&'v mut dyn Visitor);

impl Visitor for InClause<'_> {
    fn place(&mut self, place: &mut Place, _: Use, span: Span) {
        self.0.place(place, Use::Watch, span);
    }

    fn declare(&mut self, local: LocalId) {
        self.0.declare(local);
    }
}

pub fn visit(stmts: &mut [Stmt], visitor: &mut dyn Visitor) {
    for Stmt { kind, span } in stmts {
        match kind {
            StmtKind::Declare(local) => visitor.declare(*local),
            StmtKind::Set(_, rvalue) => visit_rvalue(rvalue, *span, visitor),
            StmtKind::Assign(place, _) => visitor.place(place, Use::Change, *span),
            StmtKind::Mention(place) | StmtKind::Next(place) => visitor.place(place, Use::Mention, *span),
            StmtKind::Inspect(place) => visitor.place(place, Use::Read, *span),
            StmtKind::Panic(_, mentioned) => {
                mentioned.iter().for_each(|local| visitor.place(&mut (*local).into(), Use::Message, *span))
            }
            StmtKind::If(_, then, otherwise) => {
                [then, otherwise].into_iter().for_each(|stmts| visit(stmts, visitor))
            }
            StmtKind::Labelled(_, stmts) | StmtKind::Debug(stmts) | StmtKind::Statement(stmts) => {
                visit(stmts, visitor)
            }
            StmtKind::Loop { head, body } => {
                visit_head(head, *span, visitor);
                visit(body, visitor);
            }
            StmtKind::For(it) => {
                visit_head(&mut it.head, *span, visitor);
                let search = it.search.iter_mut().flat_map(|(test, found)| [&mut test.stmts, found]);
                [&mut it.domain.stmts, &mut it.turn, &mut it.run_out]
                    .into_iter()
                    .chain(search)
                    .for_each(|stmts| visit(stmts, visitor));
            }
            StmtKind::Invariant(clauses) => visit_clauses(clauses, visitor),
            StmtKind::See(set) | StmtKind::Lin(Some((set, _))) => {
                visit_clauses(std::slice::from_mut(set), visitor)
            }
            StmtKind::Fold { before, head, stmts, .. } => {
                visit_clauses(before, visitor);
                visit_head(head, *span, visitor);
                visit(stmts, visitor);
            }
            StmtKind::End(_)
            | StmtKind::MayCapture(_)
            | StmtKind::Exit(_)
            | StmtKind::Return
            | StmtKind::Error
            | StmtKind::Lin(None) => {}
        }
    }
}

fn visit_head(head: &mut Head, span: Span, visitor: &mut dyn Visitor) {
    head.so_far.iter_mut().for_each(|place| visitor.place(place, Use::Watch, span));
    visit_clauses(Rc::get_mut(&mut head.clauses).expect("not shared until the body is built"), visitor);
}

fn visit_clauses(clauses: &mut [Clause], visitor: &mut dyn Visitor) {
    clauses.iter_mut().for_each(|clause| visit(&mut clause.code.stmts, &mut InClause(visitor)));
}

fn visit_rvalue(rvalue: &mut Rvalue, span: Span, visitor: &mut dyn Visitor) {
    match rvalue {
        Rvalue::Copy(place) | Rvalue::Borrow(Mutability::Shared, place) => {
            visitor.place(place, Use::Read, span)
        }
        Rvalue::Borrow(Mutability::Mutable, place) => visitor.place(place, Use::Change, span),
        Rvalue::Move(place) => visitor.place(place, Use::Move, span),
        Rvalue::Watch(place) => visitor.place(place, Use::Watch, span),
        Rvalue::Test(test) => visit_test(test, span, visitor),
        // These take only locals of their own.
        Rvalue::Literal(_)
        | Rvalue::Constant(_)
        | Rvalue::ConstParam(_)
        | Rvalue::Construct(..)
        | Rvalue::Array(_)
        | Rvalue::Repeat(_)
        | Rvalue::Unary { .. }
        | Rvalue::Binary { .. }
        | Rvalue::Cast { .. }
        | Rvalue::Unsize(_)
        | Rvalue::Conform(_)
        | Rvalue::Pointer(_)
        | Rvalue::Call { .. }
        | Rvalue::Ghost(_) => {}
    }
}

fn visit_test(test: &mut Test, span: Span, visitor: &mut dyn Visitor) {
    match test {
        Test::Variant(place, _) | Test::Compare(_, place, _) | Test::Length(_, place, _) => {
            visitor.place(place, Use::Read, span)
        }
        Test::All(tests) | Test::Any(tests) => {
            tests.iter_mut().for_each(|test| visit_test(test, span, visitor))
        }
    }
}
