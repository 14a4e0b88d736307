//! What an object uses its operators for. Each known use has lemmas of its own, which only slow the others down.

use vislin_model::{Expr, Function, Object, Op, StmtKind};

#[derive(Clone, Copy, Default)]
pub struct Idioms {
    /// It shifts by a variable, or counts ones.
    pub bits: bool,
    /// It asks for a power of two, or has an `&` that may keep an index within one.
    pub masks: bool,
}

impl Idioms {
    pub fn of(object: &Object) -> Self {
        let mut idioms = Self::default();
        object.invariants.iter().for_each(|clause| idioms.note(&clause.expr, None));
        for function in object.code().chain(object.specs()) {
            let in_stmts = function.stmts().flat_map(|stmt| stmt.kind.reads());
            let in_jumps = function.blocks.iter().filter_map(|block| block.jump.reads());
            let requires = function.requires.iter().map(|clause| &clause.expr);
            in_stmts.chain(in_jumps).chain(requires).for_each(|expr| idioms.note(expr, Some(function)));
        }
        idioms
    }

    fn note(&mut self, expr: &Expr, function: Option<&Function>) {
        expr.visit(&mut |part| match part.op {
            Op::Pow2 | Op::CountOnes => self.bits = true,
            Op::IsPowerOfTwo => self.masks = true,
            Op::BitAnd => {
                self.masks |=
                    !part.args.iter().any(|side| side.as_int().is_some() || is_bit(side, function, DEPTH));
            }
            _ => {}
        });
    }
}

/// Arithmetic that no lemma covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unknown {
    Product,
    Quotient,
    Bitwise,
}

impl Unknown {
    /// The first in `expr`, which stands in `function` unless it is a clause of `object`.
    pub fn within(expr: &Expr, function: Option<&Function>, object: &Object) -> Option<Self> {
        let is_variable = |side: &Expr| side.as_int().is_none();
        let is_word = |side: &Expr| is_variable(side) && !is_bit(side, function, DEPTH);
        let has_power = || object.invariants.iter().any(|clause| clause.expr.mentions(&Op::IsPowerOfTwo));
        match (&expr.op, &expr.args[..]) {
            // That tests one bit.
            (Op::Rem, [shifted, two])
                if two.as_int() == Some(2) && shifted.op == Op::Div && !is_word(&shifted.args[1]) =>
            {
                None
            }
            (Op::Mul, sides) if sides.iter().all(is_variable) => Some(Self::Product),
            (Op::Div, [_, divisor]) if is_variable(divisor) => Some(Self::Quotient),
            (Op::BitAnd, sides) if sides.iter().all(is_word) && !has_power() => Some(Self::Bitwise),
            (Op::BitOr | Op::BitXor, sides) if sides.iter().all(is_word) => Some(Self::Bitwise),
            (_, parts) => parts.iter().find_map(|part| Self::within(part, function, object)),
        }
    }
}

/// How many operators and locals are looked through.
const DEPTH: usize = 6;

/// Whether it is evidently `1 << k`, or all bits but that.
fn is_bit(expr: &Expr, function: Option<&Function>, depth: usize) -> bool {
    let is_bit = |inner: &Expr| depth > 0 && is_bit(inner, function, depth - 1);
    match expr.op {
        Op::Pow2 => true,
        Op::Wrap => is_bit(&expr.args[0]),
        Op::Sub => complemented(expr).is_some_and(is_bit),
        Op::Local(local) => function.into_iter().flat_map(Function::stmts).any(|stmt| {
            matches!(&stmt.kind, StmtKind::Assign { value, .. } if stmt.kind.overwrites() == Some(local) && is_bit(value))
        }),
        _ => false,
    }
}

/// `x`, if `expr` is what `!x` is at some type.
pub fn complemented(expr: &Expr) -> Option<&Expr> {
    let is_all_ones = |all: i128| all == -1 || [8, 16, 32, 64].iter().any(|width| all == (1 << width) - 1);
    (expr.op == Op::Sub && expr.args[0].as_int().is_some_and(is_all_ones)).then(|| &expr.args[1])
}
