//! More constructors for expressions, which fold what they can.
//!
//! These never panic: after an error, or in a file that does not compile, an expression may have the wrong type.

use crate::{Binder, Expr, IntType, Op, Projection, Type};

pub fn add(a: &Expr, b: &Expr) -> Expr {
    arithmetic(Op::Add, a, b)
}

pub fn sub(a: &Expr, b: &Expr) -> Expr {
    arithmetic(Op::Sub, a, b)
}

pub fn plus(a: &Expr, constant: i128) -> Expr {
    arithmetic(if constant < 0 { Op::Sub } else { Op::Add }, a, &Expr::int(constant.abs()))
}

/// Folds constants, so that an array's length can be worked out.
pub fn arithmetic(op: Op, a: &Expr, b: &Expr) -> Expr {
    let folded = a.as_int().zip(b.as_int()).and_then(|(a, b)| match op {
        Op::Div => a.checked_div(b),
        Op::Rem => a.checked_rem(b),
        Op::BitAnd => Some(a & b),
        Op::BitOr => Some(a | b),
        Op::BitXor => Some(a ^ b),
        _ => None,
    });
    folded.map_or_else(|| Expr::arithmetic(op, a.clone(), b.clone()).simplified(), Expr::int)
}

pub fn less(a: &Expr, b: &Expr) -> Expr {
    a.clone().less(b.clone())
}

pub fn at_most(a: &Expr, b: &Expr) -> Expr {
    a.clone().at_most(b.clone())
}

pub fn equal(a: &Expr, b: &Expr) -> Expr {
    a.clone().equals(b.clone())
}

/// Integers of two types meet in an unbounded one.
pub fn choose(condition: Expr, then: &Expr, otherwise: &Expr) -> Expr {
    let ty = if then.ty != otherwise.ty && matches!(then.ty, Type::Int(_)) { &Type::INT } else { &then.ty };
    Expr::new(Op::If, [condition, then.clone(), otherwise.clone()], ty.clone())
}

/// How many integers there are in `lo..hi`.
pub fn distance(lo: &Expr, hi: &Expr) -> Expr {
    match hi.ty {
        Type::Int(IntType::Unsigned(_)) if lo.as_int() == Some(0) => hi.clone(),
        _ => choose(at_most(lo, hi), &sub(hi, lo), &Expr::int(0)).simplified(),
    }
}

pub fn fits(value: &Expr, int: IntType) -> Expr {
    int.bounds().map_or_else(
        || Expr::bool(true),
        |(min, max)| at_most(&Expr::int(min), value).and(at_most(value, &Expr::int(max))),
    )
}

pub fn wrap(value: Expr, int: IntType) -> Expr {
    match int {
        IntType::Unbounded => unspecified(Type::INT),
        _ => Expr::new(Op::Wrap, [value], Type::Int(int)).simplified(),
    }
}

/// Whether `value`, which Rust gives this `range`, cannot be negative.
pub fn is_unsigned(value: &Expr, range: IntType) -> bool {
    matches!((range, &value.ty), (IntType::Unsigned(_), _) | (_, Type::Int(IntType::Unsigned(_))))
}

/// `>>` rounds down, and `/` towards zero.
pub fn shift_right(value: &Expr, factor: &Expr, range: IntType) -> Expr {
    let divided = |value: &Expr| arithmetic(Op::Div, value, factor);
    if is_unsigned(value, range) {
        return divided(value);
    }
    choose(less(value, &Expr::int(0)), &plus(&divided(&plus(value, 1)), -1), &divided(value))
}

/// `high | low`, as a sum for as long as `low` fits into the zeros that a shift has left in `high`.
pub fn packed(high: &Expr, low: &Expr) -> Option<Expr> {
    let room = low_zeros(high);
    (room > 0 && high.as_int().is_none() && low.as_int().is_none()).then(|| {
        let fits = at_most(&Expr::int(0), low).and(less(low, &Expr::int(1 << room)));
        choose(fits, &add(high, low), &arithmetic(Op::BitOr, high, low))
    })
}

/// How many of its lowest bits are evidently zero, up to 64.
fn low_zeros(value: &Expr) -> u32 {
    let least = |parts: &[Expr]| parts.iter().map(low_zeros).min().unwrap_or(0);
    match value.op {
        Op::Int(value) => value.trailing_zeros().min(64),
        Op::Mul => value.args.iter().map(low_zeros).sum::<u32>().min(64),
        Op::Wrap | Op::Add | Op::BitOr => least(&value.args),
        Op::If => least(&value.args[1..]),
        _ => 0,
    }
}

pub fn unspecified(ty: Type) -> Expr {
    Expr::leaf(Op::Unspecified, ty)
}

/// `index` is used only by [`Projection::Index`].
pub fn project(base: Expr, projection: Projection, index: impl FnOnce() -> Expr) -> Expr {
    let (op, ty) = match projection {
        Projection::Field(field) => (Op::Field(field), base.ty.fields().get(field).map(|field| &field.ty)),
        Projection::Payload { variant, field } => {
            let found = base.ty.variants().get(variant).and_then(|variant| variant.fields.get(field));
            (Op::Payload { variant, field }, found.map(|field| &field.ty))
        }
        Projection::Index => (Op::Index, base.ty.element()),
    };
    let ty = ty.cloned().unwrap_or_else(Type::unit);
    match (&op, &base.op) {
        (Op::Index, _) => Expr::new(op, [base, index()], ty),
        (_, Op::Record | Op::Variant(_) | Op::If) => Expr::new(op, [base], ty).simplified(),
        _ => Expr::new(op, [base], ty),
    }
}

pub fn field(record: &Expr, index: usize) -> Expr {
    project(record.clone(), Projection::Field(index), Expr::unit)
}

pub fn payload(value: &Expr, variant: usize, field: usize) -> Expr {
    project(value.clone(), Projection::Payload { variant, field }, Expr::unit)
}

pub fn element(container: &Expr, index: &Expr) -> Expr {
    project(container.clone(), Projection::Index, || index.clone())
}

/// A constant if the sequence was written out.
pub fn length(sequence: &Expr) -> Expr {
    let written = match sequence.op {
        Op::Empty => Some(0),
        Op::Push => length(&sequence.args[0]).as_int().map(|before| before + 1),
        Op::Tabulate(_) => sequence.args[0].as_int(),
        _ => None,
    };
    written.map_or_else(|| sequence.clone().length(), Expr::int)
}

pub fn contains(container: &Expr, key: &Expr) -> Expr {
    Expr::predicate(Op::Contains, [container.clone(), key.clone()])
}

/// Any operator that makes a collection from another of the same type.
pub fn changed<const N: usize>(op: Op, container: &Expr, args: [&Expr; N]) -> Expr {
    Expr::new(op, std::iter::once(container).chain(args).cloned(), container.ty.clone())
}

pub fn tabulate(binder: Binder, length: Expr, body: Expr, ty: Type) -> Expr {
    Expr::new(Op::Tabulate(binder), [length, body], ty)
}

pub fn substitute(expr: &Expr, binder: &Binder, value: &Expr) -> Expr {
    expr.replace(&|part| (part.op == Op::Bound(binder.id)).then(|| value.clone()))
}

/// Some value of the type, for a local that must be set and will not be read.
pub fn filler(ty: &Type) -> Expr {
    match ty {
        Type::Bool => Expr::bool(false),
        Type::Int(_) => Expr::int(0),
        Type::Ptr => Expr::null(),
        _ => unspecified(ty.clone()),
    }
}

/// Whether a value of one type can stand for one of the other. Integers of all widths are one type, until they are
/// inside another.
pub fn agree(a: &Type, b: &Type) -> bool {
    a == b || matches!((a, b), (Type::Int(_), Type::Int(_)))
}

/// The pointer and the indices of a place, or of a part of `view`.
pub fn operands(place: &Expr) -> Vec<Expr> {
    match (&place.op, &place.args[..]) {
        (Op::Node, [pointer]) => vec![pointer.clone()],
        (_, [base, index @ ..]) => [operands(base), index.to_vec()].concat(),
        _ => Vec::new(),
    }
}

/// The same place, with the `next` ones as its [`operands`].
pub fn with_operands(place: &Expr, next: &mut dyn FnMut() -> Expr) -> Expr {
    let args = match (&place.op, &place.args[..]) {
        (Op::Node, _) => vec![next()],
        (_, [base]) => vec![with_operands(base, next)],
        (_, [base, _]) => vec![with_operands(base, next), next()],
        _ => Vec::new(),
    };
    Expr::new(place.op.clone(), args, place.ty.clone())
}

/// Some value that points to no node.
pub fn pointless(ty: &Type) -> Expr {
    let all = |fields: &[crate::Field]| fields.iter().map(|field| pointless(&field.ty)).collect::<Vec<_>>();
    match ty {
        Type::Record(record) => Expr::new(Op::Record, all(&record.fields), ty.clone()),
        Type::Enum(definition) => Expr::new(Op::Variant(0), all(&definition.variants[0].fields), ty.clone()),
        Type::Seq(_) | Type::Set(_) | Type::Map(..) => Expr::leaf(Op::Empty, ty.clone()),
        _ => filler(ty),
    }
}
