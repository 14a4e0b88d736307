//! The branches that a path has taken, so that it does not take the other side of the same test later.

use std::collections::BTreeMap;
use vislin_model::{Expr, Function, Jump, LocalId, Op, Type};

/// The conditions met so far, on any path.
pub(super) struct Conditions {
    met: Vec<Expr>,
    /// Those that more than one branch tests, either way round.
    repeated: Vec<Expr>,
}

/// The truth of some of those.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Decisions(BTreeMap<usize, bool>);

impl Conditions {
    pub fn of(code: &Function) -> Self {
        let tests = code.blocks.iter().filter_map(|block| match &block.jump {
            Jump::Branch { condition, .. } if condition.op == Op::Not => Some(&condition.args[0]),
            Jump::Branch { condition, .. } => Some(condition),
            _ => None,
        });
        let tests: Vec<&Expr> = tests.collect();
        let repeated = tests.iter().enumerate().filter(|(at, test)| tests[..*at].contains(test));
        Self { met: Vec::new(), repeated: repeated.map(|(_, &test)| test.clone()).collect() }
    }

    fn find(&self, condition: &Expr) -> Option<usize> {
        self.met.iter().position(|known| known == condition)
    }
}

impl Decisions {
    pub fn truth(&self, condition: &Expr, conditions: &Conditions) -> Option<bool> {
        let decided = |part: &Expr| match part.ty {
            Type::Bool => self.0.get(&conditions.find(part)?).copied().map(Expr::bool),
            _ => None,
        };
        condition.replace(&decided).simplified().as_bool()
    }

    /// Only what is about locals is kept, since nothing here notices a change of memory.
    pub fn decide(&mut self, condition: &Expr, truth: bool, conditions: &mut Conditions) {
        if condition.op == Op::Not {
            return self.decide(&condition.args[0], !truth, conditions);
        }
        if !condition.contains(&|part| matches!(part.op, Op::Object | Op::Node | Op::Unspecified)) {
            let index = conditions.find(condition).unwrap_or_else(|| {
                conditions.met.push(condition.clone());
                conditions.met.len() - 1
            });
            self.0.insert(index, truth);
        }
    }

    /// What would be known of `local` if it were given `value`.
    pub fn of_assignment(&self, local: &Expr, value: &Expr, conditions: &Conditions) -> Vec<(Expr, bool)> {
        let tests: Vec<(Expr, Expr)> = match local.ty {
            Type::Bool => vec![(local.clone(), value.clone())],
            _ => (0..local.ty.variants().len())
                .map(|it| (local.clone().is_variant(it), value.clone().is_variant(it)))
                .collect(),
        };
        tests
            .into_iter()
            .filter_map(|(test, of_value)| Some((test, self.truth(&of_value, conditions)?)))
            .collect()
    }

    pub fn forget(&mut self, is_gone: &impl Fn(LocalId) -> bool, conditions: &Conditions) {
        self.0.retain(|&index, _| !conditions.met[index].locals().into_iter().any(is_gone));
    }

    /// From one step to the next only flags and what is tested again are kept, which keeps the paths few.
    pub fn keep_flags(&mut self, conditions: &Conditions) {
        let is_kept = |test: &Expr| {
            matches!(test.op, Op::Local(_) | Op::IsVariant(_)) || conditions.repeated.contains(test)
        };
        self.0.retain(|&index, _| is_kept(&conditions.met[index]));
    }
}
