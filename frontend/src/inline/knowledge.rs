//! What the branches that a way has taken say of a condition.

use super::value::Value;
use super::{Flow, Inliner, Stop, Way};
use std::rc::Rc;
use vislin_model::{BlockId, Expr, LocalId, Op};

/// One side of a branch.
#[derive(Clone)]
pub struct Decision {
    /// The block that ends with the branch.
    pub block: BlockId,
    pub condition: Expr,
    pub holds: bool,
    /// The locals before this one were there already.
    pub first_new: LocalId,
    /// How many loops it is inside.
    pub loops: usize,
    facts: Rc<[Expr]>,
}

impl Decision {
    pub fn new(block: BlockId, condition: Expr, holds: bool, first_new: LocalId, loops: usize) -> Self {
        let mut facts = Vec::new();
        gather(&if holds { condition.clone() } else { negation(&condition) }, &mut facts);
        Self { block, condition, holds, first_new, loops, facts: facts.into() }
    }
}

pub fn negation(condition: &Expr) -> Expr {
    condition.clone().negated().simplified()
}

fn gather(fact: &Expr, facts: &mut Vec<Expr>) {
    facts.push(fact.clone());
    match (&fact.op, fact.args.first()) {
        (Op::And, _) => fact.args.iter().for_each(|part| gather(part, facts)),
        (Op::Not, Some(either)) if either.op == Op::Or => {
            either.args.iter().for_each(|part| gather(&negation(part), facts))
        }
        _ => {}
    }
}

fn decide(path: &[Decision], condition: &Expr) -> Option<bool> {
    if condition.as_bool().is_some() || path.is_empty() {
        return condition.as_bool();
    }
    let facts = || path.iter().flat_map(|decision| decision.facts.iter());
    let opposite = negation(condition);
    if let Some(known) =
        facts().find_map(|fact| (fact == condition || *fact == opposite).then_some(fact == condition))
    {
        return Some(known);
    }
    match (&condition.op, &condition.args[..]) {
        (Op::Not, [inner]) => decide(path, inner).map(|holds| !holds),
        (Op::And | Op::Or, [a, b]) => {
            let (decisive, a, b) = (condition.op == Op::Or, decide(path, a), decide(path, b));
            if a == Some(decisive) || b == Some(decisive) { Some(decisive) } else { a.and(b) }
        }
        (Op::IsVariant(own), [value]) => {
            let others: Vec<Expr> = (0..value.ty.variants().len())
                .filter(|it| it != own)
                .map(|it| value.clone().is_variant(it))
                .collect();
            let is_known = |wanted: &Expr| facts().any(|fact| fact == wanted);
            match others.iter().any(is_known) {
                true => Some(false),
                false => others.iter().all(|other| is_known(&other.clone().negated())).then_some(true),
            }
        }
        _ => None,
    }
}

/// `value` without the cases that `path` rules out. None if it has none such.
fn pruned(path: &[Decision], value: &Value) -> Option<Value> {
    match value {
        Value::Fields(variant, fields) => {
            let changed: Vec<Option<Value>> = fields.iter().map(|field| pruned(path, field)).collect();
            changed.iter().any(Option::is_some).then(|| {
                Value::Fields(
                    *variant,
                    changed
                        .into_iter()
                        .zip(fields.iter())
                        .map(|(new, old)| new.unwrap_or_else(|| old.clone()))
                        .collect(),
                )
            })
        }
        Value::OneOf(cases) => {
            let inner = |(when, case): &(Expr, Value)| {
                (when.clone(), pruned(path, case).unwrap_or_else(|| case.clone()))
            };
            let left: Vec<(Expr, Value)> = match cases
                .iter()
                .find(|(when, _)| decide(path, when) == Some(true))
            {
                Some(only) => vec![inner(only)],
                None => cases.iter().filter(|(when, _)| decide(path, when).is_none()).map(inner).collect(),
            };
            // With none left, this way is never taken.
            (!left.is_empty() && left[..] != cases[..]).then(|| Value::of_cases(left))
        }
        Value::Gone | Value::Data(_) | Value::Home(_) | Value::Pointer(_) => None,
    }
}

impl Way {
    /// Goes on in `block`, on one side of a branch.
    pub(super) fn taking(mut self, decision: Decision, block: BlockId) -> Self {
        self.path.push(decision);
        for slots in &mut self.slots {
            let changed: Vec<_> = slots
                .iter()
                .filter_map(|(local, value)| Some((*local, pruned(&self.path, value)?)))
                .collect();
            if !changed.is_empty() {
                Rc::make_mut(slots).extend(changed);
            }
        }
        Self { block, ..self }
    }
}

impl Inliner<'_, '_> {
    /// Whether a simplified condition holds, if that is known here.
    pub(super) fn decide(&self, condition: &Expr) -> Option<bool> {
        decide(&self.way.path, condition)
    }

    /// The one form that `value` has, or else a request to take each in turn.
    pub(super) fn single(&mut self, value: &Value) -> Flow<Value> {
        let mut cases = value.cases();
        cases.retain(|(_, case)| *case != Value::Gone);
        match cases.iter().position(|(when, _)| self.decide(when) != Some(false)) {
            Some(first) if first + 1 < cases.len() && self.decide(&cases[first].0).is_none() => {
                Err(Stop::Split(cases.swap_remove(first).0))
            }
            first => match cases.get(first.unwrap_or(0)) {
                Some((_, only)) => Ok(only.clone()),
                None => self.impossible("this uses a value that has been moved, or never set"),
            },
        }
    }
}
