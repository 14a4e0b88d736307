//! Constructors for expressions. Each works out the type of its result.
//!
//! They panic on arguments of the wrong type: the front end checks types before it builds.

use crate::{Binder, Domain, Expr, LocalId, Op, Type};

impl Expr {
    pub fn leaf(op: Op, ty: Type) -> Self {
        Self::new(op, [], ty)
    }

    pub fn bool(value: bool) -> Self {
        Self::leaf(Op::Bool(value), Type::Bool)
    }

    pub fn int(value: i128) -> Self {
        Self::leaf(Op::Int(value), Type::INT)
    }

    pub fn null() -> Self {
        Self::leaf(Op::Null, Type::Ptr)
    }

    pub fn unit() -> Self {
        Self::leaf(Op::Record, Type::unit())
    }

    pub fn local(id: LocalId, ty: Type) -> Self {
        Self::leaf(Op::Local(id), ty)
    }

    pub fn bound(binder: &Binder) -> Self {
        Self::leaf(Op::Bound(binder.id), binder.ty.clone())
    }

    /// Any operator whose result is a `bool`.
    pub fn predicate(op: Op, args: impl IntoIterator<Item = Expr>) -> Self {
        Self::new(op, args, Type::Bool)
    }

    /// Any operator on two integers whose result is an exact integer.
    pub fn arithmetic(op: Op, left: Expr, right: Expr) -> Self {
        Self::new(op, [left, right], Type::INT)
    }

    pub fn ite(condition: Expr, then: Expr, otherwise: Expr) -> Self {
        let ty = then.ty.clone();
        Self::new(Op::If, [condition, then, otherwise], ty)
    }

    /// `args` are the domain's arguments.
    pub fn all(binder: Binder, domain: Domain, args: impl IntoIterator<Item = Expr>, body: Expr) -> Self {
        Self::predicate(Op::All(binder, domain), args.into_iter().chain([body]))
    }

    /// `args` are the domain's arguments.
    pub fn any(binder: Binder, domain: Domain, args: impl IntoIterator<Item = Expr>, body: Expr) -> Self {
        Self::predicate(Op::Any(binder, domain), args.into_iter().chain([body]))
    }

    pub fn conjunction(parts: impl IntoIterator<Item = Expr>) -> Self {
        parts.into_iter().reduce(Expr::and).unwrap_or_else(|| Expr::bool(true))
    }

    pub fn disjunction(parts: impl IntoIterator<Item = Expr>) -> Self {
        parts.into_iter().reduce(Expr::or).unwrap_or_else(|| Expr::bool(false))
    }

    pub fn negated(self) -> Self {
        Self::predicate(Op::Not, [self])
    }

    pub fn and(self, other: Expr) -> Self {
        Self::predicate(Op::And, [self, other])
    }

    pub fn or(self, other: Expr) -> Self {
        Self::predicate(Op::Or, [self, other])
    }

    pub fn implies(self, other: Expr) -> Self {
        self.negated().or(other)
    }

    pub fn equals(self, other: Expr) -> Self {
        Self::predicate(Op::Eq, [self, other])
    }

    pub fn less(self, other: Expr) -> Self {
        Self::predicate(Op::Lt, [self, other])
    }

    pub fn at_most(self, other: Expr) -> Self {
        Self::predicate(Op::Le, [self, other])
    }

    pub fn is_null(self) -> Self {
        self.equals(Expr::null())
    }

    pub fn field(self, index: usize) -> Self {
        let ty = self.ty.fields()[index].ty.clone();
        Self::new(Op::Field(index), [self], ty)
    }

    pub fn is_variant(self, variant: usize) -> Self {
        Self::predicate(Op::IsVariant(variant), [self])
    }

    pub fn payload(self, variant: usize, field: usize) -> Self {
        let ty = self.ty.variants()[variant].fields[field].ty.clone();
        Self::new(Op::Payload { variant, field }, [self], ty)
    }

    pub fn length(self) -> Self {
        Self::new(Op::Len, [self], Type::USIZE)
    }

    pub fn at(self, index: Expr) -> Self {
        let ty = self.ty.element().expect("only sequences and maps are indexed").clone();
        Self::new(Op::Index, [self, index], ty)
    }

    /// The parts of a chain of `&&`.
    pub fn conjuncts(&self) -> Vec<Expr> {
        match self.op {
            Op::And => self.args.iter().flat_map(Expr::conjuncts).collect(),
            _ => vec![self.clone()],
        }
    }
}
