//! Tells the solver which node stands for an index.
//!
//! `chain(a).map(..).eq(items)` speaks of each node, so it is instantiated only at nodes. To carry
//! "some item is 7" over to the list, the node of that item has to be marked `known`.

use crate::bpl::{Scope, Sort, Term, Var};
use crate::context::Context;
use crate::state::known;
use crate::values::bound;
use vislin_model::{Domain, Expr, Op};

impl Context<'_> {
    /// Each mark is true by the definition of `known`. They cost time, so there are none unless the
    /// specification searches a sequence.
    pub fn suffix_marks(&self) -> Vec<Term> {
        let is_search = |part: &Expr| {
            matches!(part.op, Op::Any(_, Domain::Range) | Op::All(_, Domain::Range) | Op::Position(_))
        };
        let specs = || self.object.methods.iter().map(|method| &method.spec);
        let in_jumps = specs().flat_map(|spec| &spec.blocks).filter_map(|block| block.jump.reads());
        let searches = specs()
            .flat_map(|spec| spec.stmts())
            .flat_map(|stmt| stmt.kind.reads())
            .chain(in_jumps)
            .any(|expr| expr.contains(&is_search));
        let Some(heap) = self.state.heap.as_ref().filter(|_| searches) else { return Vec::new() };

        let mut marks = vec![Term::call("Lemma.suffix", [heap.link.term()])];
        for (part, _) in self.invariant() {
            marks.extend(mark(&part.term, &heap.link));
        }
        marks
    }
}

/// For a clause on the nodes of a chain that indexes a sequence by their lengths.
fn mark(clause: &Term, link: &Var) -> Option<Term> {
    let Term::Bind(_, vars, body) = clause else { return None };
    let node = vars.first().filter(|var| var.sort == Sort::REF)?.term();
    let length = Term::call("Length", [link.term(), node.clone()]);
    let is_free = |term: &Term| !term.mentions_any(&|var| matches!(var.scope, Scope::Bound(_)));
    let start = find(body, &|part| match part {
        Term::Call(function, args) if &**function == "Reach" && args[2] == node && is_free(&args[1]) => {
            Some(args[1].clone())
        }
        _ => None,
    })?;
    let index = [bound("i", Sort::Int)];
    let (item, wanted) = find(body, &|part| match part {
        Term::Select(parts) if is_free(&parts[0]) => {
            Some((parts[0].clone(), solve(&parts[1], &length, index[0].term(), &is_free)?))
        }
        _ => None,
    })?;
    let suffix = known(Term::call("Suffix", [link.term(), start, wanted]));
    // Naming the item makes it the trigger.
    let item = item.at(index[0].term());
    Some(Term::forall(&index, item.clone().infix("==", item).implies(suffix)))
}

fn find<T>(term: &Term, test: &impl Fn(&Term) -> Option<T>) -> Option<T> {
    test(term).or_else(|| term.children().iter().find_map(|child| find(child, test)))
}

/// What `unknown` is if `sum` is `value`, where `sum` adds or subtracts it once.
fn solve(sum: &Term, unknown: &Term, value: Term, is_free: &impl Fn(&Term) -> bool) -> Option<Term> {
    let Term::Infix(operator, sides) = sum else { return (sum == unknown).then_some(value) };
    let [left, right] = (**sides).clone();
    match (*operator, is_free(&left), is_free(&right)) {
        ("+", true, _) => solve(&right, unknown, value.infix("-", left), is_free),
        ("+", _, true) => solve(&left, unknown, value.infix("-", right), is_free),
        ("-", true, _) => solve(&right, unknown, left.infix("-", value), is_free),
        ("-", _, true) => solve(&left, unknown, value.infix("+", right), is_free),
        _ => None,
    }
}
