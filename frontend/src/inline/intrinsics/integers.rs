//! Integers, and the operator traits of those and of `bool`.

use super::Call;
use crate::inline::arithmetic::{exact, power_of_two, range_of};
use crate::inline::value::Value;
use crate::inline::{Flow, Inliner, Role};
use crate::mir::{BinaryOp, UnaryOp};
use vislin_model::{Assumption, Expr, Op, Panic, StmtKind, Type, terms};

impl Inliner<'_, '_> {
    pub(super) fn integer_primitive(&mut self, call: &Call) -> Flow<Option<Value>> {
        let ty = || &call.generics[0].ty;
        let result = match (call.name, &call.args[..]) {
            ("exact", [value]) => self.data(value)?,
            ("wrap", [value]) => self
                .ends_of(ty())
                .and_then(|_| self.data(value))
                .map(|value| terms::wrap(value, range_of(ty())))?,
            ("fits", [value]) => terms::fits(&self.data(value)?, range_of(ty())),
            ("lowest", []) => Expr::int(self.ends_of(ty())?.0),
            ("highest", []) => Expr::int(self.ends_of(ty())?.1),
            ("width", []) => {
                self.ends_of(ty()).map(|(min, max)| Expr::int((max - min + 1).ilog2().into()))?
            }
            ("power_of_two", [exponent]) => power_of_two(&self.data(exponent)?),
            ("ones_in", [bits]) => Expr::new(Op::CountOnes, [self.data(bits)?], Type::INT).simplified(),
            ("is_power", [value]) => Expr::predicate(Op::IsPowerOfTwo, [self.data(value)?]).simplified(),
            ("is_constant", [value]) => Expr::bool(self.data(value)?.as_int().is_some()),
            ("distance", [lo, hi]) => terms::distance(&self.data(lo)?, &self.data(hi)?),
            ("atomic_sum", [old, operand, adds]) => {
                let op = if self.flag(adds)? { BinaryOp::Add } else { BinaryOp::Sub };
                let (a, b, range) = (self.data(old)?, self.data(operand)?, range_of(ty()));
                let sum = exact(op, &a, &b, range);
                // Adding half of the range flips the top bit, and is meant to wrap.
                let flips = b.as_int().is_some_and(|operand| operand.unsigned_abs() >= 1 << 63);
                match !flips && self.assumes_no_overflow(op, &a, &b, range) {
                    true => {
                        let sum = self.in_new_local(None, Type::Int(range), sum);
                        self.model_place(&sum)
                            .and_then(|place| self.emit(StmtKind::NoWrap(place)))
                            .map(|()| sum)?
                    }
                    false => terms::wrap(sum, range),
                }
            }
            ("is_taken_not_to_wrap", [a, b]) => {
                let (a, b) = (self.data(a)?, self.data(b)?);
                let is_taken = self.program.subject.is_some_and(|subject| subject.assume_no_wrap)
                    && matches!(self.role, Role::Method(_))
                    && self.mode.first_own().is_none()
                    && self.assumes_no_overflow(BinaryOp::Add, &a, &b, range_of(ty()));
                self.tally.assumptions.extend(is_taken.then_some(Assumption::NoWrapping));
                Expr::bool(is_taken)
            }
            ("check_counter", [fits, is_assumed]) => {
                let fits = self.data(fits)?;
                match self.flag(is_assumed)? {
                    true if fits.as_bool() != Some(true) => self.emit(StmtKind::NoOverflow(fits))?,
                    _ => self.assert(fits, Panic::Overflow)?,
                }
                Expr::unit()
            }
            _ => return self.operator(call),
        };
        Ok(Some(self.computed(result)))
    }

    /// Either side may be a reference.
    fn operator(&mut self, call: &Call) -> Flow<Option<Value>> {
        let ty = || &call.generics[0].inner().ty;
        let (name, assigns) =
            call.name.strip_suffix("_assign").map_or((call.name, false), |name| (name, true));
        let op = BinaryOp::ARITHMETIC.into_iter().find(|op| op.method() == name);
        let result = match (name, op, &call.args[..]) {
            ("neg" | "not", _, [operand]) => {
                let (op, operand) =
                    (if name == "neg" { UnaryOp::Neg } else { UnaryOp::Not }, self.data(operand)?);
                self.unary(op, &operand, ty(), false)?
            }
            (_, Some(op), [left, right]) => {
                let (a, b) = (self.data(left)?, self.data(right)?);
                self.binary(op, &a, &b, ty(), false)?
            }
            _ => return Ok(None),
        };
        if !assigns {
            return Ok(Some(Value::Data(result)));
        }
        let place = self.target(&call.args[0])?;
        self.write(&place, Value::Data(result)).map(|()| Some(Value::unit()))
    }
}
