//! Operators and casts, with the checks that a debug build makes.

use super::prelude::*;
use vislin_model::{IntType, Root, Shape};

/// An addend this large is a negative number in disguise, or else is bound to overflow.
const HUGE: i128 = 1 << 62;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Shl,
    Shr,
}

/// The operator, and whether it also assigns.
fn arithmetic_of(op: syn::BinOp) -> Option<(Arithmetic, bool)> {
    macro_rules! table {
        ($($ours:ident $plain:ident $assigning:ident,)*) => {
            match op {
                $(syn::BinOp::$plain(_) => Some((Arithmetic::$ours, false)),
                syn::BinOp::$assigning(_) => Some((Arithmetic::$ours, true)),)*
                _ => None,
            }
        };
    }
    table!(
        Add Add AddAssign, Sub Sub SubAssign, Mul Mul MulAssign, Div Div DivAssign, Rem Rem RemAssign,
        And BitAnd BitAndAssign, Or BitOr BitOrAssign, Xor BitXor BitXorAssign, Shl Shl ShlAssign, Shr Shr ShrAssign,
    )
}

pub(super) fn assigns(op: syn::BinOp) -> bool {
    matches!(arithmetic_of(op), Some((_, true)))
}

impl Lowerer<'_> {
    /// Unbounded for as long as the type is not known.
    pub fn int_range(&self, ty: &Ty) -> IntType {
        match self.types.head(ty) {
            Head::Int(int) => int.range,
            _ => IntType::Unbounded,
        }
    }

    /// The type of an integer that a clause has computed. It can be compared with any other.
    #[track_caller]
    pub fn clause_integer(&mut self) -> Ty {
        let site = self.site();
        self.types.integer(site, Int::UNBOUNDED)
    }

    /// `value` without its references. It must be an integer.
    pub fn integer(&mut self, value: &Value) -> Lowering<Value> {
        let value = self.peeled(value)?;
        let ty = self.known(&value.ty)?;
        if self.types.is_integer(&ty) {
            return Ok(value);
        }
        let message = format!("expected an integer, found `{}`", self.types.show(&ty));
        self.refuse(message, "arithmetic is for integers")
    }

    /// Two integers of one type, and the type of what is computed from them.
    pub fn integers(&mut self, left: &Value, right: &Value) -> Lowering<(Expr, Expr, Ty)> {
        let (left, right) = (self.peeled(left)?, self.peeled(right)?);
        if !self.frame.in_clause {
            self.unify(&right.ty, &left.ty)?;
        }
        let (left, right) = (self.integer(&left)?, self.integer(&right)?);
        Ok((left.expr, right.expr, if self.frame.in_clause { self.clause_integer() } else { left.ty }))
    }

    pub(super) fn unary(&mut self, unary: &syn::ExprUnary) -> Lowering<Value> {
        let is_minus = matches!(unary.op, syn::UnOp::Neg(_));
        if let (true, syn::Expr::Lit(syn::ExprLit { lit: number @ syn::Lit::Int(_), .. })) =
            (is_minus, &*unary.expr)
        {
            return self.literal(number, true);
        }
        let operand = self.expr(&unary.expr)?;
        if is_minus { self.negate(&operand) } else { self.not(&operand) }
    }

    pub fn negate(&mut self, operand: &Value) -> Lowering<Value> {
        let (value, _, ty) = self.integers(operand, operand)?;
        let negated = terms::sub(&Expr::int(0), &value);
        self.assert(terms::fits(&negated, self.int_range(&ty)), Panic::Overflow);
        Ok(Value::new(negated, ty))
    }

    pub fn not(&mut self, operand: &Value) -> Lowering<Value> {
        let operand = self.peeled(operand)?;
        if self.types.head(&operand.ty) == Head::Bool {
            return Ok(Value::bool(operand.expr.negated()));
        }
        let Value { expr, ty } = self.integer(&operand)?;
        let flipped = match self.int_range(&ty).bounds() {
            Some((min, max)) => terms::sub(&Expr::int(min + max), &expr),
            None => self.undetermined_width()?,
        };
        Ok(Value::new(flipped, ty))
    }

    /// Stands for the result of an operation that needs its type's width, while that is not known.
    pub fn undetermined_width(&mut self) -> Lowering<Expr> {
        if self.frame.in_clause {
            let help = "the integers of a clause are unbounded: give this one a type with `as`";
            return self.refuse("this operation needs an integer of a fixed width", help);
        }
        Ok(self.undetermined(&Int::UNBOUNDED.into()).expr)
    }

    pub(super) fn binary(&mut self, binary: &syn::ExprBinary) -> Lowering<Value> {
        use syn::BinOp as B;
        if let B::And(_) | B::Or(_) = binary.op {
            return self.short_circuit(binary);
        }
        if let Some((op, true)) = arithmetic_of(binary.op) {
            let right = self.expr(&binary.right)?;
            // Rust evaluates the right side first only if both are primitives.
            if self.types.head(&right.ty).is_reference()
                && !is_inert(&binary.left)
                && !is_inert(&binary.right)
            {
                return self.unsupported(
                    "a computed reference on the right of this assignment",
                    "put a `*` before it",
                );
            }
            let place = self.place(&binary.left)?;
            let left = self.read(&place)?;
            let result = self.arithmetic(op, &left, &right)?;
            return self.write(&place, result).map(|()| Value::unit());
        }
        let (left, right) = (self.operand(&binary.left)?, self.operand(&binary.right)?);
        if let Some((op, _)) = arithmetic_of(binary.op) {
            return self.arithmetic(op, &left, &right);
        }
        Ok(Value::bool(match binary.op {
            B::Lt(_) | B::Le(_) => self.precedes(&left, &right, matches!(binary.op, B::Le(_)))?,
            B::Gt(_) | B::Ge(_) => self.precedes(&right, &left, matches!(binary.op, B::Ge(_)))?,
            B::Eq(_) => self.equal(&left, &right)?,
            B::Ne(_) => self.equal(&left, &right)?.negated(),
            _ => return self.unsupported("this operator", "see docs/subset.md for the supported forms"),
        }))
    }

    /// An operand, which is read if it is a primitive and otherwise borrowed, as in Rust.
    pub fn operand(&mut self, expr: &syn::Expr) -> Lowering<Value> {
        let place = self.place(expr)?;
        let place = self.peel(place)?;
        let is_small = matches!(self.types.layout(&place.ty), Type::Bool | Type::Int(_) | Type::Ptr);
        if self.frame.in_clause || is_small || self.types.is_unknown(&place.ty) {
            return self.at(self.expr_span(expr), |this| this.read(&place));
        }
        self.borrow(&place, false)
    }

    pub fn equal(&mut self, left: &Value, right: &Value) -> Lowering<Expr> {
        if let Some(equal) = self.equal_windows(left, right)? {
            return Ok(equal);
        }
        let mut sides = [left.clone(), right.clone()];
        for side in &mut sides {
            let place = self.peel(side.clone().into())?;
            *side = self.without_window(Value::new(place.expr, place.ty))?;
        }
        // A clause reads a `MaybeUninit` as its contents, and so says that it has some.
        let is_uninit = sides.each_ref().map(|side| self.types.head(&side.ty) == Head::MaybeUninit);
        if self.frame.in_clause && is_uninit[0] != is_uninit[1] {
            let (wrapper, plain) = (usize::from(is_uninit[1]), usize::from(is_uninit[0]));
            let ty = self.types.resolve(&sides[wrapper].ty);
            let contents = self.conform(&sides[plain], &ty.arg(0))?;
            sides[plain] = Value::new(self.some(contents)?.expr, ty);
        }
        let [left, right] = sides;
        let are_numbers =
            self.frame.in_clause && self.types.is_integer(&left.ty) && self.types.is_integer(&right.ty);
        if !are_numbers && !self.types.alike(&left.ty, &right.ty) {
            return Err(self.mismatch(&right.ty, &left.ty));
        }
        if self.types.holds_static(&left.ty) || self.types.holds_guard(&left.ty) {
            return self
                .unsupported("`==` on closures, iterators or guards", "compare iterators with `.eq(..)`");
        }
        self.require_derived(&left.ty, "PartialEq")?;
        self.require_derived(&right.ty, "PartialEq")?;
        Ok(left.expr.equals(right.expr))
    }

    pub fn arithmetic(&mut self, op: Arithmetic, left: &Value, right: &Value) -> Lowering<Value> {
        let left = &self.peeled(left)?;
        if self.types.head(&left.ty) == Head::Bool {
            let (left, right) = (left.expr.clone(), self.conform(right, &Ty::bool())?.expr);
            return Ok(Value::bool(match op {
                Arithmetic::And => left.and(right),
                Arithmetic::Or => left.or(right),
                Arithmetic::Xor => left.equals(right).negated(),
                _ => return self.refuse("cannot do arithmetic on `bool`", "cast it with `as`"),
            }));
        }
        if let Arithmetic::Shl | Arithmetic::Shr = op {
            let (value, _, ty) = self.integers(left, left)?;
            let amount = self.integer(right)?.expr;
            return Ok(Value::new(self.shift(op, &value, &amount, &ty)?, ty));
        }
        let (a, b, ty) = self.integers(left, right)?;
        let range = if self.frame.in_clause { IntType::Unbounded } else { self.int_range(&ty) };
        let result = exact(op, &a, &b, range);
        match op {
            Arithmetic::Add | Arithmetic::Sub if self.assumes_no_overflow(op, &a, &b, range) => {
                self.assume_no_overflow(&result, range);
            }
            Arithmetic::Sub if matches!(range, IntType::Unsigned(_)) => {
                self.assert(terms::at_most(&b, &a), Panic::Underflow);
            }
            Arithmetic::Add | Arithmetic::Sub | Arithmetic::Mul => {
                self.assert(terms::fits(&result, range), Panic::Overflow);
            }
            Arithmetic::Div | Arithmetic::Rem => {
                self.assert(terms::equal(&b, &Expr::int(0)).negated(), Panic::DivisionByZero);
                if let (IntType::Signed(_), Some((min, _))) = (range, range.bounds()) {
                    let overflows = terms::equal(&a, &Expr::int(min)).and(terms::equal(&b, &Expr::int(-1)));
                    self.assert(overflows.negated(), Panic::Overflow);
                }
            }
            Arithmetic::And | Arithmetic::Or | Arithmetic::Xor | Arithmetic::Shl | Arithmetic::Shr => {}
        }
        Ok(Value::new(result, ty))
    }

    /// Whether `a op b` is one of the 64-bit additions that are taken not to overflow.
    pub fn assumes_no_overflow(&self, op: Arithmetic, a: &Expr, b: &Expr, range: IntType) -> bool {
        let is_addition =
            range == IntType::Signed(64) || (range == IntType::Unsigned(64) && op == Arithmetic::Add);
        is_addition && !self.looks_negative(a) && !self.looks_negative(b)
    }

    pub fn assume_no_overflow(&mut self, sum: &Expr, range: IntType) {
        let fits = match (range, range.bounds()) {
            (IntType::Unsigned(_), Some((_, max))) => terms::at_most(sum, &Expr::int(max)),
            _ => terms::fits(sum, range),
        };
        if fits.simplified().as_bool() != Some(true) {
            self.emit(StmtKind::NoOverflow(fits));
        }
    }

    /// Whether `expr` is evidently meant to wrap around when it is added.
    pub fn looks_negative(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Int(value) => value.unsigned_abs() >= HUGE.unsigned_abs(),
            Op::Wrap => expr.ty == Type::USIZE,
            Op::Hash(_) => true,
            Op::If => expr.args[1..].iter().any(|arg| self.looks_negative(arg)),
            Op::Add | Op::Sub | Op::Mul | Op::BitOr | Op::BitXor | Op::Record | Op::Variant(_) | Op::Push => {
                expr.args.iter().any(|arg| self.looks_negative(arg))
            }
            _ => {
                matches!(Shape::of(expr), Some(Shape { root: Root::Local(local), .. }) if self.wrapped.contains(&local))
            }
        }
    }

    pub fn shift(&mut self, op: Arithmetic, value: &Expr, amount: &Expr, ty: &Ty) -> Lowering<Expr> {
        let range = if self.frame.in_clause { IntType::Unbounded } else { self.int_range(ty) };
        let factor = Expr::new(Op::Pow2, [amount.clone()], Type::INT).simplified();
        if let IntType::Unsigned(bits) | IntType::Signed(bits) = range {
            let in_range =
                terms::at_most(&Expr::int(0), amount).and(terms::less(amount, &Expr::int(bits.into())));
            self.assert(in_range, Panic::Overflow);
        }
        Ok(match (op, range) {
            (_, IntType::Unbounded) if !self.frame.in_clause => self.undetermined_width()?,
            (Arithmetic::Shl, IntType::Unbounded) => terms::arithmetic(Op::Mul, value, &factor),
            (Arithmetic::Shl, _) => terms::wrap(terms::arithmetic(Op::Mul, value, &factor), range),
            _ => terms::shift_right(value, &factor, range),
        })
    }

    pub(super) fn cast(&mut self, cast: &syn::ExprCast) -> Lowering<Value> {
        let (value, ty) = (self.expr(&cast.expr)?, self.resolve_type(&cast.ty)?);
        if self.types.is_unknown(&ty) {
            return Ok(self.undetermined(&ty));
        }
        if !self.types.is_integer(&ty) {
            return self.coerce(value, &ty);
        }
        if is_literal(&cast.expr) && self.types.is_integer(&value.ty) {
            // As in rustc, `1 as u8` makes the literal a `u8`, unless it has a suffix.
            let _ = self.types.unify(&value.ty, &ty);
        }
        let value = self.peeled(&value)?;
        let from = self.known(&value.ty)?;
        let to = self.int_range(&ty);
        let number = match from.head {
            Head::Bool => return Ok(Value::new(terms::choose(value.expr, &Expr::int(1), &Expr::int(0)), ty)),
            Head::Adt(item) if self.types.is_enum(&from) => self.discriminant(item, &value, to)?,
            _ if to == IntType::Unbounded => self.undetermined_width()?,
            _ if widens(self.int_range(&from), to) => value.expr,
            _ => terms::wrap(self.integer(&value)?.expr, to),
        };
        Ok(Value::new(number, ty))
    }
}

pub fn widens(from: IntType, to: IntType) -> bool {
    matches!((from.bounds(), to.bounds()), (Some(from), Some(to)) if to.0 <= from.0 && from.1 <= to.1)
}

/// Whether evaluating `expr` can do nothing but name a place.
fn is_inert(expr: &syn::Expr) -> bool {
    match expr {
        syn::Expr::Field(syn::ExprField { base: inner, .. })
        | syn::Expr::Reference(syn::ExprReference { expr: inner, .. })
        | syn::Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr: inner, .. }) => is_inert(inner),
        other => matches!(other, syn::Expr::Path(_) | syn::Expr::Lit(_)),
    }
}

fn is_literal(expr: &syn::Expr) -> bool {
    match expr {
        syn::Expr::Paren(syn::ExprParen { expr, .. }) | syn::Expr::Unary(syn::ExprUnary { expr, .. }) => {
            is_literal(expr)
        }
        other => matches!(other, syn::Expr::Lit(_)),
    }
}

/// The result before any check or wrap, for any operator but a shift.
pub fn exact(op: Arithmetic, a: &Expr, b: &Expr, range: IntType) -> Expr {
    // Solvers know far more of remainders than of bits.
    let modulus =
        b.as_int().filter(|mask| *mask >= 0 && (mask + 1) & mask == 0).map(|mask| Expr::int(mask + 1));
    let op = match op {
        Arithmetic::And if let (true, Some(modulus)) = (terms::is_unsigned(a, range), modulus) => {
            return terms::arithmetic(Op::Rem, a, &modulus);
        }
        Arithmetic::Or if let Some(packed) = terms::packed(a, b).or_else(|| terms::packed(b, a)) => {
            return packed;
        }
        Arithmetic::Add => Op::Add,
        Arithmetic::Sub => Op::Sub,
        Arithmetic::Mul | Arithmetic::Shl => Op::Mul,
        Arithmetic::Div | Arithmetic::Shr => Op::Div,
        Arithmetic::Rem => Op::Rem,
        Arithmetic::And => Op::BitAnd,
        Arithmetic::Or => Op::BitOr,
        Arithmetic::Xor => Op::BitXor,
    };
    terms::arithmetic(op, a, b)
}
