//! Local rewrites that keep an expression's meaning, so that equal things tend to look equal.

use crate::{Expr, Op, Type};

impl Expr {
    /// Folds constants, and projections of values that were just built.
    pub fn simplified(&self) -> Expr {
        rebuild(self.op.clone(), self.args.iter().map(Expr::simplified).collect(), &self.ty)
    }

    /// Its value, if it is `true` or `false` as written.
    pub fn as_bool(&self) -> Option<bool> {
        match self.op {
            Op::Bool(value) => Some(value),
            _ => None,
        }
    }

    /// Its value, if it is an integer as written.
    pub fn as_int(&self) -> Option<i128> {
        match self.op {
            Op::Int(value) => Some(value),
            _ => None,
        }
    }
}

/// Applies `op` to arguments that are already simple.
fn rebuild(op: Op, args: Vec<Expr>, ty: &Type) -> Expr {
    let folded = match &op {
        Op::Field(_) | Op::IsVariant(_) | Op::Payload { .. } => project(&op, &args[0], ty),
        Op::Not => negate(&args[0]),
        Op::And => connect(&args, false),
        Op::Or => connect(&args, true),
        Op::If => choose(&args[0], &args[1], &args[2]),
        Op::Eq => equate(&args[0], &args[1]),
        Op::Lt
        | Op::Le
        | Op::Add
        | Op::Sub
        | Op::Mul
        | Op::Pow2
        | Op::CountOnes
        | Op::IsPowerOfTwo
        | Op::Wrap => calculate(&op, &args, ty),
        _ => None,
    };
    folded.unwrap_or_else(|| Expr::new(op, args, ty.clone()))
}

fn predicate<const N: usize>(op: Op, args: [&Expr; N]) -> Expr {
    rebuild(op, args.into_iter().cloned().collect(), &Type::Bool)
}

fn is_built(expr: &Expr) -> bool {
    match expr.op {
        Op::If => expr.args[1..].iter().any(is_built),
        _ => matches!(expr.op, Op::Record | Op::Variant(_)),
    }
}

fn project(op: &Op, base: &Expr, ty: &Type) -> Option<Expr> {
    match (op, &base.op) {
        (Op::Field(index), Op::Record) => base.args.get(*index).cloned(),
        (Op::IsVariant(wanted), Op::Variant(built)) => Some(Expr::bool(wanted == built)),
        (Op::Payload { variant, field }, Op::Variant(built)) if variant == built => {
            base.args.get(*field).cloned()
        }
        (_, Op::If) if is_built(base) => {
            let side = |index: usize| rebuild(op.clone(), vec![base.args[index].clone()], ty);
            // The payload of another variant is unspecified, so it may as well be this one's.
            let is_other = |index: usize| matches!((op, &base.args[index].op), (Op::Payload { variant, .. }, Op::Variant(built)) if variant != built);
            Some(match (is_other(1), is_other(2)) {
                (true, _) => side(2),
                (_, true) => side(1),
                _ => rebuild(Op::If, vec![base.args[0].clone(), side(1), side(2)], ty),
            })
        }
        (Op::IsVariant(0), _) if base.ty.variants().len() == 2 => Some(base.clone().is_variant(1).negated()),
        _ => None,
    }
}

fn negate(inner: &Expr) -> Option<Expr> {
    match inner.op {
        Op::Bool(value) => Some(Expr::bool(!value)),
        Op::Not => Some(inner.args[0].clone()),
        Op::Lt => Some(inner.args[1].clone().at_most(inner.args[0].clone())),
        Op::Le => Some(inner.args[1].clone().less(inner.args[0].clone())),
        _ => None,
    }
}

/// `decisive` is the value that settles the connective: `false` for `&&`.
fn connect(args: &[Expr], decisive: bool) -> Option<Expr> {
    match (args[0].as_bool(), args[1].as_bool()) {
        (Some(value), _) | (_, Some(value)) if value == decisive => Some(Expr::bool(decisive)),
        (Some(_), _) => Some(args[1].clone()),
        (_, Some(_)) => Some(args[0].clone()),
        _ => (args[0] == args[1]).then(|| args[0].clone()),
    }
}

fn choose(condition: &Expr, then: &Expr, otherwise: &Expr) -> Option<Expr> {
    if let Some(value) = condition.as_bool() {
        return Some(if value { then } else { otherwise }.clone());
    }
    let negated = || predicate(Op::Not, [condition]);
    match (then.as_bool(), otherwise.as_bool()) {
        _ if then == otherwise => Some(then.clone()),
        (Some(true), _) => Some(predicate(Op::Or, [condition, otherwise])),
        (Some(false), _) => Some(predicate(Op::And, [&negated(), otherwise])),
        (_, Some(true)) => Some(predicate(Op::Or, [&negated(), then])),
        (_, Some(false)) => Some(predicate(Op::And, [condition, then])),
        _ => None,
    }
}

fn equate(left: &Expr, right: &Expr) -> Option<Expr> {
    match (&left.op, &right.op) {
        _ if left == right => Some(Expr::bool(true)),
        _ if let Some(gap) = gap(left, right) => Some(Expr::bool(gap == 0)),
        (Op::Bool(true), _) => Some(right.clone()),
        (_, Op::Bool(true)) => Some(left.clone()),
        (Op::Bool(false), _) => Some(predicate(Op::Not, [right])),
        (_, Op::Bool(false)) => Some(predicate(Op::Not, [left])),
        (Op::Variant(a), Op::Variant(b)) if a != b => Some(Expr::bool(false)),
        (Op::Variant(_), Op::Variant(_)) | (Op::Record, Op::Record) => {
            let parts = left.args.iter().zip(right.args.iter()).map(|(a, b)| predicate(Op::Eq, [a, b]));
            Some(parts.fold(Expr::bool(true), |all, part| predicate(Op::And, [&all, &part])))
        }
        _ => None,
    }
}

/// `high - low`, if they are the same integer but for constants that are added.
fn gap(low: &Expr, high: &Expr) -> Option<i128> {
    fn split(expr: &Expr) -> Option<(Option<&Expr>, i128)> {
        match (&expr.op, expr.args.get(1).and_then(Expr::as_int)) {
            (Op::Int(value), _) => Some((None, *value)),
            (Op::Add, Some(step)) => {
                split(&expr.args[0]).and_then(|(base, offset)| Some((base, offset.checked_add(step)?)))
            }
            (Op::Sub, Some(step)) => {
                split(&expr.args[0]).and_then(|(base, offset)| Some((base, offset.checked_sub(step)?)))
            }
            _ => Some((Some(expr), 0)),
        }
    }
    let ((low_base, low), (high_base, high)) = (split(low)?, split(high)?);
    high.checked_sub(low).filter(|_| low_base == high_base)
}

fn calculate(op: &Op, args: &[Expr], ty: &Type) -> Option<Expr> {
    let number = |value: i128| Expr::leaf(Op::Int(value), ty.clone());
    match (op, args[0].as_int(), args.get(1).and_then(Expr::as_int)) {
        (Op::Lt, ..) => gap(&args[0], &args[1]).map(|gap| Expr::bool(gap > 0)),
        (Op::Le, ..) => gap(&args[0], &args[1]).map(|gap| Expr::bool(gap >= 0)),
        (Op::Add, Some(a), Some(b)) => a.checked_add(b).map(number),
        (Op::Sub, Some(a), Some(b)) => a.checked_sub(b).map(number),
        (Op::Mul, Some(a), Some(b)) => a.checked_mul(b).map(number),
        (Op::Add | Op::Sub, _, Some(0)) => Some(args[0].clone()),
        (Op::Add, Some(0), _) => Some(args[1].clone()),
        (Op::Mul, Some(1), _) if args[1].op == Op::Pow2 => Some(args[1].clone()),
        (Op::IsPowerOfTwo, Some(value), _) => Some(Expr::bool(value > 0 && value.count_ones() == 1)),
        (Op::CountOnes, Some(bits @ 0..), _) => Some(number(bits.count_ones().into())),
        (Op::Pow2, Some(exponent @ 0..64), _) => Some(number(1 << exponent)),
        (Op::Wrap, Some(value), _) => match ty {
            Type::Int(int) => Some(number(int.wrap(value))),
            _ => None,
        },
        _ => None,
    }
}
