//! Guesses the view of a loop that walks along a list, where an invariant ties that list to a sequence.
//!
//! The nodes that are left stand for one end of the sequence. So the walk is a scan whose boundary is their number.

use crate::definitions::Definitions;
use crate::guesser::{Guesser, asked_by, on_view};
use crate::scans::{self, Scan};
use vislin_model::{
    BlockId, Domain, Expr, Function, Method, Mutable, Object, Op, Shape, Stmt, StmtKind, Type, graph, terms,
};

pub struct Walk {
    head: BlockId,
    list: List,
    /// The first node that has not been visited, as the loop's head has it.
    rest: Expr,
    carried: Vec<Expr>,
    /// If the walk starts from a root's link: the local that has that root.
    root: Option<(Expr, Expr)>,
}

/// An invariant that a chain holds the items of a sequence.
struct List {
    clause: Expr,
    start: Expr,
    items: Expr,
    is_reversed: bool,
}

impl List {
    fn of(clause: &Expr) -> Option<Self> {
        let (Op::All(_, Domain::Chain), [start, body]) = (&clause.op, &clause.args[..]) else { return None };
        let mut found = None;
        body.visit(&mut |part| {
            if part.op == Op::Index
                && matches!(part.args[0].ty, Type::Seq(_))
                && part.args[0].mentions(&Op::Abs)
            {
                found = Some((part.args[0].clone(), part.args[1].mentions(&Op::Len)));
            }
        });
        found.map(|(items, is_reversed)| Self {
            clause: clause.clone(),
            start: start.clone(),
            items,
            is_reversed,
        })
    }
}

impl Walk {
    /// The function's only loop, if that is such a walk.
    pub fn of(object: &Object, code: &Function, invariants: &[Expr]) -> Option<Self> {
        let loops = graph::loops(&code.blocks);
        let (&head, body) = loops.first_key_value().filter(|_| loops.len() == 1)?;
        let (carried, list) = (scans::carried(code, head, body), invariants.iter().find_map(List::of)?);
        let cursor = carried.iter().find(|local| local.ty == Type::Ptr)?.clone();

        let before = code.blocks.iter().enumerate().filter(|(id, _)| !body.contains(&BlockId(*id)));
        let before: Vec<&StmtKind> =
            before.flat_map(|(_, block)| &block.stmts).map(|stmt| &stmt.kind).collect();
        let definitions = Definitions::of(code);
        let load = |stmt: &&StmtKind| match stmt {
            StmtKind::Access { cell, into: Some(into), .. } => {
                Some((code.local(*into), definitions.expand(cell.expr())))
            }
            _ => None,
        };
        let loads: Vec<(Expr, Expr)> =
            before.iter().filter_map(load).filter(|(it, _)| it.ty == Type::Ptr).collect();
        let (first, root) = loads.first()?.clone();
        let starts_behind = object.link_of(root.clone()).is_some_and(|link| link == list.start);
        let (rest, root) = match loads.len() {
            1 if root == list.start => (cursor, None),
            1 if starts_behind => (object.link_of(cursor)?, None),
            2 if starts_behind => (cursor, Some((first.clone(), object.link_of(first)?))),
            _ => return None,
        };
        Some(Self { head, list, rest, carried, root })
    }

    pub fn add_guesses(&self, method: &mut Method, mutable: &Mutable) {
        let asked = asked_by(method);
        let at_head = self.guesses(&self.rest, &self.carried, &asked, mutable);
        if let StmtKind::LoopHead(clauses) = &mut method.code.blocks[self.head.0].stmts[0].kind {
            clauses.extend(on_view(&at_head));
        }
        let Some((root, rest)) = &self.root else { return };
        let (guesses, definitions) =
            (on_view(&self.guesses(rest, &[], &asked, mutable)), Definitions::of(&method.code));
        let reads_link = |stmt: &Stmt| matches!(&stmt.kind, StmtKind::Access { cell, .. } if definitions.expand(cell.expr()).contains(&|part| part == root));
        for block in &mut method.code.blocks {
            if let Some(position) = block.stmts.iter().position(reads_link) {
                let span = block.stmts[position].span;
                return block.stmts.insert(position, Stmt { kind: StmtKind::Invariant(guesses), span });
            }
        }
    }

    fn guesses(&self, rest: &Expr, carried: &[Expr], asked: &[Expr], mutable: &Mutable) -> Vec<Expr> {
        let List { clause, start, items, is_reversed } = &self.list;
        let chain_length = |start: &Expr| Expr::new(Op::ChainLen, [start.clone()], Type::USIZE);
        let (length, left) = (terms::length(items), chain_length(rest));
        let tally = carried.iter().find_map(|local| match local.ty {
            Type::Int(_) if asked.iter().any(|asked| !asked.contains(&|part| part.op.binder().is_some())) => {
                Some(local.clone())
            }
            Type::Seq(_) => Some(terms::length(local)),
            _ => None,
        });
        let tally = tally.or_else(|| carried.is_empty().then(|| Expr::int(0)));
        let mut guesses = vec![match &tally {
            Some(tally) => length.clone().equals(terms::add(tally, &left)),
            None => terms::at_most(&left, &length),
        }];
        let only_counts =
            |asked: &Expr| !asked.replace(&|part| (*part == length).then(Expr::unit)).mentions(&Op::Abs);
        let Some(sequence) = Shape::of(items).filter(|_| !asked.iter().all(only_counts)) else {
            return guesses;
        };

        // The items keep their distance from the end of the chain.
        let body = clause.args[1].replace(&|part| (*part == chain_length(start)).then(|| length.clone()));
        guesses.push(Expr::predicate(clause.op.clone(), [rest.clone(), body]));
        let boundary = if *is_reversed { left } else { tally.unwrap_or_else(|| terms::sub(&length, &left)) };
        let scan = Scan::along(self.head, sequence, boundary, *is_reversed, carried.to_vec());
        let guesser = Guesser { scan: &scan, invariants: &[], asked: asked.to_vec(), mutable };
        guesses.extend(asked.iter().find_map(|asked| guesser.of_what_was_read(asked)));
        guesses
    }
}
