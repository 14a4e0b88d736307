//! Boogie's statements and procedures.

use super::{Scope, Term, Var};
use crate::Obligation;
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub enum Command {
    Comment(String),
    /// All at once.
    Assign(Vec<(Var, Term)>),
    Havoc(Vec<Var>),
    Assume(Term),
    /// An assertion cannot be built without saying what its failure means.
    Assert(Term, Obligation),
    /// Of a procedure that modifies no global.
    Call {
        procedure: String,
        args: Vec<Term>,
        results: Vec<Var>,
    },
    If(Term, Vec<Command>, Vec<Command>),
    Label(String),
    Goto(String),
    Return,
}

impl Command {
    pub fn set(var: &Var, value: Term) -> Self {
        Self::Assign(vec![(var.clone(), value)])
    }

    /// Leaves out each variable that would get its own value.
    pub fn set_all(vars: &[Var], values: impl IntoIterator<Item = Term>) -> Self {
        Self::Assign(vars.iter().cloned().zip(values).filter(|(var, value)| var.term() != *value).collect())
    }

    pub fn when(condition: Term, then: Vec<Command>) -> Self {
        Self::If(condition, then, Vec::new())
    }

    pub fn comment(text: impl Into<String>) -> Self {
        Self::Comment(text.into())
    }

    /// The variables that `commands` may set.
    pub fn written(commands: &[Command]) -> BTreeSet<Var> {
        let mut written = BTreeSet::new();
        for command in commands {
            match command {
                Self::Assign(pairs) => written.extend(pairs.iter().map(|(var, _)| var.clone())),
                Self::Havoc(vars) | Self::Call { results: vars, .. } => written.extend(vars.iter().cloned()),
                Self::If(_, then, otherwise) => {
                    written.extend(Self::written(then).into_iter().chain(Self::written(otherwise)))
                }
                Self::Comment(_)
                | Self::Assume(_)
                | Self::Assert(..)
                | Self::Label(_)
                | Self::Goto(_)
                | Self::Return => {}
            }
        }
        written
    }

    /// The variables that `commands` read or set.
    pub fn used(commands: &[Command]) -> BTreeSet<Var> {
        let mut used = Self::written(commands);
        for command in commands {
            match command {
                Self::Assign(pairs) => pairs.iter().for_each(|(_, value)| value.collect_vars(&mut used)),
                Self::Assume(term) | Self::Assert(term, _) => term.collect_vars(&mut used),
                Self::Call { args, .. } => args.iter().for_each(|arg| arg.collect_vars(&mut used)),
                Self::If(condition, then, otherwise) => {
                    condition.collect_vars(&mut used);
                    used.extend(Self::used(then).into_iter().chain(Self::used(otherwise)));
                }
                Self::Comment(_) | Self::Havoc(_) | Self::Label(_) | Self::Goto(_) | Self::Return => {}
            }
        }
        used
    }
}

#[derive(Clone, Debug)]
pub struct Procedure {
    pub name: String,
    /// What a reader should know of it.
    pub about: String,
    /// Each as its caller knows it. One that the body sets is copied from a parameter `NAME.in`.
    pub inputs: Vec<Var>,
    pub outputs: Vec<Var>,
    pub body: Vec<Command>,
}

impl Procedure {
    /// Takes those of `available` that the body uses, and gives back those of `wanted` that it sets.
    pub fn around(
        name: String,
        about: String,
        body: Vec<Command>,
        available: &[Var],
        wanted: &[Var],
    ) -> Self {
        let (used, written) = (Command::used(&body), Command::written(&body));
        let pick = |from: &[Var], among: &BTreeSet<Var>| {
            let mut seen = BTreeSet::new();
            from.iter().filter(|var| among.contains(var) && seen.insert((*var).clone())).cloned().collect()
        };
        Self { name, about, inputs: pick(available, &used), outputs: pick(wanted, &written), body }
    }

    /// The globals that it may set.
    pub fn modifies(&self) -> BTreeSet<Var> {
        Command::written(&self.body).into_iter().filter(|var| var.scope == Scope::Global).collect()
    }

    /// A call that passes, and sets, the caller's variables of the same names.
    pub fn call(&self) -> Command {
        let args = self.inputs.iter().map(Var::term).collect();
        Command::Call { procedure: self.name.clone(), args, results: self.outputs.clone() }
    }
}
