//! Chooses the terms on which the solver instantiates a quantifier.

use super::{Scope, Sort, Term, Var};

/// Each trigger is a list of terms that together mention all of `vars`. With none, the solver picks.
pub fn triggers(vars: &[Var], body: &Term) -> Vec<Vec<Term>> {
    let mut found = Vec::new();
    collect(body, vars, &mut Vec::new(), &mut found);
    // A quantifier that is guarded by `known` asks to be instantiated for nothing else.
    let is_marker = |term: &Term| matches!(term, Term::Call(function, _) if **function == *"known");
    let markers: Vec<Term> = found.iter().filter(|term| is_marker(term)).cloned().collect();
    let covers = |terms: &[Term]| vars.iter().all(|var| terms.iter().any(|term| term.mentions(var)));
    if covers(&markers) && vars.iter().all(|var| var.sort == Sort::REF) {
        return vec![markers];
    }
    let whole = found.iter().map(|term| vec![term.clone()]).filter(|trigger| covers(trigger));
    whole.collect()
}

/// Marking a node by its index makes a new index, and so on without end. At this weight the solver
/// stops after two turns.
pub fn weight(body: &Term) -> Option<u32> {
    let is_suffix = matches!(body, Term::Call(function, _) if **function == *"Suffix");
    if is_suffix { Some(40) } else { body.children().iter().find_map(weight) }
}

/// Finds each lookup or call that has one of `vars` itself as an operand.
fn collect(term: &Term, vars: &[Var], inner: &mut Vec<Scope>, found: &mut Vec<Term>) {
    let operands = match term {
        Term::Select(parts) => &parts[1..],
        Term::Call(function, args) if is_uninterpreted(function) => args,
        _ => &[],
    };
    let is_ours = |operand: &Term| matches!(operand, Term::Var(var) if vars.contains(var));
    if operands.iter().any(is_ours)
        && can_match(term, vars)
        && !term.mentions_any(&|var| inner.contains(&var.scope))
        && !found.contains(term)
    {
        found.push(term.clone());
    }
    let depth = inner.len();
    if let Term::Bind(_, bound, _) = term {
        inner.extend(bound.iter().map(|var| var.scope));
    }
    term.children().iter().for_each(|child| collect(child, vars, inner, found));
    inner.truncate(depth);
}

/// Inlined functions stand for formulas, which cannot be triggers.
fn is_uninterpreted(function: &str) -> bool {
    ["known", "Reach", "Lin.ops", "Lin.label", "State.agree", "State.of", "Int.remainder", "Int.and"]
        .contains(&function)
        || ["Op.", "Hash.", "Label.of."].iter().any(|prefix| function.starts_with(prefix))
}

fn can_match(term: &Term, vars: &[Var]) -> bool {
    let is_shaped = match term {
        Term::Bool(_) | Term::Int(_) | Term::Var(_) | Term::Select(_) | Term::Store(_) => true,
        Term::Call(function, _) => is_uninterpreted(function),
        Term::Infix("+" | "-", _) => !term.mentions_any(&|var| vars.contains(var)),
        Term::Infix(..) | Term::Not(_) | Term::If(_) | Term::Bind(..) => false,
    };
    is_shaped && term.children().iter().all(|child| can_match(child, vars))
}
