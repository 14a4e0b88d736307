//! Rust's integer operators, over Boogie's unbounded integers.

use crate::bpl::Term;
use vislin_model::IntType;

/// One side of an operator.
pub struct Operand {
    pub term: Term,
    /// Whether it is known not to be negative.
    pub is_natural: bool,
}

impl Operand {
    fn magnitude(&self) -> Term {
        self.signed(self.term.clone())
    }

    /// `value`, negated if this operand is negative.
    fn signed(&self, value: Term) -> Term {
        if self.is_natural {
            return value;
        }
        Term::ite(Term::Int(0).at_most(self.term.clone()), value.clone(), Term::Int(0).infix("-", value))
    }
}

pub fn quotient(a: &Operand, b: &Operand) -> Term {
    a.signed(b.signed(divide(a, b, "div", "Int.quotient")))
}

pub fn remainder(a: &Operand, b: &Operand) -> Term {
    a.signed(divide(a, b, "mod", "Int.remainder"))
}

fn divide(a: &Operand, b: &Operand, by_constant: &'static str, by_variable: &str) -> Term {
    match b.magnitude() {
        divisor @ Term::Int(1..) => a.magnitude().infix(by_constant, divisor),
        divisor => Term::call(by_variable, [a.magnitude(), divisor]),
    }
}

/// Exact when one side is a constant.
pub fn bit_and(a: Term, b: Term) -> Term {
    match (a, b) {
        (value, Term::Int(mask)) | (Term::Int(mask), value) if mask.unsigned_abs() <= 1 << 64 => {
            masked(value, mask)
        }
        (a, b) => Term::call("Int.and", [a, b]),
    }
}

pub fn bit_or(a: Term, b: Term) -> Term {
    a.clone().infix("+", b.clone()).infix("-", bit_and(a, b))
}

pub fn bit_xor(a: Term, b: Term) -> Term {
    a.clone().infix("+", b.clone()).infix("-", Term::Int(2).infix("*", bit_and(a, b)))
}

/// Each run of ones in the mask keeps the bits between two powers of two.
fn masked(value: Term, mask: i128) -> Term {
    if mask < 0 {
        return value.clone().infix("-", masked(value, !mask));
    }
    let below = |bit: u32| value.clone().infix("mod", Term::Int(1 << bit));
    let (mut rest, mut runs) = (mask, Vec::new());
    while rest != 0 {
        let start = rest.trailing_zeros();
        let end = start + (rest >> start).trailing_ones();
        runs.push(if start == 0 { below(end) } else { below(end).infix("-", below(start)) });
        rest = rest >> end << end;
    }
    runs.into_iter().reduce(|sum, run| sum.infix("+", run)).unwrap_or(Term::Int(0))
}

pub fn wrap(value: Term, into: IntType) -> Term {
    match into.bounds() {
        Some((min, max)) => Term::call("Int.wrap", [value, Term::Int(min), Term::Int(max - min + 1)]),
        None => value,
    }
}
