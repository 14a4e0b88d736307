//! Puts an expression in terms of parameters and cells.

use std::collections::BTreeMap;
use vislin_model::{Expr, Function, LocalId, Op, StmtKind};

/// Definitions are followed until an expression has this many operators.
const LARGEST_EXPANSION: usize = 200;
const DEEPEST_EXPANSION: usize = 12;

/// The value of each local that is set in one place only. Good enough for a guess: what the value
/// mentions may have changed since.
pub struct Definitions(BTreeMap<LocalId, Option<Expr>>);

impl Definitions {
    pub fn of(function: &Function) -> Self {
        let mut values = BTreeMap::new();
        for stmt in function.stmts().map(|stmt| &stmt.kind) {
            let Some(local) = stmt.sets() else { continue };
            let value = match stmt {
                StmtKind::Assign { value, .. } if stmt.overwrites().is_some() => Some(value.clone()),
                _ => None,
            };
            values.entry(local).and_modify(|earlier| *earlier = None).or_insert(value);
        }
        Self(values)
    }

    pub fn expand(&self, expr: &Expr) -> Expr {
        let value = |part: &Expr| match part.op {
            Op::Local(local) => self.0.get(&local).cloned().flatten(),
            _ => None,
        };
        let mut expanded = expr.clone();
        for _ in 0..DEEPEST_EXPANSION {
            if expanded.size() <= LARGEST_EXPANSION {
                expanded = expanded.replace(&value).simplified();
            }
        }
        expanded
    }
}
