//! Guesses about a linked list: its shape, and the sequence or the set that it stands for.

use crate::guess::{Guess, variable};
use crate::parts::{Parts, holds, is_integer};
use vislin_model::{Domain, Expr, Op, Type, terms};

pub fn guesses(parts: &Parts) -> Vec<Guess> {
    let mut guesses: Vec<Guess> =
        parts.roots().map(|root| Guess::new(root.clone().is_null().negated(), [])).collect();
    if parts
        .object
        .node
        .as_ref()
        .is_some_and(|node| node.link.is_some_and(|link| node.fields.fields()[link].ty == Type::Ptr))
    {
        guesses.extend(shapes(parts));
        let starts =
            parts.roots().flat_map(|root| [Some(root.clone()), parts.object.link_of(root.clone())]).flatten();
        guesses.extend(starts.flat_map(|start| contents(parts, &start)));
    }
    guesses
}

fn reach(from: &Expr, to: &Expr) -> Expr {
    Expr::predicate(Op::Reach, [from.clone(), to.clone()])
}

fn chain_length(start: &Expr) -> Expr {
    Expr::new(Op::ChainLen, [start.clone()], Type::USIZE)
}

fn shapes(parts: &Parts) -> Vec<Guess> {
    let (mut guesses, (node, n)) = (Vec::new(), variable('n', Type::Ptr));
    // What the guesses that put all roots on one list settle.
    let one_list = || [Expr::null()];
    for root in parts.roots() {
        let is_last = parts.object.link_of(root.clone()).map(Expr::is_null);
        let may_lag = terms::at_most(&chain_length(root), &Expr::int(2));
        guesses.extend(is_last.into_iter().chain([may_lag]).map(|it| Guess::new(it, [root.clone()])));
        let others = parts.roots().filter(|other| *other != root);
        guesses
            .extend(others.map(|other| Guess::new(reach(root, other), [Expr::null(), reach(root, other)])));
    }
    for root in parts.roots().filter(|_| parts.roots().count() > 1) {
        let in_line = Expr::all(node.clone(), Domain::Nodes, [], reach(&n, root).or(reach(root, &n)));
        guesses.push(Guess::new(in_line, one_list()));
    }
    guesses
}

fn contents(parts: &Parts, start: &Expr) -> Vec<Guess> {
    let ((node, n), (later, m)) = (variable('n', Type::Ptr), variable('m', Type::Ptr));
    let (Some(whole), Some(next)) = (parts.object.node_at(n.clone()), parts.object.node_at(m.clone())) else {
        return Vec::new();
    };
    let on_chain = |body: Expr| Expr::all(node.clone(), Domain::Chain, [start.clone()], body);
    let mut guesses = Vec::new();
    for (field, items) in
        (0..whole.ty.fields().len()).flat_map(|field| parts.abstracts.iter().map(move |it| (field, it)))
    {
        let (value, length) = (whole.clone().field(field), terms::length(items));
        match &items.ty {
            Type::Seq(_) => {
                let position = Expr::arithmetic(Op::Sub, chain_length(start), chain_length(&n));
                let from_the_end = Expr::arithmetic(Op::Sub, terms::plus(&length, -1), position.clone());
                for (index, is_reversed) in [(position, false), (from_the_end, true)] {
                    let Some(body) = holds(&value, &terms::element(items, &index)) else { continue };
                    let expr = chain_length(start).equals(length.clone()).and(on_chain(body));
                    let guess = Guess::new(expr, [items.clone(), length.clone()]);
                    guesses.push(guess.of_list(start, field, items, is_reversed));
                }
            }
            Type::Set(key) if terms::agree(key, &value.ty) => {
                let (binder, k) = variable('k', Type::clone(key));
                let is_listed =
                    Expr::any(node.clone(), Domain::Chain, [start.clone()], terms::equal(&value, &k));
                let all_listed = Expr::all(binder, Domain::Keys, [items.clone()], is_listed);
                guesses.push(Guess::new(
                    on_chain(terms::contains(items, &value)).and(all_listed),
                    [items.clone()],
                ));
                let ascends = terms::equal(&m, &n).or(terms::less(&value, &next.clone().field(field)));
                let is_sorted = on_chain(Expr::all(later.clone(), Domain::Chain, [n.clone()], ascends));
                guesses.extend(is_integer(&value).then(|| Guess::new(is_sorted, [value.clone()])));
            }
            _ => {}
        }
    }
    guesses
}
