//! Guesses about single values: that they are equal, add up, are packed into a word, or are within bounds.

use crate::guess::Guess;
use crate::parts::{Parts, contents, holds, is_integer, numbers};
use vislin_model::{Expr, Function, Op, Shape, StmtKind, Type, terms};

/// A cell that tells a stage has values up to this.
const LAST_STAGE: i128 = 4;

pub fn guesses(parts: &Parts) -> Vec<Guess> {
    let mut concrete: Vec<Expr> = parts.concrete.iter().flat_map(numbers).collect();
    let starts =
        parts.roots().flat_map(|root| Some([root.clone(), parts.object.link_of(root.clone())?])).flatten();
    concrete.extend(starts.map(|start| Expr::new(Op::ChainLen, [start], Type::USIZE)));
    let abstracts: Vec<Expr> = parts.abstracts.iter().flat_map(numbers).collect();
    let mut guesses = equal(parts, &abstracts, &concrete);
    guesses.extend(sums(parts, &abstracts, &concrete));
    guesses.extend(packed(parts));
    guesses.extend(conditional(parts));
    guesses.extend(bounds(parts, &abstracts, &concrete));
    guesses
}

fn pairs<'a>(left: &'a [Expr], right: &'a [Expr]) -> impl Iterator<Item = (&'a Expr, &'a Expr)> {
    left.iter().flat_map(move |a| right.iter().map(move |b| (a, b)))
}

fn is_plain(number: &Expr) -> bool {
    !matches!(number.op, Op::Sum(_) | Op::ChainLen)
}

fn equal(parts: &Parts, abstracts: &[Expr], concrete: &[Expr]) -> Vec<Guess> {
    let wholes = pairs(&parts.abstracts, &parts.concrete).filter(|(a, c)| !is_integer(a) && a.ty == c.ty);
    let mut guesses: Vec<Guess> = wholes
        .map(|(a, c)| {
            Guess::new(
                terms::equal(a, c),
                [a, c].into_iter().flat_map(|it| [vec![it.clone()], numbers(it)].concat()),
            )
        })
        .collect();
    let tie = |(a, c): (&Expr, &Expr)| {
        // A sum or a chain says nothing that the code relies on, unless the specification does.
        Guess::new(terms::equal(a, c), [a, c].into_iter().filter(|it| is_plain(it)).cloned())
    };
    guesses.extend(pairs(abstracts, concrete).filter(|(a, _)| is_plain(a)).map(tie));
    let fixed: Vec<Expr> = concrete.iter().filter(|it| !parts.varies(it)).cloned().collect();
    let masks =
        pairs(&fixed, &fixed).flat_map(|(a, b)| [0, 1].map(|gap| (a, b, gap))).filter(|(a, b, _)| a != b);
    guesses.extend(
        masks.map(|(a, b, gap)| Guess::new(terms::plus(a, gap).equals(b.clone()), [a.clone(), b.clone()])),
    );
    guesses
}

/// `x + y == z`, where one of the three is the specification's.
fn sums(parts: &Parts, abstracts: &[Expr], concrete: &[Expr]) -> Vec<Guess> {
    let constants = parts.constants().into_iter().filter(|value| *value > 0).take(8).map(Expr::int);
    let others: Vec<Expr> =
        concrete.iter().filter(|it| it.op != Op::ChainLen).cloned().chain(constants).collect();
    let about = |terms: [&Expr; 3]| {
        terms.into_iter().filter(|it| parts.varies(it) && is_plain(it)).cloned().collect::<Vec<_>>()
    };
    let mut guesses = Vec::new();
    for a in abstracts.iter().filter(|it| is_plain(it) && parts.varies(it)) {
        for (x, y) in pairs(&others, &others).filter(|(x, y)| x != y && (parts.varies(x) || parts.varies(y)))
        {
            guesses.push(Guess::new(terms::add(a, x).equals(y.clone()), about([a, x, y])));
            guesses.push(Guess::new(a.clone().equals(terms::add(x, y)), about([a, x, y])));
        }
        let cells: Vec<&Expr> =
            parts.concrete.iter().filter(|it| is_integer(it) && parts.varies(it)).collect();
        let total = cells.iter().copied().cloned().reduce(|total, cell| terms::add(&total, &cell));
        guesses.extend(
            total.filter(|_| cells.len() > 2).map(|total| Guess::new(a.clone().equals(total), [a.clone()])),
        );
    }
    guesses
}

/// The powers of two at which the code may cut a word.
fn cuts(parts: &Parts) -> Vec<Expr> {
    let is_cut = |value: &i128| (2..1 << 64).contains(value) && value.count_ones() == 1;
    let mut cuts: Vec<i128> =
        parts.constants().into_iter().flat_map(|value| [value, value + 1]).filter(is_cut).collect();
    cuts.dedup();
    cuts.into_iter().map(Expr::int).collect()
}

fn cells<'a>(parts: &'a Parts) -> impl Iterator<Item = &'a Expr> {
    parts.concrete.iter().filter(|it| is_integer(it) && parts.varies(it))
}

fn packed(parts: &Parts) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for (word, cut) in cells(parts).flat_map(|word| cuts(parts).into_iter().map(move |cut| (word, cut))) {
        for a in parts.abstracts.iter().filter(|it| is_integer(it)) {
            let halves = [Op::Rem, Op::Div].map(|op| terms::arithmetic(op, word, &cut));
            guesses.extend(halves.map(|half| Guess::new(a.clone().equals(half), [a.clone()])));
        }
    }
    guesses
}

/// The tests that a flag or a stage may stand for.
fn conditions(parts: &Parts) -> Vec<Expr> {
    let flags = parts.concrete.iter().filter(|it| it.ty == Type::Bool).cloned();
    let mut found: Vec<Expr> = flags.chain(parts.roots().map(|root| root.clone().is_null())).collect();
    for cell in cells(parts) {
        found.extend((0..=LAST_STAGE).map(|stage| cell.clone().equals(Expr::int(stage))));
        found.push(terms::arithmetic(Op::Rem, cell, &Expr::int(2)).equals(Expr::int(1)));
        found.extend(cuts(parts).iter().map(|cut| terms::at_most(cut, cell)));
    }
    found.into_iter().flat_map(|test| [test.clone(), test.negated()]).collect()
}

fn conditional(parts: &Parts) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for (a, test) in pairs(&parts.abstracts, &conditions(parts)) {
        let mut add = |expr: Expr| guesses.push(Guess::new(expr, [a.clone()]));
        let is_empty = || a.clone().is_variant(0);
        match contents(a) {
            _ if a.ty == Type::Bool => add(terms::equal(a, test)),
            Some(inner) => {
                for c in &parts.concrete {
                    let full = if c.ty == a.ty {
                        Some(is_empty().negated().and(terms::equal(a, c)))
                    } else {
                        holds(a, c)
                    };
                    let fits = terms::agree(&c.ty, &inner.ty) || c.ty == a.ty;
                    full.filter(|_| fits)
                        .into_iter()
                        .for_each(|full| add(Expr::ite(test.clone(), full, is_empty())));
                }
            }
            None => {}
        }
    }
    let flags = parts.concrete.iter().filter(|it| it.ty == Type::Bool);
    for test in flags.flat_map(|flag| [flag.clone(), flag.clone().negated()]) {
        let agree =
            pairs(&parts.abstracts, &parts.concrete).filter(|(a, c)| a.ty != Type::Bool && parts.varies(c));
        let unless = |(a, c): (&Expr, &Expr)| Some(Guess::new(test.clone().or(holds(c, a)?), [a.clone()]));
        guesses.extend(agree.filter_map(unless));
    }
    guesses
}

fn bounds(parts: &Parts, abstracts: &[Expr], concrete: &[Expr]) -> Vec<Guess> {
    let plain: Vec<Expr> = concrete.iter().filter(|it| is_plain(it)).cloned().collect();
    let (moving, fixed): (Vec<Expr>, Vec<Expr>) = plain.iter().cloned().partition(|it| parts.varies(it));
    let sizes: Vec<Expr> =
        abstracts.iter().filter(|it| it.op == Op::Len && parts.varies(it)).cloned().collect();
    let mut guesses: Vec<Guess> =
        fixed.iter().map(|it| Guess::new(terms::less(&Expr::int(0), it), [])).collect();
    let ordered = pairs(&moving, &plain).filter(|(low, high)| low != high).chain(pairs(&sizes, &fixed));
    guesses.extend(ordered.map(|(low, high)| Guess::bound(low, high)));
    guesses.extend(
        cells(parts).filter_map(|cell| Some(Guess::bound(cell, &Expr::int(last_stage(parts, cell)?)))),
    );
    guesses
}

/// The greatest value of a cell to which methods write only constants.
fn last_stage(parts: &Parts, cell: &Expr) -> Option<i128> {
    let written = parts.object.code().flat_map(Function::stmts).filter_map(|stmt| match &stmt.kind {
        StmtKind::Assign { place, value } if Some(place.shape()) == Shape::of(cell) => Some(value.as_int()),
        _ => None,
    });
    written.collect::<Option<Vec<i128>>>()?.into_iter().max()
}
