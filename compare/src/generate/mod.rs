//! Generates well-typed, borrow-correct programs.
//!
//! [`Generator::expr`] gives an expression of any type that is asked for, by trying [`Rule`]s that
//! ask for more expressions in turn. To add a construct, write a function and list it in its
//! module's `EXPRESSIONS` or `STATEMENTS`. It must keep to three things:
//!
//! - Ask for operands in the order of evaluation, and get whatever is borrowed from `place`.
//! - Give text whose type rustc can infer with no context.
//! - Return `None` whenever it is stuck. All that it did is then undone.

mod closures;
mod collections;
mod control;
mod helpers;
mod integers;
mod iterators;
mod observe;
mod options;
mod patterns;
mod places;
mod scope;
mod shared;
mod sites;
mod statements;
mod syntax;
mod ty;
mod types;
mod values;

use crate::program::{Options, Program};
use control::Exits;
use fastrand::Rng;
use scope::{Scope, Variable};
use sites::Visited;
pub use sites::{Edit, Edits};
use std::rc::Rc;
use ty::{Head, Int, Ty};

/// How far expressions and statements nest.
const DEPTH: u32 = 4;
/// Rules to try before falling back on a literal.
const ATTEMPTS: usize = 8;

const EXPRESSIONS: &[&[Rule]] = &[
    closures::EXPRESSIONS,
    collections::EXPRESSIONS,
    control::EXPRESSIONS,
    helpers::EXPRESSIONS,
    integers::EXPRESSIONS,
    iterators::EXPRESSIONS,
    options::EXPRESSIONS,
    shared::EXPRESSIONS,
    values::EXPRESSIONS,
];

const STATEMENTS: &[&[Statement]] = &[
    closures::STATEMENTS,
    collections::STATEMENTS,
    control::STATEMENTS,
    iterators::STATEMENTS,
    observe::STATEMENTS,
    shared::STATEMENTS,
    statements::STATEMENTS,
];

/// A weight, the types that it can give, and a way to write an expression that is not a place.
type Rule = (u32, fn(&Ty) -> bool, fn(&mut Generator, &Ty) -> Option<String>);
/// A weight, and a way to write a statement.
type Statement = (u32, fn(&mut Generator) -> Option<String>);

struct Generator {
    options: Options,
    edits: Edits,
    visited: Vec<Visited>,
    rng: Rng,
    /// At zero, only variables and literals are left.
    depth: u32,
    scope: Scope,
    exits: Exits,
    /// The helper methods so far.
    helpers: Vec<String>,
    is_in_helper: bool,
    names_made: usize,
    locks_taken: usize,
    updates_made: usize,
}

/// The program of this seed, and the edits that might make it smaller still.
pub fn generate(seed: u64, options: Options, edits: &Edits) -> (Program, Vec<Edit>) {
    let mut g = Generator {
        options,
        edits: edits.clone(),
        visited: Vec::new(),
        rng: Rng::with_seed(seed),
        depth: DEPTH,
        scope: Scope::default(),
        exits: Exits::default(),
        helpers: Vec::new(),
        is_in_helper: false,
        names_made: 0,
        locks_taken: 0,
        updates_made: 0,
    };
    let word = Int::U32.ty();
    let result = g.pick(&[word.clone(), Head::Option.around(&word), Head::Result.around(&word)]).clone();
    g.exits = Exits::returning(&result);
    g.declare_named("a".into(), &word, false);
    g.declare_named("b".into(), &Int::U8.ty(), false);
    let statements = g.rng.usize(2..=4);
    let body = g.block_of(statements, &result);
    let program = Program {
        seed,
        result: result.to_string(),
        body: syntax::indented(&body),
        helpers: syntax::indented(&g.helpers.join("\n")),
    };
    (program, sites::possible_edits(&g.visited))
}

fn any_type(_: &Ty) -> bool {
    true
}

impl Generator {
    /// An expression that may be a place, which is then copied or moved.
    fn expr(&mut self, ty: &Ty) -> String {
        self.expression(ty, |g| {
            let (wants_place, seed) = (g.chance(if g.depth == 0 { 65 } else { 25 }), g.rng.u64(..));
            let place = wants_place.then(|| g.attempt(seed, |g| g.value_of_place(ty)));
            place.flatten().unwrap_or_else(|| g.by_rule(ty))
        })
    }

    /// An expression that is no place, so that to borrow it makes a temporary.
    fn temporary(&mut self, ty: &Ty) -> String {
        self.expression(ty, |g| g.by_rule(ty))
    }

    fn operand(&mut self, ty: &Ty) -> String {
        syntax::tight(&self.expr(ty))
    }

    fn condition(&mut self) -> String {
        syntax::before_block(&self.expr(&Ty::bool()))
    }

    /// An expression where the context gives the type, which inference may then have to find.
    fn expected(&mut self, ty: &Ty) -> String {
        match ty.head {
            Head::Int(_) if self.chance(25) => self.rng.u8(1..6).to_string(),
            Head::Option if self.chance(8) => "None".into(),
            _ if self.chance(3) && ty.has_default() && !ty.is_number() => "Default::default()".into(),
            _ => self.expr(ty),
        }
    }

    fn expression(&mut self, ty: &Ty, make: impl FnOnce(&mut Self) -> String) -> String {
        self.at_site(Some(ty), |g| g.scoped(make)).unwrap_or_else(|| self.simplest(ty))
    }

    fn by_rule(&mut self, ty: &Ty) -> String {
        if self.depth == 0 {
            return self.leaf(ty);
        }
        let rules = EXPRESSIONS.iter().copied().flatten().filter(|(_, gives, _)| gives(ty));
        let rules: Vec<_> = rules.map(|&(weight, _, make)| (weight, make)).collect();
        self.first_success(&rules, |g, make| make(g, ty)).unwrap_or_else(|| self.leaf(ty))
    }

    /// It may be empty. The variables and loans that it makes stay in scope.
    fn statement(&mut self) -> String {
        let make = |g: &mut Self| {
            let (variables, loans) = (g.scope.variables.len(), g.scope.loans.len());
            let text = g.first_success(&STATEMENTS.concat(), |g, make| make(g)).unwrap_or_default();
            if g.scope.variables[variables..].iter().all(|variable| variable.ty.is_value()) {
                g.scope.loans.truncate(loans);
            }
            text
        };
        self.at_site(None, make).unwrap_or_default()
    }

    fn first_success<R: Copy>(
        &mut self,
        rules: &[(u32, R)],
        apply: impl Fn(&mut Self, R) -> Option<String>,
    ) -> Option<String> {
        let total: u32 = rules.iter().map(|(weight, _)| weight).sum();
        (0..ATTEMPTS).find_map(|_| {
            let (roll, seed, mut reached) = (self.rng.u32(..total), self.rng.u64(..), 0);
            let &(_, rule) = rules.iter().find(|(weight, _)| {
                reached += weight;
                roll < reached
            })?;
            self.attempt(seed, |g| apply(g, rule))
        })
    }

    /// Undoes what `make` did if it fails.
    fn attempt<T>(&mut self, seed: u64, make: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = (self.scope.clone(), self.exits.clone(), self.names_made);
        let (helpers, visited) = (self.helpers.len(), self.visited.len());
        let made = self.with_dice(seed, self.depth, make);
        if made.is_none() {
            (self.scope, self.exits, self.names_made) = before;
            self.helpers.truncate(helpers);
            self.visited.truncate(visited);
        }
        made
    }

    /// The variables, loans, fences and exits that `make` adds end with it.
    fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, loans) = (self.scope.variables.len(), self.scope.loans.len());
        let outer = (self.scope.fences, self.exits.clone());
        let made = make(self);
        self.scope.forget_from(variables);
        self.scope.loans.truncate(loans);
        (self.scope.fences, self.exits) = outer;
        made
    }

    fn fresh_name(&mut self, prefix: &str) -> String {
        self.names_made += 1;
        format!("{prefix}{}", self.names_made)
    }

    fn declare(&mut self, ty: &Ty, is_mut: bool) -> String {
        let name = self.fresh_name("x");
        self.declare_named(name.clone(), ty, is_mut);
        name
    }

    fn declare_named(&mut self, name: String, ty: &Ty, is_mut: bool) {
        let identity = self.rng.u64(..);
        self.scope.variables.push(Rc::new(Variable { name, ty: ty.clone(), is_mut, identity }));
    }
}
