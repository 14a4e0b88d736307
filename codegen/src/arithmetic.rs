//! Rust's integer operators, over Boogie's unbounded integers.

use crate::bpl::{Scope, Term, Var};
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
    match bit_and(a.clone(), b.clone()) {
        Term::Call(..) => Term::call("Int.or", [a, b]),
        common => a.infix("+", b).infix("-", common),
    }
}

pub fn bit_xor(a: Term, b: Term) -> Term {
    match bit_and(a.clone(), b.clone()) {
        Term::Call(..) => Term::call("Int.xor", [a, b]),
        common => a.infix("+", b).infix("-", Term::Int(2).infix("*", common)),
    }
}

/// Whether the bit of `word` at `position` is set.
pub fn bit(word: Term, position: Term) -> Term {
    match position {
        Term::Int(position @ 0..64) => masked(word, 1 << position).differs(Term::Int(0)),
        _ => Term::call("Int.bit", [word, position]),
    }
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

/// A clause about each `position` in a ring is instantiated where its place is mentioned. This mentions that of
/// the `first`, which is where a full ring meets its own start. It is true by definition.
pub fn first_place(clause: &Term, position: &Var, first: &Term) -> Option<Term> {
    let is_ground = |term: &Term| !term.mentions_any(&|var| matches!(var.scope, Scope::Bound(_)));
    match clause {
        Term::Call(function, args)
            if ["Int.remainder", "Int.and"].contains(&&**function) && args[0] == position.term() =>
        {
            let place = Term::call(function, [first.clone(), args[1].clone()]);
            is_ground(&place).then(|| Term::call("Int.known", [place]))
        }
        _ => clause.children().iter().find_map(|part| first_place(part, position, first)),
    }
}

pub fn wrap(value: Term, into: IntType) -> Term {
    match into.bounds() {
        Some((min, max)) => Term::call("Int.wrap", [value, Term::Int(min), Term::Int(max - min + 1)]),
        None => value,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What Boogie makes of a term, given the definitions of the prelude's functions.
    fn eval(term: &Term) -> i128 {
        let args: Vec<i128> = term.children().iter().map(eval).collect();
        let operator = match term {
            Term::Int(value) => return *value,
            Term::If(_) => return if args[0] == 1 { args[1] } else { args[2] },
            Term::Infix(operator, _) => operator,
            Term::Call(function, _) => &**function,
            other => panic!("unexpected {other}"),
        };
        match operator {
            "+" => args[0] + args[1],
            "-" => args[0] - args[1],
            "*" => args[0] * args[1],
            "<=" => i128::from(args[0] <= args[1]),
            "div" | "Int.quotient" => args[0].div_euclid(args[1]),
            "mod" | "Int.remainder" => args[0].rem_euclid(args[1]),
            "Int.and" => args[0] & args[1],
            "Int.or" => args[0] | args[1],
            "Int.xor" => args[0] ^ args[1],
            other => panic!("unexpected {other}"),
        }
    }

    #[test]
    fn operators_agree_with_rust() {
        let values = || (-20..=20).chain([255, -256, i128::from(u64::MAX), i128::from(i64::MIN)]);
        let unknown = |value: i128| Term::Int(value).infix("+", Term::Int(0));
        for (a, b) in values().flat_map(|a| values().map(move |b| (a, b))) {
            for right in [Term::Int(b), unknown(b)] {
                assert_eq!(eval(&bit_and(unknown(a), right.clone())), a & b);
                assert_eq!(eval(&bit_or(unknown(a), right.clone())), a | b);
                assert_eq!(eval(&bit_xor(unknown(a), right.clone())), a ^ b);
                for is_known in [false, true].into_iter().filter(|_| b != 0) {
                    let left = Operand { term: unknown(a), is_natural: is_known && a >= 0 };
                    let right = Operand { term: right.clone(), is_natural: is_known && b >= 0 };
                    assert_eq!(
                        (eval(&quotient(&left, &right)), eval(&remainder(&left, &right))),
                        (a / b, a % b)
                    );
                }
            }
        }
    }
}
