//! The methods of integers, `bool` and `cmp::Ordering`.

use crate::eval::prelude::*;
use crate::eval::{Arithmetic, exact};
use vislin_model::IntType;

/// The operator of `wrapping_add` and its kin, and what comes before it in the name.
fn bounded_operator(name: &str) -> Option<(&str, Arithmetic)> {
    let (style, operator) = name.split_once('_')?;
    let operator = match operator {
        "add" | "add_signed" => Arithmetic::Add,
        "sub" | "sub_signed" => Arithmetic::Sub,
        "mul" => Arithmetic::Mul,
        _ => return None,
    };
    matches!(style, "wrapping" | "checked" | "saturating" | "overflowing").then_some((style, operator))
}

impl Lowerer<'_> {
    pub(super) fn integer_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let this = self.read(receiver)?;
        let (a, zero) = (&this.expr, &Expr::int(0));
        let magnitude = |value: &Expr| terms::max(value, &terms::sub(zero, value));
        match call.parts() {
            (name @ ("min" | "max"), [other]) => {
                let (a, b, ty) = self.integers(&this, other)?;
                // On two references it gives a reference.
                let ty = if self.frame.in_clause { ty } else { other.ty.clone() };
                Ok(Value::new(if name == "min" { terms::min(&a, &b) } else { terms::max(&a, &b) }, ty))
            }
            ("clamp", [lo, hi]) => {
                let ((_, lo, ty), (_, hi, _)) = (self.integers(&this, lo)?, self.integers(&this, hi)?);
                self.assert(terms::at_most(&lo, &hi), Panic::Assertion);
                Ok(Value::new(terms::min(&terms::max(a, &lo), &hi), ty))
            }
            ("abs", []) => {
                let (_, _, ty) = self.integers(&this, &this)?;
                self.assert(terms::fits(&magnitude(a), self.int_range(&ty)), Panic::Overflow);
                Ok(Value::new(magnitude(a), ty))
            }
            ("unsigned_abs", []) => Ok(Value::new(magnitude(a), self.with_sign(&this.ty, false))),
            ("abs_diff", [other]) => {
                let (a, b, ty) = self.integers(&this, other)?;
                Ok(Value::new(magnitude(&terms::sub(&a, &b)), self.with_sign(&ty, false)))
            }
            ("signum", []) => {
                Ok(Value::new(terms::max(&Expr::int(-1), &terms::min(a, &Expr::int(1))), this.ty))
            }
            (name @ ("checked_div" | "checked_rem"), [other]) => {
                let b = self.expect(other, this.ty.clone())?;
                let quotient = terms::arithmetic(Op::Div, a, &b);
                let is_defined =
                    terms::equal(&b, zero).negated().and(terms::fits(&quotient, self.int_range(&this.ty)));
                let result = if name == "checked_div" { quotient } else { terms::arithmetic(Op::Rem, a, &b) };
                self.some_if(is_defined, Value::new(result, this.ty))
            }
            (name @ ("ilog2" | "checked_ilog2"), []) => {
                let exponent = (0..63).rfold(Expr::int(63), |larger, exponent| {
                    terms::choose(terms::less(a, &Expr::int(2 << exponent)), &Expr::int(exponent), &larger)
                });
                let exponent = Value::new(self.snapshot(exponent), Int::U32);
                if name != "ilog2" {
                    return self.some_if(terms::less(zero, a), exponent);
                }
                self.assert(terms::less(zero, a), Panic::Assertion);
                Ok(exponent)
            }
            ("is_negative", []) => Ok(Value::bool(terms::less(a, zero))),
            ("is_positive", []) => Ok(Value::bool(terms::less(zero, a))),
            ("is_power_of_two", []) => {
                let powers = (0..64).map(|exponent| terms::equal(a, &Expr::int(1 << exponent)));
                Ok(Value::bool(Expr::disjunction(powers)))
            }
            ("is_multiple_of", [other]) => {
                let (a, b, _) = self.integers(&this, other)?;
                let remainder =
                    terms::choose(terms::equal(&b, zero), &a, &terms::arithmetic(Op::Rem, &a, &b));
                Ok(Value::bool(terms::equal(&remainder, zero)))
            }
            ("rem_euclid", [other]) => {
                let Value { expr: remainder, ty } = self.arithmetic(Arithmetic::Rem, &this, other)?;
                let raised = terms::add(&remainder, &magnitude(&self.integer(other)?.expr));
                Ok(Value::new(terms::choose(terms::less(&remainder, zero), &raised, &remainder), ty))
            }
            ("pow", [exponent]) if a.as_int() == Some(2) => {
                let exponent = self.expect(exponent, Int::U32)?;
                let power = Expr::new(Op::Pow2, [exponent.clone()], Type::INT);
                let fits =
                    terms::less(&exponent, &Expr::int(64)).and(terms::fits(&power, self.int_range(&this.ty)));
                self.assert(fits, Panic::Overflow);
                Ok(Value::new(power, this.ty))
            }
            (name @ ("cast_signed" | "cast_unsigned"), []) => {
                let ty = self.with_sign(&this.ty, name == "cast_signed");
                self.bounded_result("wrapping", a.clone(), ty)
            }
            ("div_ceil", [other]) => {
                let Value { expr: quotient, ty } = self.arithmetic(Arithmetic::Div, &this, other)?;
                let is_exact = terms::equal(&terms::arithmetic(Op::Rem, a, &self.integer(other)?.expr), zero);
                Ok(Value::new(terms::choose(is_exact, &quotient, &terms::plus(&quotient, 1)), ty))
            }
            ("next_power_of_two", []) => {
                let power = (0..64).rfold(Expr::int(1 << 64), |larger, exponent| {
                    let power = Expr::int(1 << exponent);
                    terms::choose(terms::at_most(a, &power), &power, &larger)
                });
                let power = self.snapshot(power);
                self.assert(terms::fits(&power, self.int_range(&this.ty)), Panic::Overflow);
                Ok(Value::new(power, this.ty))
            }
            ("trailing_zeros" | "leading_zeros" | "count_ones", []) => self.count_bits(&this, &call.name),
            ("trailing_ones", []) => self.not(&this).and_then(|it| self.count_bits(&it, "trailing_zeros")),
            ("leading_ones", []) => self.not(&this).and_then(|it| self.count_bits(&it, "leading_zeros")),
            ("count_zeros", []) => self.not(&this).and_then(|it| self.count_bits(&it, "count_ones")),
            ("checked_neg", []) => self.bounded_result("checked", terms::sub(zero, a), this.ty),
            ("rotate_left" | "rotate_right" | "wrapping_shl" | "wrapping_shr", [amount]) => {
                self.move_bits(&this, amount, &call.name)
            }
            ("wrapping_neg", []) => self.bounded_result("wrapping", terms::sub(zero, a), this.ty),
            (name, [other]) if let Some((style, op)) = bounded_operator(name) => {
                let other_ty =
                    if name.ends_with("_signed") { self.with_sign(&this.ty, true) } else { this.ty.clone() };
                let other = self.expect(other, other_ty)?;
                self.bounded_result(style, exact(op, a, &other, IntType::Unbounded), this.ty)
            }
            _ => self.no_method(receiver, call),
        }
    }

    /// The width of `value`, and its bits read as an unsigned number. None until its type is known.
    fn bits_of(&mut self, value: &Value) -> Lowering<Option<(u32, Expr)>> {
        Ok(match self.int_range(&value.ty) {
            IntType::Unsigned(width) => Some((width, value.expr.clone())),
            IntType::Signed(width) => {
                Some((width, terms::wrap(value.expr.clone(), IntType::Unsigned(width))))
            }
            IntType::Unbounded => self.undetermined_width().map(|_| None)?,
        })
    }

    fn count_bits(&mut self, value: &Value, name: &str) -> Lowering<Value> {
        let Some((width, bits)) = self.bits_of(value)? else {
            return Ok(self.undetermined(&Int::U32.into()));
        };
        let (zero, one) = (Expr::int(0), Expr::int(1));
        let power = |exponent: u32| Expr::int(1 << exponent);
        let low = |count: u32| terms::arithmetic(Op::Rem, &bits, &power(count));
        let counts = (0..width).map(|bit| match name {
            "trailing_zeros" => terms::equal(&low(bit + 1), &zero),
            "leading_zeros" => terms::less(&bits, &power(bit)),
            _ => terms::at_most(&power(bit), &low(bit + 1)),
        });
        let terms = counts.map(|counts| terms::choose(counts, &one, &zero));
        Ok(Value::new(terms.fold(Expr::int(0), |sum, term| Expr::arithmetic(Op::Add, sum, term)), Int::U32))
    }

    /// The shifts whose amount is taken modulo the width.
    fn move_bits(&mut self, value: &Value, amount: &Value, name: &str) -> Lowering<Value> {
        let amount = self.expect(amount, Int::U32)?;
        let Some((width, bits)) = self.bits_of(value)? else { return Ok(self.undetermined(&value.ty)) };
        let (range, width) = (self.int_range(&value.ty), Expr::int(width.into()));
        let amount = terms::arithmetic(Op::Rem, &amount, &width);
        let power = |exponent: &Expr| Expr::new(Op::Pow2, [exponent.clone()], Type::INT).simplified();
        let moved = match name {
            "wrapping_shl" => terms::arithmetic(Op::Mul, &bits, &power(&amount)),
            "wrapping_shr" => terms::shift_right(&value.expr, &power(&amount), range),
            _ => {
                let left = match name {
                    "rotate_left" => amount,
                    _ => terms::arithmetic(Op::Rem, &terms::sub(&width, &amount), &width),
                };
                // In two steps, since the whole distance may be the width itself.
                let halved = terms::arithmetic(Op::Div, &bits, &Expr::int(2));
                let carried =
                    terms::arithmetic(Op::Div, &halved, &power(&terms::sub(&terms::plus(&width, -1), &left)));
                terms::add(&terms::arithmetic(Op::Mul, &bits, &power(&left)), &carried)
            }
        };
        Ok(Value::new(terms::wrap(moved, range), value.ty.clone()))
    }

    /// The type of the same width as `ty`, with or without a sign.
    fn with_sign(&mut self, ty: &Ty, is_signed: bool) -> Ty {
        match self.types.head(ty) {
            Head::Int(int) => Int::named(&format!("{}{}", if is_signed { 'i' } else { 'u' }, &int.name[1..]))
                .unwrap_or(int)
                .into(),
            _ if self.frame.in_clause => ty.clone(),
            _ => self.fresh(),
        }
    }

    /// What `wrapping_*` and its kin make of the exact result `value`.
    fn bounded_result(&mut self, style: &str, value: Expr, ty: Ty) -> Lowering<Value> {
        let range = self.int_range(&ty);
        let (value, (min, max)) = match range.bounds() {
            Some(bounds) => (value, bounds),
            None => (self.undetermined_width()?, (0, 0)),
        };
        let (fits, wrapped) =
            (terms::fits(&value, range), Value::new(terms::wrap(value.clone(), range), ty.clone()));
        match style {
            "checked" => self.some_if(fits, Value::new(value, ty)),
            "saturating" => {
                let capped = terms::choose(terms::less(&Expr::int(max), &value), &Expr::int(max), &value);
                Ok(Value::new(
                    terms::choose(terms::less(&value, &Expr::int(min)), &Expr::int(min), &capped),
                    ty,
                ))
            }
            "overflowing" => self.tuple(vec![wrapped, Value::bool(fits.negated())]),
            _ => Ok(wrapped),
        }
    }

    pub(super) fn bool_method(&mut self, receiver: &Place, call: &Call) -> Lowering<Value> {
        let this = self.read(receiver)?.expr;
        let is = |variant| this.clone().is_variant(variant);
        match (self.types.head(&receiver.ty), call.parts()) {
            (Head::Bool, ("then_some", [value])) if !self.types.holds_guard(&value.ty) => {
                self.some_if(this, value.clone())
            }
            (Head::Bool, ("then", [make])) => {
                let some = |this: &mut Self| this.apply(make, Vec::new()).and_then(|value| this.some(value));
                let inner = self.fresh();
                self.either(this, some, |this| this.none(inner))
            }
            (Head::Comparison, ("is_lt", [])) => Ok(Value::bool(is(0))),
            (Head::Comparison, ("is_eq", [])) => Ok(Value::bool(is(1))),
            (Head::Comparison, ("is_gt", [])) => Ok(Value::bool(is(2))),
            (Head::Comparison, ("is_ge", [])) => Ok(Value::bool(is(0).negated())),
            (Head::Comparison, ("is_ne", [])) => Ok(Value::bool(is(1).negated())),
            (Head::Comparison, ("is_le", [])) => Ok(Value::bool(is(2).negated())),
            _ => self.no_method(receiver, call),
        }
    }
}
