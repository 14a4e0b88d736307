//! Leaves out the facts that plainly follow from others at the same point.
//!
//! This is done afresh for each check, so a weaker fact comes back when the stronger one is dropped.

use crate::logic::Logic;
use crate::terms::{self, disjuncts};
use std::collections::HashSet;
use vislin_model::{Domain, Expr, Fact, IntType, Op, PointId, PointKind, Program, Type};

/// The facts that are left, in their order.
pub fn essential(program: &Program, facts: &[Fact]) -> Vec<Fact> {
    let mut kept = Vec::new();
    for (index, point) in program.points.iter().enumerate() {
        let here: Vec<&Fact> = facts.iter().filter(|fact| fact.point == PointId(index)).collect();
        let is_between_steps = point.kind != PointKind::LocalLoop && !point.owner.is_constructor();
        let of_object = program.object.invariants.iter().filter(|_| is_between_steps);
        let given =
            program.routine(point.owner).function.requires.iter().chain(&point.clauses).chain(of_object);
        let given: HashSet<Expr> = given.flat_map(|clause| clause.expr.simplified().conjuncts()).collect();
        let mut logic = Logic::new(here.iter().map(|fact| &fact.expr).chain(&given));
        let mut others = Known { program, facts: here.iter().map(|fact| fact.expr.clone()).collect(), given };
        // From the last, since the plainest guesses come first. Each is weighed against those that remain.
        let mut needed = Vec::new();
        for (position, fact) in here.into_iter().enumerate().rev() {
            others.facts.remove(&fact.expr);
            if others.imply(&fact.expr)
                || logic.is_redundant(position)
                || others.imply_by_renaming(&fact.expr)
            {
                logic.remove(position);
            } else {
                others.facts.insert(fact.expr.clone());
                needed.push(fact.clone());
            }
        }
        kept.extend(needed.into_iter().rev());
    }
    kept
}

struct Known<'a> {
    program: &'a Program,
    facts: HashSet<Expr>,
    given: HashSet<Expr>,
}

impl Known<'_> {
    fn has(&self, fact: &Expr) -> bool {
        self.facts.contains(fact) || self.given.contains(fact)
    }

    fn has_op(&self, op: Op, args: &[&Expr]) -> bool {
        self.has(&Expr::predicate(op, args.iter().map(|&arg| arg.clone())))
    }

    fn are_equal(&self, a: &Expr, b: &Expr) -> bool {
        a == b || self.has_op(Op::Eq, &[a, b]) || self.has_op(Op::Eq, &[b, a])
    }

    fn imply(&self, fact: &Expr) -> bool {
        self.has(fact)
            || fact.as_bool() == Some(true)
            || match (&fact.op, &fact.args[..]) {
                (Op::Or, [a, b]) => self.imply(a) || self.imply(b),
                (Op::And, [a, b]) => self.imply(a) && self.imply(b),
                (Op::Eq, [a, b]) => {
                    self.are_equal(a, b)
                        || (b.op == Op::Null && Some(a) == self.program.object.link_of(Expr::null()).as_ref())
                }
                (Op::Le, [a, b]) => self.are_equal(a, b) || self.has_op(Op::Lt, &[a, b]) || is_natural(a, b),
                (Op::Reach, [a, b]) => self.reaches(a, b) || self.reaches_by_way_of_another(a, b),
                (Op::Not, [inner]) => self.refute(inner),
                (Op::All(_, Domain::Keys), [set, body]) => self.facts.iter().any(|other| {
                    let cases = disjuncts(body);
                    let is_among = |case: &&Expr| case.as_bool() == Some(false) || cases.contains(case);
                    other.op == fact.op
                        && other.args[0] == *set
                        && disjuncts(&other.args[1]).iter().all(is_among)
                }),
                _ => false,
            }
    }

    /// Whether it follows once a local is replaced by another, or by a constant, that it equals.
    fn imply_by_renaming(&self, fact: &Expr) -> bool {
        terms::equalities(&self.facts)
            .filter(|(local, value)| {
                (value.args.is_empty() || terms::is_local(value)) && fact.contains(&|part| part == *local)
            })
            .any(|(local, value)| {
                self.imply(&fact.replace(&|part| (part == local).then(|| value.clone())).simplified())
            })
    }

    fn refute(&self, fact: &Expr) -> bool {
        let is_node =
            |pointer: &Expr| self.has_op(Op::Published, &[pointer]) || self.has_op(Op::Private, &[pointer]);
        match (&fact.op, &fact.args[..]) {
            (Op::And, [a, b]) => [a, b].iter().any(|&part| self.imply(&part.clone().negated().simplified())),
            (Op::Eq, [a, b]) if b.op == Op::Null => is_node(a),
            (Op::Eq, [a, b]) => self.has_op(Op::Lt, &[a, b]) || self.has_op(Op::Lt, &[b, a]),
            _ => false,
        }
    }

    fn reaches(&self, from: &Expr, to: &Expr) -> bool {
        let link = self.program.object.link_of(from.clone());
        let is_next = |link: Expr| {
            self.are_equal(to, &link) || self.has(&to.clone().is_null().or(to.clone().equals(link)))
        };
        self.has_op(Op::Reach, &[from, to])
            || self.are_equal(from, to)
            || self.are_equal(to, &Expr::null())
            || link.is_some_and(is_next)
    }

    fn reaches_by_way_of_another(&self, from: &Expr, to: &Expr) -> bool {
        let middles = self.facts.iter().filter(|fact| fact.op == Op::Reach && fact.args[1] == *to);
        middles.map(|fact| &fact.args[0]).any(|middle| self.reaches(from, middle))
    }
}

/// Whether `low <= value` by the type of `value` alone.
fn is_natural(low: &Expr, value: &Expr) -> bool {
    low.as_int() == Some(0) && matches!(value.ty, Type::Int(IntType::Unsigned(_)))
}
