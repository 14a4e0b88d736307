//! The claims that may be made of values that were loaded on speculation.

use std::collections::BTreeSet;
use vislin_model::{Expr, Fact, LocalId, Op, PointId};

/// No claim at the point may relate two of the values.
#[derive(Clone, Debug)]
pub struct Apart {
    pub(crate) point: PointId,
    /// For each load, the locals that hold its value.
    pub(crate) values: Vec<BTreeSet<LocalId>>,
}

impl Apart {
    pub fn allows(&self, fact: &Fact) -> bool {
        fact.point != self.point || self.separates(&fact.expr.simplified())
    }

    /// Whether `claim` is a conjunction of parts that each speak of at most one value.
    pub(crate) fn separates(&self, claim: &Expr) -> bool {
        match (&claim.op, &claim.args[..]) {
            _ if self.count(claim) <= 1 => true,
            (Op::And, [a, b]) => self.separates(a) && self.separates(b),
            (Op::Or, [a, b]) => {
                self.count(a) == 0 && self.separates(b) || self.count(b) == 0 && self.separates(a)
            }
            (Op::If, [condition, a, b]) => {
                self.count(condition) == 0 && self.separates(a) && self.separates(b)
            }
            _ => false,
        }
    }

    fn count(&self, claim: &Expr) -> usize {
        let locals = claim.locals();
        self.values.iter().filter(|value| locals.iter().any(|local| value.contains(local))).count()
    }
}
