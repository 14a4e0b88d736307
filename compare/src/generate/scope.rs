//! The variables in scope, and a borrow checker that is stricter than rustc's.
//!
//! A loan lasts until the expression or block that took it ends, and what is moved on any path
//! counts as moved. So whatever this allows, in the order of evaluation, rustc allows too.

use super::ty::Ty;
use std::rc::Rc;

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    pub ty: Ty,
    pub is_mut: bool,
    /// Stays the same while the program around it shrinks.
    pub identity: u64,
}

/// A variable, by its position in the scope, or a field of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub variable: usize,
    pub fields: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    Read,
    Mutate,
    Move,
}

/// Each is a number of variables: those before it are outside the innermost such construct.
#[derive(Clone, Copy, Default)]
pub struct Fences {
    /// Code that may run again moves nothing from outside.
    pub repeated: usize,
    /// An `Fn` changes nothing outside.
    pub read_only: usize,
    pub closure: usize,
    pub block: usize,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub variables: Vec<Rc<Variable>>,
    pub moved: Vec<Path>,
    pub loans: Vec<(Path, Use)>,
    /// What the innermost closure has done to the variables outside it.
    pub captures: Vec<(Path, Use)>,
    pub fences: Fences,
}

impl Path {
    pub fn whole(variable: usize) -> Self {
        Self { variable, fields: Vec::new() }
    }

    pub fn overlaps(&self, other: &Path) -> bool {
        self.variable == other.variable && self.fields.iter().zip(&other.fields).all(|(a, b)| a == b)
    }
}

impl Scope {
    pub fn allows(&self, path: &Path, usage: Use) -> bool {
        let fence = match usage {
            Use::Read => 0,
            Use::Mutate => self.fences.read_only,
            Use::Move => self.fences.repeated,
        };
        path.variable >= fence && !self.is_moved(path) && !self.is_lent(path, usage)
    }

    pub fn is_moved(&self, path: &Path) -> bool {
        self.moved.iter().any(|moved| moved.overlaps(path))
    }

    /// Whether a loan stands in the way of this use.
    pub fn is_lent(&self, path: &Path, usage: Use) -> bool {
        self.loans.iter().any(|(lent, loan)| lent.overlaps(path) && usage.max(*loan) != Use::Read)
    }

    /// Notes a use that is over at once.
    pub fn touch(&mut self, path: &Path, usage: Use) {
        if path.variable < self.fences.closure {
            self.captures.push((path.clone(), usage));
        }
        if usage == Use::Move {
            self.moved.push(path.clone());
        }
    }

    /// Notes a borrow, or a move.
    pub fn take(&mut self, path: &Path, usage: Use) {
        self.touch(path, usage);
        if usage != Use::Move {
            self.loans.push((path.clone(), usage));
        }
    }

    pub fn type_of(&self, path: &Path) -> &Ty {
        path.fields.iter().fold(&self.variables[path.variable].ty, |ty, &field| &ty.args[field])
    }

    /// Ends the variables from this position on.
    pub fn forget_from(&mut self, first: usize) {
        self.variables.truncate(first);
        self.moved.retain(|path| path.variable < first);
    }

    /// Ends the loans from this position on, and so the use of this block's references and closures.
    pub fn end_loans_of_block(&mut self, first_loan: usize) {
        self.loans.truncate(first_loan);
        let borrowers =
            (self.fences.block..self.variables.len()).filter(|&it| !self.variables[it].ty.is_value());
        self.moved.extend(borrowers.map(Path::whole));
    }
}
