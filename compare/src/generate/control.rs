//! Blocks, branches, loops, and the ways to leave them early.

use super::patterns::Matched;
use super::scope::{Path, Use};
use super::syntax::{before_block, braces, tight};
use super::ty::{Head, Ty};
use super::{Generator, Rule, Statement, any_type};
use vislin_frontend::Edition;

pub const EXPRESSIONS: &[Rule] = &[
    (7, any_type, |g, ty| Some(g.block(ty))),
    (5, any_type, if_else),
    (6, any_type, if_let),
    (8, any_type, match_arms),
    (4, any_type, abandoned),
    (3, any_type, question_mark),
    (2, any_type, labelled_block),
    (1, any_type, loop_with_value),
    (5, Ty::is_bool, matches),
];

pub const STATEMENTS: &[Statement] = &[
    (5, |g| Some(g.block(&Ty::unit()))),
    (5, |g| if_else(g, &Ty::unit())),
    (7, |g| if_let(g, &Ty::unit())),
    (8, |g| match_arms(g, &Ty::unit())),
    (3, |g| Some(format!("if {} {}", g.condition(), g.diverging_block()))),
    (4, let_else),
    (4, while_loop),
];

/// Where `return`, `?`, `break` and `continue` may go.
#[derive(Clone, Default)]
pub struct Exits {
    returns: Option<Ty>,
    /// With the type of the value that `break` gives. None for a loop that has no value.
    labels: Vec<(String, Option<Ty>)>,
    /// The last label may be left unsaid.
    is_in_loop_body: bool,
}

impl Exits {
    pub fn returning(result: &Ty) -> Self {
        Self { returns: Some(result.clone()), ..Self::default() }
    }
}

impl Generator {
    pub fn block(&mut self, ty: &Ty) -> String {
        let count = if self.depth == 0 { 0 } else { *self.pick(&[0, 0, 1, 1, 2]) };
        self.block_of(count.max(usize::from(self.depth > 0 && *ty == Ty::unit())), ty)
    }

    pub fn block_of(&mut self, statements: usize, ty: &Ty) -> String {
        self.block_ending(statements, |g| if *ty == Ty::unit() { String::new() } else { g.expr(ty) })
    }

    /// A block in which the variables from `first` on are new, and worth showing.
    pub fn body(&mut self, first: usize, ty: &Ty) -> String {
        let shown = self.observe_from(first, 45);
        let block = self.block(ty);
        if shown.is_empty() {
            block
        } else {
            braces(shown.into_iter().chain([block[1..block.len() - 1].trim().into()]))
        }
    }

    fn block_ending(&mut self, statements: usize, end: impl FnOnce(&mut Self) -> String) -> String {
        self.scoped(|g| {
            let (first, first_loan) = (g.scope.variables.len(), g.scope.loans.len());
            g.scope.fences.block = first;
            let mut lines: Vec<String> = (0..statements).map(|_| g.statement()).collect();
            if g.chance(75) {
                g.scope.end_loans_of_block(first_loan);
            }
            lines.extend(g.observe_from(first, 75));
            lines.push(end(g));
            braces(lines)
        })
    }

    fn diverging_block(&mut self) -> String {
        let (moved, statements) = (self.scope.moved.clone(), usize::from(self.depth > 0 && self.chance(30)));
        if self.chance(60) && !self.exits.labels.is_empty() {
            return self.block_ending(statements, Self::jump);
        }
        let block = self.block_ending(statements, |g| match g.exits.returns.clone() {
            Some(result) => format!("return {};", g.expected(&result)),
            None => "unreachable!()".into(),
        });
        self.scope.moved = moved;
        block
    }

    fn jump(&mut self) -> String {
        let position = self.rng.usize(..self.exits.labels.len());
        let (mut label, value) = self.exits.labels[position].clone();
        if self.chance(60) && self.exits.is_in_loop_body && position + 1 == self.exits.labels.len() {
            label.clear();
        }
        match value {
            Some(ty) => format!("break {label} {};", self.operand(&ty)),
            None => format!("{} {label};", self.word("break continue")),
        }
    }

    /// From here to the end of the enclosing scope, code may run more than once.
    pub fn start_repeating(&mut self) {
        self.scope.fences.repeated = self.scope.variables.len();
    }

    /// Gives the label of the loop whose body comes next.
    pub fn enter_loop(&mut self, value: Option<&Ty>) -> String {
        let label = self.fresh_name("'l");
        self.exits.labels.push((label.clone(), value.cloned()));
        self.exits.is_in_loop_body = true;
        label
    }

    fn matchable_type(&mut self) -> Option<Ty> {
        let has_shape =
            |ty: &Ty| ty.is_fallible() || matches!(ty.head, Head::Choice | Head::Tuple | Head::Pair);
        if self.chance(75) { self.type_where(has_shape) } else { Some(self.some_type()) }
    }

    /// The condition of an `if let` or a `while let`. From 2024 on, it may be a chain.
    fn let_condition(&mut self) -> Option<String> {
        let ty = self.matchable_type()?;
        let (scrutinee, matched) = self.scrutinee(&ty)?;
        let binding =
            format!("let {} = {}", self.destructuring(&matched.refutably()), let_operand(&scrutinee));
        Some(match self.rng.u32(..8) {
            0 | 1 if self.options.edition >= Edition::E2024 => {
                format!("{binding} && {}", self.operand(&Ty::bool()))
            }
            2 if self.options.edition >= Edition::E2024 => format!("{binding} && {}", self.let_condition()?),
            _ => binding,
        })
    }

    /// A pattern, and perhaps a guard.
    fn guarded_pattern(&mut self, matched: &Matched) -> String {
        let first = self.scope.variables.len();
        let pattern = self.destructuring(&matched.refutably());
        if self.chance(50) {
            return pattern;
        }
        self.scoped(|g| {
            g.start_repeating();
            let frozen = (first..g.scope.variables.len()).map(Path::whole).chain(matched.path.clone());
            g.scope.loans.extend(frozen.map(|path| (path, Use::Read)));
            format!("{pattern} if {}", g.test_of_latest(first))
        })
    }
}

/// After the `=` of a `let` that is a condition or has an `else`.
fn let_operand(text: &str) -> String {
    if text.starts_with(['&', '*']) && !text.contains("&&") { before_block(text) } else { tight(text) }
}

fn if_else(g: &mut Generator, ty: &Ty) -> Option<String> {
    let start = format!("if {} {}", g.condition(), g.block(ty));
    Some(if *ty == Ty::unit() && g.chance(60) { start } else { format!("{start} else {}", g.block(ty)) })
}

fn if_let(g: &mut Generator, ty: &Ty) -> Option<String> {
    let first = g.scope.variables.len();
    let start = g.scoped(|g| Some(format!("if {} {}", g.let_condition()?, g.body(first, ty))))?;
    Some(if *ty == Ty::unit() && g.chance(30) { start } else { format!("{start} else {}", g.block(ty)) })
}

fn match_arms(g: &mut Generator, ty: &Ty) -> Option<String> {
    let matched_ty = g.matchable_type()?;
    let (scrutinee, matched) = g.scrutinee(&matched_ty)?;
    let (first, refutable_arms) = (g.scope.variables.len(), *g.pick(&[0, 1, 1, 1, 2]));
    let arms = (0..=refutable_arms).map(|arm| {
        g.scoped(|g| {
            let pattern =
                if arm < refutable_arms { g.guarded_pattern(&matched) } else { g.pattern(&matched) };
            let value = if g.chance(50) && *ty != Ty::unit() { g.expr(ty) } else { g.body(first, ty) };
            format!("{pattern} => {value},")
        })
    });
    Some(format!("match {} {}", before_block(&scrutinee), braces(arms)))
}

fn matches(g: &mut Generator, _: &Ty) -> Option<String> {
    let ty = g.matchable_type()?;
    let (scrutinee, matched) = g.scrutinee(&ty)?;
    Some(format!("matches!({scrutinee}, {})", g.guarded_pattern(&matched)))
}

fn let_else(g: &mut Generator) -> Option<String> {
    g.exits.returns.as_ref()?;
    let ty = g.type_where(|ty| ty.is_fallible() || ty.head == Head::Choice)?;
    let (scrutinee, matched) = g.scrutinee(&ty)?;
    let otherwise = g.scoped(|g| {
        g.scope.loans.extend(matched.path.clone().map(|path| (path, Use::Read)));
        g.diverging_block()
    });
    Some(format!(
        "let {} = {} else {otherwise};",
        g.destructuring(&matched.refutably()),
        let_operand(&scrutinee)
    ))
}

/// As an operand, it leaves the operands before it to be dropped.
fn abandoned(g: &mut Generator, ty: &Ty) -> Option<String> {
    g.exits.returns.as_ref()?;
    Some(format!("if {} {} else {}", g.condition(), g.diverging_block(), g.block_of(0, ty)))
}

fn question_mark(g: &mut Generator, ty: &Ty) -> Option<String> {
    let head = g.exits.returns.clone().filter(Ty::is_fallible)?.head;
    Some(format!("{}?", g.operand(&head.around(ty))))
}

fn labelled_block(g: &mut Generator, ty: &Ty) -> Option<String> {
    let label = g.enter_loop(Some(ty));
    g.exits.is_in_loop_body = false;
    let leave = format!("if {} {{ break {label} {}; }}", g.condition(), g.operand(ty));
    Some(format!("{label}: {}", braces([leave, g.block(ty)])))
}

fn loop_with_value(g: &mut Generator, ty: &Ty) -> Option<String> {
    g.start_repeating();
    let (turns, label) = (g.fresh_name("turns"), g.enter_loop(Some(ty)));
    let leave = format!("if {turns} > 2 {{ break {}; }}", g.operand(ty));
    let body = braces([format!("{turns} += 1;"), leave, g.block(&Ty::unit())]);
    Some(braces([format!("let mut {turns} = 0;"), format!("{label}: loop {body}")]))
}

fn while_loop(g: &mut Generator) -> Option<String> {
    g.scoped(|g| {
        g.start_repeating();
        g.exits.is_in_loop_body = false;
        let first = g.scope.variables.len();
        let condition = if g.chance(50) { g.condition() } else { g.let_condition()? };
        let (turns, label) = (g.fresh_name("turns"), g.enter_loop(None));
        let body = braces([
            format!("{turns} += 1;"),
            format!("if {turns} > 2 {{ break; }}"),
            g.body(first, &Ty::unit()),
        ]);
        Some(format!("let mut {turns} = 0;\n{label}: while {condition} {body}"))
    })
}
