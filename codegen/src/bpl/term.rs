//! Boogie's types and expressions. The constructors fold what is plainly constant.

use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Bool,
    Int,
    /// A type that the prelude declares.
    Named(&'static str),
    Map(Rc<Sort>, Rc<Sort>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    Constant,
    Global,
    Local,
    /// The number tells it from every other bound variable, so that substitution cannot capture it.
    Bound(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Var {
    pub name: Rc<str>,
    pub sort: Sort,
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    Lambda,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Bool(bool),
    Int(i128),
    Var(Var),
    Call(Rc<str>, Rc<[Term]>),
    Select(Rc<[Term; 2]>),
    Store(Rc<[Term; 3]>),
    Not(Rc<Term>),
    Infix(&'static str, Rc<[Term; 2]>),
    If(Rc<[Term; 3]>),
    Bind(Quantifier, Rc<[Var]>, Rc<Term>),
}

impl Sort {
    pub const REF: Self = Self::Named("Ref");
    pub const OP: Self = Self::Named("Op");
    pub const LIN: Self = Self::Named("Lin");

    pub fn op_set() -> Self {
        Self::Bool.indexed_by(&[Self::OP])
    }

    /// A map from the first of `indices` to a map from the second, and so on, to this sort.
    pub fn indexed_by(self, indices: &[Sort]) -> Self {
        indices.iter().rev().fold(self, |value, index| Self::Map(Rc::new(index.clone()), Rc::new(value)))
    }
}

impl Var {
    pub fn new(name: impl AsRef<str>, sort: Sort, scope: Scope) -> Self {
        Self { name: name.as_ref().into(), sort, scope }
    }

    pub fn local(name: impl AsRef<str>, sort: Sort) -> Self {
        Self::new(name, sort, Scope::Local)
    }

    /// A twin of this variable, under a longer name.
    pub fn copy(&self, prefix: &str, scope: Scope) -> Self {
        Self::new(format!("{prefix}.{}", self.name), self.sort.clone(), scope)
    }

    pub fn is_local(&self) -> bool {
        self.scope == Scope::Local
    }

    pub fn term(&self) -> Term {
        Term::Var(self.clone())
    }
}

impl Term {
    pub fn call(function: impl AsRef<str>, args: impl IntoIterator<Item = Term>) -> Self {
        Self::Call(function.as_ref().into(), args.into_iter().collect())
    }

    /// A constant of the prelude.
    pub fn constant(name: &str, sort: Sort) -> Self {
        Var::new(name, sort, Scope::Constant).term()
    }

    pub fn null() -> Self {
        Self::constant("null", Sort::REF)
    }

    pub fn infix(self, operator: &'static str, right: Term) -> Self {
        Self::Infix(operator, Rc::new([self, right]))
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Bool(value) => Self::Bool(!value),
            Self::Not(inner) => (*inner).clone(),
            Self::Infix("==", sides) => Self::Infix("!=", sides),
            Self::Infix("!=", sides) => Self::Infix("==", sides),
            other => Self::Not(Rc::new(other)),
        }
    }

    pub fn and(self, right: Term) -> Self {
        match (self, right) {
            (Self::Bool(true), other) | (other, Self::Bool(true)) => other,
            (Self::Bool(false), _) | (_, Self::Bool(false)) => Self::Bool(false),
            (left, right) => left.infix("&&", right),
        }
    }

    pub fn or(self, right: Term) -> Self {
        match (self, right) {
            (Self::Bool(false), other) | (other, Self::Bool(false)) => other,
            (Self::Bool(true), _) | (_, Self::Bool(true)) => Self::Bool(true),
            (left, right) => left.infix("||", right),
        }
    }

    pub fn implies(self, right: Term) -> Self {
        match (self, right) {
            (Self::Bool(true), right) => right,
            (Self::Bool(false), _) | (_, Self::Bool(true)) => Self::Bool(true),
            (left, right) => left.infix("==>", right),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Term>) -> Self {
        parts.into_iter().fold(Self::Bool(true), Self::and)
    }

    pub fn any(parts: impl IntoIterator<Item = Term>) -> Self {
        parts.into_iter().fold(Self::Bool(false), Self::or)
    }

    pub fn equals(self, right: Term) -> Self {
        match (self, right) {
            (left, right) if left == right => Self::Bool(true),
            (Self::Int(_), Self::Int(_)) => Self::Bool(false),
            (Self::Bool(value), other) | (other, Self::Bool(value)) => {
                if value {
                    other
                } else {
                    other.negated()
                }
            }
            (left, right) => left.infix("==", right),
        }
    }

    pub fn differs(self, right: Term) -> Self {
        self.equals(right).negated()
    }

    pub fn at_most(self, right: Term) -> Self {
        self.infix("<=", right)
    }

    /// `lo <= self && self < hi`
    pub fn within(self, lo: Term, hi: Term) -> Self {
        lo.at_most(self.clone()).and(self.infix("<", hi))
    }

    pub fn ite(condition: Term, then: Term, otherwise: Term) -> Self {
        match condition {
            Self::Bool(value) => {
                if value {
                    then
                } else {
                    otherwise
                }
            }
            _ if then == otherwise => then,
            _ => Self::If(Rc::new([condition, then, otherwise])),
        }
    }

    /// Looks inside lambdas and conditionals, since neither can be part of a trigger.
    pub fn at(self, index: Term) -> Self {
        match &self {
            Self::Bind(Quantifier::Lambda, vars, body) => {
                body.substitute(&|var| (*var == vars[0]).then(|| index.clone()))
            }
            Self::If(parts) => {
                Self::ite(parts[0].clone(), parts[1].clone().at(index.clone()), parts[2].clone().at(index))
            }
            _ => Self::Select(Rc::new([self, index])),
        }
    }

    pub fn at_all(self, indices: &[Term]) -> Self {
        indices.iter().cloned().fold(self, Self::at)
    }

    /// This map, with `value` at `[indices[0]][indices[1]]..`.
    pub fn with(self, indices: &[Term], value: Term) -> Self {
        match indices {
            [] => value,
            [first, rest @ ..] => {
                let inner = self.clone().at(first.clone()).with(rest, value);
                Self::Store(Rc::new([self, first.clone(), inner]))
            }
        }
    }

    pub fn forall(vars: &[Var], body: Term) -> Self {
        Self::bind(Quantifier::Forall, vars.into(), body)
    }

    pub fn exists(vars: &[Var], body: Term) -> Self {
        Self::bind(Quantifier::Exists, vars.into(), body)
    }

    pub fn lambda(var: &Var, body: Term) -> Self {
        Self::bind(Quantifier::Lambda, [var.clone()].into(), body)
    }

    fn bind(quantifier: Quantifier, vars: Rc<[Var]>, body: Term) -> Self {
        match (quantifier, &body) {
            (Quantifier::Lambda, Self::Select(parts))
                if parts[1] == vars[0].term() && !parts[0].mentions(&vars[0]) =>
            {
                parts[0].clone()
            }
            (Quantifier::Lambda, _) => Self::Bind(quantifier, vars, Rc::new(body)),
            _ => {
                let used: Rc<[Var]> = vars.iter().filter(|var| body.mentions(var)).cloned().collect();
                if used.is_empty() { body } else { Self::Bind(quantifier, used, Rc::new(body)) }
            }
        }
    }

    pub fn children(&self) -> &[Term] {
        match self {
            Self::Bool(_) | Self::Int(_) | Self::Var(_) => &[],
            Self::Call(_, args) => args,
            Self::Select(parts) | Self::Infix(_, parts) => &parts[..],
            Self::Store(parts) | Self::If(parts) => &parts[..],
            Self::Not(inner) | Self::Bind(_, _, inner) => std::slice::from_ref(inner),
        }
    }

    pub fn mentions_any(&self, test: &impl Fn(&Var) -> bool) -> bool {
        matches!(self, Self::Var(var) if test(var))
            || self.children().iter().any(|child| child.mentions_any(test))
    }

    pub fn mentions(&self, var: &Var) -> bool {
        self.mentions_any(&|other| other == var)
    }

    pub fn collect_vars(&self, into: &mut BTreeSet<Var>) {
        if let Self::Var(var) = self {
            into.insert(var.clone());
        }
        self.children().iter().for_each(|child| child.collect_vars(into));
    }

    pub fn substitute(&self, replacement: &dyn Fn(&Var) -> Option<Term>) -> Self {
        let new = |term: &Term| term.substitute(replacement);
        match self {
            Self::Bool(_) | Self::Int(_) => self.clone(),
            Self::Var(var) => replacement(var).unwrap_or_else(|| self.clone()),
            Self::Call(function, args) => Self::Call(function.clone(), args.iter().map(new).collect()),
            Self::Select(parts) => new(&parts[0]).at(new(&parts[1])),
            Self::Store(parts) => Self::Store(Rc::new(parts.each_ref().map(new))),
            Self::Not(inner) => new(inner).negated(),
            Self::Infix(operator, sides) => Self::Infix(operator, Rc::new(sides.each_ref().map(new))),
            Self::If(parts) => Self::If(Rc::new(parts.each_ref().map(new))),
            Self::Bind(quantifier, vars, body) => {
                // A lambda that is applied inside a copy of itself binds its variable twice.
                let outer = |var: &Var| if vars.contains(var) { None } else { replacement(var) };
                Self::Bind(*quantifier, vars.clone(), Rc::new(body.substitute(&outer)))
            }
        }
    }
}
