//! Whether a fact follows from others by its connectives alone, as far as unit propagation can tell.

use std::collections::HashMap;
use vislin_model::{Expr, Op};

/// A disjunction with more clauses than this is taken for an atom.
const MOST_CLAUSES: usize = 16;

/// An atom, by number, and the value that it is said to have.
type Literal = (usize, bool);
type Clause = Vec<Literal>;

#[derive(Default)]
pub struct Logic {
    atoms: HashMap<Expr, usize>,
    /// The clauses of each fact. A fact that has been taken out has none.
    facts: Vec<Vec<Clause>>,
    /// What the meaning of the atoms adds, such as that `a < b` rules out `a == b`.
    links: Vec<Clause>,
}

impl Logic {
    pub fn new<'a>(facts: impl IntoIterator<Item = &'a Expr>) -> Self {
        let mut logic = Self::default();
        logic.facts = facts.into_iter().map(|fact| logic.clauses(fact, true)).collect();
        logic.links = logic
            .atoms
            .iter()
            .flat_map(|(atom, &id)| logic.rivals(atom).map(move |rival| vec![(id, false), (rival, false)]))
            .collect();
        logic
    }

    pub fn remove(&mut self, fact: usize) {
        self.facts[fact].clear();
    }

    /// Whether the fact at this position follows from the others.
    pub fn is_redundant(&self, fact: usize) -> bool {
        let others = self.facts.iter().enumerate().filter(|(other, _)| *other != fact);
        let others: Vec<&Clause> = others.flat_map(|(_, clauses)| clauses).chain(&self.links).collect();
        self.facts[fact].iter().all(|clause| self.cannot_be_false(clause, &others))
    }

    fn cannot_be_false(&self, clause: &Clause, known: &[&Clause]) -> bool {
        let mut values = vec![None; self.atoms.len()];
        if clause.iter().any(|&(atom, value)| values[atom].replace(!value) == Some(value)) {
            return true;
        }
        let mut has_news = true;
        while std::mem::take(&mut has_news) {
            for clause in known {
                let mut open = clause.iter().filter(|(atom, value)| values[*atom] != Some(!value));
                match (open.next(), open.next()) {
                    (None, _) => return true,
                    (Some(&(atom, value)), None) => has_news |= values[atom].replace(value).is_none(),
                    _ => {}
                }
            }
        }
        false
    }

    /// Says that `expr` has this `value`.
    fn clauses(&mut self, expr: &Expr, value: bool) -> Vec<Clause> {
        match (&expr.op, &expr.args[..]) {
            (Op::Bool(own), _) => {
                if *own == value {
                    Vec::new()
                } else {
                    vec![Vec::new()]
                }
            }
            (Op::Not, [inner]) => self.clauses(inner, !value),
            (Op::Le, [a, b]) => self.clauses(&b.clone().less(a.clone()), !value),
            (Op::And | Op::Or, [a, b]) => {
                let (left, right) = (self.clauses(a, value), self.clauses(b, value));
                match (expr.op == Op::And) == value {
                    true => [left, right].concat(),
                    false if left.len() * right.len() > MOST_CLAUSES => vec![vec![(self.atom(expr), value)]],
                    false => left.iter().flat_map(|a| right.iter().map(move |b| either(a, b))).collect(),
                }
            }
            _ => vec![vec![(self.atom(expr), value)]],
        }
    }

    fn atom(&mut self, expr: &Expr) -> usize {
        let mirrored = (expr.op == Op::Eq).then(|| expr.args[1].clone().equals(expr.args[0].clone()));
        let next = self.atoms.len();
        match mirrored.and_then(|mirrored| self.atoms.get(&mirrored)) {
            Some(&id) => id,
            None => *self.atoms.entry(expr.clone()).or_insert(next),
        }
    }

    /// The atoms that are false if this one is true.
    fn rivals<'a>(&'a self, atom: &'a Expr) -> impl Iterator<Item = usize> + 'a {
        let is_rival = move |other: &Expr| match (&atom.op, &atom.args[..], &other.op, &other.args[..]) {
            (Op::Lt, [a, b], Op::Lt, [c, d]) => a == d && b == c,
            (Op::Lt, [a, b], Op::Eq, [c, d]) => a == c && b == d || a == d && b == c,
            (Op::Eq, [a, b], Op::Eq, [c, d]) => {
                a == c && b.as_int().zip(d.as_int()).is_some_and(|(b, d)| b != d)
            }
            (Op::Published | Op::Private, [node], Op::Eq, [pointer, null]) => {
                node == pointer && null.op == Op::Null
            }
            _ => false,
        };
        self.atoms.iter().filter(move |(other, _)| is_rival(other)).map(|(_, id)| *id)
    }
}

fn either(a: &Clause, b: &Clause) -> Clause {
    a.iter().chain(b.iter().filter(|literal| !a.contains(literal))).copied().collect()
}
