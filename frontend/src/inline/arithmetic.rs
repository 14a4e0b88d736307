//! Operators and casts, with the checks that a debug build makes.

use super::compare::comparison;
use super::value::Value;
use super::{Flow, Inliner};
use crate::concrete::Info;
use crate::mir::{BinaryOp, UnaryOp};
use crate::ty::{Head, Ty, is_within};
use vislin_model::{Expr, IntType, Op, Panic, Shape, StmtKind, Type, terms};

/// An addend this large is a negative number in disguise, or else is bound to overflow.
const HUGE: i128 = 1 << 62;

pub fn range_of(ty: &Ty) -> IntType {
    match ty.head {
        Head::Int(int) => int.range,
        _ => IntType::Unbounded,
    }
}

pub fn power_of_two(exponent: &Expr) -> Expr {
    Expr::new(Op::Pow2, [exponent.clone()], Type::INT).simplified()
}

impl Inliner<'_, '_> {
    /// The least and the greatest value of an integer type.
    pub(super) fn ends_of(&mut self, ty: &Ty) -> Flow<(i128, i128)> {
        let help = "the integers of a clause are unbounded: give this one a type with `as`";
        range_of(ty)
            .bounds()
            .map_or_else(|| self.error("this operation needs an integer of a fixed width", help), Ok)
    }

    pub(super) fn unary(&mut self, op: UnaryOp, value: &Expr, ty: &Ty, is_exact: bool) -> Flow<Expr> {
        let result = match op {
            UnaryOp::Not if value.ty == Type::Bool => value.clone().negated(),
            UnaryOp::Not => self.ends_of(ty).map(|(min, max)| terms::sub(&Expr::int(min + max), value))?,
            UnaryOp::Neg => terms::sub(&Expr::int(0), value),
        };
        if op == UnaryOp::Neg && !is_exact {
            self.assert(terms::fits(&result, range_of(ty)), Panic::Overflow)?;
        }
        Ok(self.snapshot(result))
    }

    /// `ty` is that of the left side.
    pub(super) fn binary(&mut self, op: BinaryOp, a: &Expr, b: &Expr, ty: &Ty, is_exact: bool) -> Flow<Expr> {
        let range = if is_exact { IntType::Unbounded } else { range_of(ty) };
        let result = match op {
            _ if op.is_comparison() => return Ok(comparison(op, a, b)),
            BinaryOp::BitAnd if a.ty == Type::Bool => a.clone().and(b.clone()),
            BinaryOp::BitOr if a.ty == Type::Bool => a.clone().or(b.clone()),
            BinaryOp::BitXor if a.ty == Type::Bool => terms::equal(a, b).negated(),
            BinaryOp::Shl | BinaryOp::Shr => self.shift(op, a, b, range)?,
            _ => {
                let result = exact(op, a, b, range);
                self.check_result(op, a, b, &result, range)?;
                result
            }
        };
        Ok(self.snapshot(result))
    }

    fn check_result(&mut self, op: BinaryOp, a: &Expr, b: &Expr, result: &Expr, range: IntType) -> Flow<()> {
        let Some((min, _)) = range.bounds() else { return Ok(()) };
        match op {
            BinaryOp::Add | BinaryOp::Sub if self.assumes_no_overflow(op, a, b, range) => {
                self.assume_no_overflow(result, range)
            }
            BinaryOp::Sub if min == 0 => self.assert(terms::at_most(b, a), Panic::Underflow),
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => {
                self.assert(terms::fits(result, range), Panic::Overflow)
            }
            BinaryOp::Div | BinaryOp::Rem => {
                self.assert(terms::equal(b, &Expr::int(0)).negated(), Panic::DivisionByZero)?;
                let overflows = terms::equal(a, &Expr::int(min)).and(terms::equal(b, &Expr::int(-1)));
                if min < 0 { self.assert(overflows.negated(), Panic::Overflow) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }

    /// Whether `a op b` is one of the 64-bit additions that are taken not to overflow.
    pub(super) fn assumes_no_overflow(&self, op: BinaryOp, a: &Expr, b: &Expr, range: IntType) -> bool {
        let is_addition =
            range == IntType::Signed(64) || (range == IntType::Unsigned(64) && op == BinaryOp::Add);
        is_addition && !self.looks_negative(a) && !self.looks_negative(b)
    }

    fn assume_no_overflow(&mut self, sum: &Expr, range: IntType) -> Flow<()> {
        let fits = match range.bounds() {
            Some((0, max)) => terms::at_most(sum, &Expr::int(max)),
            _ => terms::fits(sum, range),
        };
        if fits.simplified().as_bool() == Some(true) { Ok(()) } else { self.emit(StmtKind::NoOverflow(fits)) }
    }

    /// Whether `expr` is evidently meant to wrap around when it is added.
    pub(super) fn looks_negative(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Int(value) => value.unsigned_abs() >= HUGE.unsigned_abs(),
            Op::Wrap => expr.ty == Type::USIZE,
            Op::Hash(_) => true,
            Op::If => expr.args[1..].iter().any(|arg| self.looks_negative(arg)),
            Op::Add | Op::Sub | Op::Mul | Op::BitOr | Op::BitXor | Op::Record | Op::Variant(_) | Op::Push => {
                expr.args.iter().any(|arg| self.looks_negative(arg))
            }
            _ => self.is_wrapped(expr),
        }
    }

    fn shift(&mut self, op: BinaryOp, value: &Expr, amount: &Expr, range: IntType) -> Flow<Expr> {
        let factor = power_of_two(amount);
        if let IntType::Unsigned(bits) | IntType::Signed(bits) = range {
            self.assert(
                terms::at_most(&Expr::int(0), amount).and(terms::less(amount, &Expr::int(bits.into()))),
                Panic::Overflow,
            )?;
        }
        Ok(match (op, range) {
            (BinaryOp::Shl, IntType::Unbounded) => terms::arithmetic(Op::Mul, value, &factor),
            (BinaryOp::Shl, _) => terms::wrap(terms::arithmetic(Op::Mul, value, &factor), range),
            _ => terms::shift_right(value, &factor, range),
        })
    }

    /// `value as to`
    pub(super) fn cast(&mut self, value: &Expr, from: &Ty, to: &Ty, is_exact: bool) -> Flow<Expr> {
        let (defs, range) = (self.program.defs, range_of(to));
        let number = match (from.head, to.head) {
            (Head::Bool, Head::Int(_)) => terms::choose(value.clone(), &Expr::int(1), &Expr::int(0)),
            (Head::Int(own), Head::Int(_))
                if range == IntType::Unbounded
                    || (is_within(own.range, range) && (!is_exact || is_stored(value, range))) =>
            {
                value.clone()
            }
            (Head::Int(_), Head::Int(_)) => terms::wrap(value.clone(), range),
            (Head::Adt(def), Head::Int(_))
                if defs.adt(def).is_enum && defs.adt(def).variants.iter().all(|it| it.fields.is_empty()) =>
            {
                self.discriminant(def, value, range)?
            }
            _ if from == to => value.clone(),
            _ => {
                return self.unsupported(
                    &format!("a cast of `{}` to `{}`", self.show(from), self.show(to)),
                    "use a `match`, or `from`",
                );
            }
        };
        Ok(self.snapshot(number))
    }

    /// `transmute` of an integer to an enum that is held as that integer.
    pub(super) fn variant_numbered(&mut self, number: &Expr, from: &Ty, to: &Info) -> Flow<Value> {
        let defs = self.program.defs;
        let is_bare =
            |def| defs.adt(def).is_enum && defs.adt(def).variants.iter().all(|it| it.fields.is_empty());
        let def = match to.ty.head {
            Head::Adt(def) if is_bare(def) && defs.repr_of(def).map(Head::Int) == Some(from.head) => def,
            _ => {
                let construct = format!("`transmute` of `{}` to `{}`", self.show(from), self.show(&to.ty));
                return self.unsupported(
                    &construct,
                    "it can only make an enum with no fields from the integer of its `repr`",
                );
            }
        };
        let layout = self.layout(to)?;
        let mut value = terms::pointless(&layout);
        for variant in (1..layout.variants().len()).map(|it| Expr::leaf(Op::Variant(it), layout.clone())) {
            let own = self.discriminant(def, &variant, range_of(from))?.simplified();
            value = terms::choose(number.clone().equals(own), &variant, &value);
        }
        let value = self.snapshot(value);
        let own = self.discriminant(def, &value, range_of(from))?;
        self.assert(number.clone().equals(own), Panic::InvalidVariant).map(|()| Value::Data(value))
    }

    /// The number of an enum's variant, as an integer of this range.
    pub(super) fn discriminant(&mut self, def: crate::ty::DefId, value: &Expr, range: IntType) -> Flow<Expr> {
        let numbers = self.program.defs.discriminants(def).map_err(|error| {
            self.errors.push(error);
            super::Stop::Failed
        })?;
        let mut numbers = numbers.into_iter().map(|number| Expr::int(range.wrap(number))).enumerate();
        let first = numbers.next().map_or_else(|| Expr::int(0), |(_, first)| first);
        Ok(numbers.fold(first, |rest, (variant, own)| {
            terms::choose(value.clone().is_variant(variant), &own, &rest)
        }))
    }
}

/// Whether `value` is read from something whose type is within `range`, and not computed.
fn is_stored(value: &Expr, range: IntType) -> bool {
    let is_read = matches!(value.op, Op::Len | Op::ChainLen | Op::Wrap | Op::Hash(_) | Op::Argument(..))
        || Shape::of(value).is_some();
    is_read && matches!(value.ty, Type::Int(own) if is_within(own, range))
}

/// The result before any check or wrap, for any operator but a shift.
pub fn exact(op: BinaryOp, a: &Expr, b: &Expr, range: IntType) -> Expr {
    // Solvers know far more of remainders than of bits.
    let modulus =
        b.as_int().filter(|mask| *mask >= 0 && (mask + 1) & mask == 0).map(|mask| Expr::int(mask + 1));
    let op = match op {
        BinaryOp::BitAnd if let (true, Some(modulus)) = (terms::is_unsigned(a, range), modulus) => {
            return terms::arithmetic(Op::Rem, a, &modulus);
        }
        // Rounding down to a power of two takes off what the mask keeps.
        BinaryOp::BitAnd if let Some(mask) = complemented_mask(b, range) => {
            return terms::sub(a, &terms::arithmetic(Op::BitAnd, a, mask));
        }
        BinaryOp::BitOr if let Some(packed) = terms::packed(a, b).or_else(|| terms::packed(b, a)) => {
            return packed;
        }
        BinaryOp::Add => Op::Add,
        BinaryOp::Sub => Op::Sub,
        BinaryOp::Mul => Op::Mul,
        BinaryOp::Div => Op::Div,
        BinaryOp::Rem => Op::Rem,
        BinaryOp::BitAnd => Op::BitAnd,
        BinaryOp::BitOr => Op::BitOr,
        BinaryOp::BitXor => Op::BitXor,
        _ => unreachable!("{op:?} is a shift or a comparison"),
    };
    terms::arithmetic(op, a, b)
}

/// `n - 1`, if `expr` is `!(n - 1)` at an unsigned type.
fn complemented_mask(expr: &Expr, range: IntType) -> Option<&Expr> {
    let (Some((0, max)), Op::Sub, [all, mask]) = (range.bounds(), &expr.op, &expr.args[..]) else {
        return None;
    };
    (all.as_int() == Some(max) && mask.op == Op::Sub && mask.args[1].as_int() == Some(1)).then_some(mask)
}
