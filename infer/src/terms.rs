//! Ways to take values apart.

use vislin_model::{Expr, Op, Program, Type};

/// The parts of a value that are not records.
pub fn parts(value: &Expr) -> Vec<Expr> {
    match &value.ty {
        Type::Record(record) => (0..record.fields.len())
            .flat_map(|index| parts(&value.clone().field(index).simplified()))
            .collect(),
        _ => vec![value.clone()],
    }
}

/// Each pointer in a value, with the condition under which it is there.
pub fn pointers(value: &Expr) -> Vec<(Expr, Expr)> {
    let in_part = |part: Expr| match &part.ty {
        Type::Ptr => vec![(Expr::bool(true), part)],
        Type::Enum(definition) => {
            let mut found = Vec::new();
            for (variant, fields) in definition.variants.iter().enumerate() {
                let inside = (0..fields.fields.len())
                    .flat_map(|field| pointers(&part.clone().payload(variant, field)));
                found.extend(
                    inside.map(|(guard, pointer)| (part.clone().is_variant(variant).and(guard), pointer)),
                );
            }
            found
        }
        _ => Vec::new(),
    };
    parts(value).into_iter().flat_map(in_part).collect()
}

/// The object's own pointers, outside any collection.
pub fn roots(program: &Program) -> Vec<Expr> {
    let object = Expr::leaf(Op::Object, program.object.state.clone());
    parts(&object).into_iter().filter(|part| part.ty == Type::Ptr).collect()
}

pub fn reach(from: &Expr, to: &Expr) -> Expr {
    Expr::predicate(Op::Reach, [from.clone(), to.clone()])
}

/// How many links `pointer` follows, as `head.next.next` follows two.
pub fn links_followed(program: &Program, pointer: &Expr) -> usize {
    let mut inner = std::iter::successors(pointer.args.first(), |part| part.args.first());
    let from = inner.find(|part| part.ty == Type::Ptr);
    let from = from.filter(|&from| program.object.link_of(from.clone()).as_ref() == Some(pointer));
    from.map_or(0, |from| 1 + links_followed(program, from))
}

/// The conditions that tell apart the cases of a `bool`, a pointer or an enum.
pub fn cases(value: &Expr) -> Vec<Expr> {
    match &value.ty {
        Type::Bool => vec![value.clone(), value.clone().negated()],
        Type::Ptr => vec![value.clone().is_null(), value.clone().is_null().negated()],
        _ => (0..value.ty.variants().len()).map(|variant| value.clone().is_variant(variant)).collect(),
    }
}

/// Each local that one of `facts` says is equal to something, with that.
pub fn equalities<'a>(
    facts: impl IntoIterator<Item = &'a Expr>,
) -> impl Iterator<Item = (&'a Expr, &'a Expr)> {
    let sides = facts.into_iter().filter(|fact| fact.op == Op::Eq).map(|fact| (&fact.args[0], &fact.args[1]));
    sides.flat_map(|(a, b)| [(a, b), (b, a)]).filter(|(local, _)| is_local(local))
}

/// Whether it is a local, or a field of one.
pub fn is_local(expr: &Expr) -> bool {
    matches!(expr.op, Op::Local(_)) || matches!(expr.op, Op::Field(_)) && is_local(&expr.args[0])
}

/// The parts of a chain of `||`.
pub fn disjuncts(expr: &Expr) -> Vec<&Expr> {
    if expr.op == Op::Or { expr.args.iter().flat_map(disjuncts).collect() } else { vec![expr] }
}
