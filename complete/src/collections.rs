//! Guesses about the object's sequences: that one holds the elements of a collection, a ring's window, or its shards.

use crate::guess::{Guess, variable};
use crate::parts::{Parts, holds, is_integer, leaves};
use crate::routes::{self, Route};
use vislin_model::{Domain, Expr, Op, Type, terms};

pub fn guesses(parts: &Parts) -> Vec<Guess> {
    let (mut guesses, routes) = (Vec::new(), routes::of(parts.object));
    for cells in parts.concrete.iter().filter(|it| matches!(it.ty, Type::Seq(_))) {
        for collection in &parts.abstracts {
            for route in routes.iter().filter(|route| route.cells == *cells) {
                guesses.extend(sharded(collection, route));
            }
            guesses.extend(by_index(collection, cells));
            guesses.extend(ring(parts, collection, cells));
        }
    }
    guesses
}

/// That `collection` has `key` exactly as `shard` does.
fn agree_on(collection: &Expr, shard: &Expr, key: &Expr) -> Expr {
    let [ours, theirs] = [collection, shard].map(|side| terms::contains(side, key));
    let has_it = ours.clone().equals(theirs);
    match collection.ty {
        Type::Map(..) => {
            has_it.and(ours.implies(terms::element(collection, key).equals(terms::element(shard, key))))
        }
        _ => has_it,
    }
}

fn sharded(collection: &Expr, route: &Route) -> Vec<Guess> {
    let (Type::Set(key) | Type::Map(key, _)) = &collection.ty else { return Vec::new() };
    if !terms::agree(key, &route.key.ty) {
        return Vec::new();
    }
    let ((binder, k), (index, i)) = (variable('k', Type::clone(key)), variable('i', Type::INT));
    let shards =
        |index: Expr| leaves(&route.cells.clone().at(index)).into_iter().filter(|it| it.ty == collection.ty);
    let mut guesses = Vec::new();
    for (home, any) in shards(route.index_of(&k)).zip(shards(i.clone())) {
        let agree = Expr::all(binder.clone(), Domain::Type, [], agree_on(collection, &home, &k));
        let is_at_home = Expr::all(binder.clone(), Domain::Keys, [any], route.index_of(&k).equals(i.clone()));
        let all = [Expr::int(0), terms::length(&route.cells)];
        guesses.push(Guess::new(agree, [collection.clone()]));
        guesses.push(Guess::new(
            Expr::all(index.clone(), Domain::Range, all, is_at_home),
            [route.cells.clone()],
        ));
    }
    guesses
}

fn by_index(collection: &Expr, cells: &Expr) -> Vec<Guess> {
    let (index, i) = variable('i', Type::INT);
    let for_each = |of: &Expr, body: Expr| {
        Expr::all(index.clone(), Domain::Range, [Expr::int(0), terms::length(of)], body)
    };
    let (cell, item) = (cells.clone().at(i.clone()), terms::element(collection, &i));
    let mut guesses = Vec::new();
    match &collection.ty {
        Type::Seq(_) => {
            for (item, stored) in
                leaves(&item).iter().flat_map(|it| leaves(&cell).into_iter().map(move |c| (it, c)))
            {
                let Some(body) = holds(&stored, item) else { continue };
                guesses.extend(
                    [cells, collection].map(|of| Guess::new(for_each(of, body.clone()), [item.clone()])),
                );
            }
        }
        Type::Set(key) | Type::Map(key, _) if matches!(**key, Type::Int(_)) => {
            let has = terms::contains(collection, &i);
            for stored in leaves(&cell) {
                let is_used = match &stored.ty {
                    Type::Bool => stored.clone(),
                    Type::Enum(_) if crate::parts::contents(&stored).is_some() => {
                        stored.clone().is_variant(1)
                    }
                    _ if is_integer(&stored) => stored.clone().equals(Expr::int(0)).negated(),
                    _ => continue,
                };
                let value = holds(&stored, &item).filter(|_| matches!(collection.ty, Type::Map(..)));
                let body = value.into_iter().fold(has.clone().equals(is_used.clone()), |body, value| {
                    body.and(has.clone().implies(value))
                });
                let counted =
                    [Expr::int(0), terms::length(cells), Expr::ite(is_used, Expr::int(1), Expr::int(0))];
                let count =
                    terms::length(collection).equals(Expr::new(Op::Sum(index.clone()), counted, Type::INT));
                guesses.push(Guess::new(for_each(cells, body), [collection.clone()]));
                guesses.push(Guess::new(count, [terms::length(collection)]));
            }
        }
        _ => {}
    }
    guesses
}

/// Positions that only grow, of which those from `head` to `tail` are in use.
fn ring(parts: &Parts, items: &Expr, cells: &Expr) -> Vec<Guess> {
    let counters = || parts.concrete.iter().filter(|it| is_integer(it) && parts.varies(it));
    let (position, p) = variable('p', Type::INT);
    let slot = cells.clone().at(terms::arithmetic(Op::Rem, &p, &terms::length(cells)));
    let mut guesses = Vec::new();
    for head in counters().filter(|_| matches!(items.ty, Type::Seq(_))) {
        let item = terms::element(items, &terms::sub(&p, head));
        for (tail, stored) in counters()
            .filter(|tail| *tail != head)
            .flat_map(|tail| leaves(&slot).into_iter().map(move |it| (tail, it)))
        {
            let Some(body) = holds(&stored, &item) else { continue };
            let window = Expr::all(position.clone(), Domain::Range, [head.clone(), tail.clone()], body);
            let length = terms::length(items);
            let expr = terms::add(head, &length).equals(tail.clone()).and(window);
            guesses.push(Guess::new(expr, [items.clone(), length, head.clone(), tail.clone()]));
        }
    }
    guesses
}
