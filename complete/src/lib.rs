//! Fills in the marks and the clauses that an object leaves out. Internal to `cargo verify`: no stable API.
//!
//! Concrete runs choose among them, and the proof checks each as it does the user's. So nothing here is trusted.

mod collections;
mod guess;
mod lists;
mod marks;
mod parts;
mod routes;
mod scalars;
mod spelling;

pub use marks::Mark;

use guess::Guess;
use parts::Parts;
use spelling::Speller;
use vislin_explore::sift;
use vislin_model::{
    Clause, Expr, Function, Method, Mutable, Object, Op, Program, SourceFile, SourceMap, Span, StmtKind,
};

/// An object, with what was found for it.
#[derive(Clone)]
pub struct Completion {
    /// As written, with the marks.
    marked: Object,
    pub marks: Vec<Mark>,
    /// Those that no run has falsified and no proof has failed on. None if clauses are not being guessed.
    guesses: Option<Vec<Guess>>,
    /// Guesses at a view that are not wanted.
    unseen: Vec<Expr>,
    /// The guesses that a proof has failed on.
    unproved: Vec<Guess>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trial {
    Runs,
    Proof,
}

/// A guessed clause, as the user could have written it.
#[derive(Clone, Debug)]
pub struct Written {
    pub expr: Expr,
    /// None if it speaks of what has no name in the source.
    pub text: Option<String>,
    /// The loop or the statement that it is on. None for the object.
    pub place: Option<Span>,
}

/// What there is to prove. Each guessed invariant has a span in the last of the `sources`.
pub struct Completed {
    pub program: Program,
    pub sources: SourceMap,
    pub invariants: Vec<Clause>,
}

/// Whether some clause ties `abs` to what changes in the object.
pub fn is_tied(object: &Object) -> bool {
    let mutable = Mutable::of(object);
    let ties = |clause: Expr| {
        let concrete = clause.replace(&|part| (part.op == Op::Abs).then(Expr::unit));
        clause.mentions(&Op::Abs) && !mutable.never_changes(&concrete)
    };
    object.invariants.iter().flat_map(|clause| clause.expr.conjuncts()).any(ties)
}

impl Completion {
    /// With only marks. None if every method has its own, or if runs go wrong wherever they are put.
    pub fn of_marks(object: &Object) -> Option<Self> {
        let choices = marks::Choices::of(object);
        let (marks, _) =
            (!choices.is_settled()).then(|| choices.passing(|program| sift(program, &[])).next())??;
        (!marks.is_empty()).then(|| Self {
            marked: marks::applied(object, &marks),
            marks,
            guesses: None,
            unseen: Vec::new(),
            unproved: Vec::new(),
        })
    }

    /// With marks and clauses. None if runs go wrong wherever the marks are put.
    pub fn of(object: &Object) -> Option<Self> {
        /// Marks that give the right results may still leave no state in which the two sides plainly agree.
        const MARKS_TRIED: usize = 3;
        let parts = Parts::of(object);
        let candidates =
            [lists::guesses(&parts), collections::guesses(&parts), scalars::guesses(&parts)].concat();
        let exprs: Vec<&Expr> = candidates.iter().map(|guess| &guess.expr).collect();
        let mut first = None;
        for (marks, held) in
            marks::Choices::of(object).passing(|program| sift(program, &exprs)).take(MARKS_TRIED)
        {
            let guesses: Vec<Guess> = held.into_iter().map(|position| candidates[position].clone()).collect();
            let is_tied =
                guesses.iter().any(|guess| guess.expr.mentions(&Op::Abs) && parts.may_change(&guess.expr));
            let marked = marks::applied(object, &marks);
            let found =
                Self { marked, marks, guesses: Some(guesses), unseen: Vec::new(), unproved: Vec::new() };
            if is_tied {
                return Some(found);
            }
            first.get_or_insert(found);
        }
        first
    }

    /// The guessed invariants that are in use: those that say something new.
    fn invariants(&self) -> Vec<&Guess> {
        let written: Vec<Expr> =
            self.marked.invariants.iter().flat_map(|it| it.expr.simplified().conjuncts()).collect();
        let chosen = guess::choose(self.guesses.as_deref().unwrap_or_default());
        chosen.into_iter().filter(|guess| !guess.is_among(&written)).collect()
    }

    fn object(&self, invariants: &[Clause]) -> Object {
        let mut object = self.marked.clone();
        object.invariants.extend_from_slice(invariants);
        if self.guesses.is_some() {
            object = vislin_views::with_all_guesses(object);
            let is_unseen = |view: &Expr| self.unseen.contains(view);
            object
                .methods
                .iter_mut()
                .for_each(|method| vislin_views::forget_guesses(&mut method.code, &is_unseen));
        }
        object
    }

    pub fn completed(&self, sources: &SourceMap) -> Completed {
        let (guesses, mut sources) = (self.invariants(), sources.clone());
        let file = sources.add(SourceFile { path: "inferred".into(), text: "\n".repeat(guesses.len()) });
        let clause = |(line, guess): (usize, &Guess)| Clause {
            expr: guess.expr.clone(),
            span: Span { file, start: line, end: line + 1 },
        };
        let invariants: Vec<Clause> = guesses.into_iter().enumerate().map(clause).collect();
        Completed { program: Program::new(self.object(&invariants)), sources, invariants }
    }

    /// The guessed invariants, and then the guesses at views that would not be made if those were written.
    pub fn clauses(&self, sources: &SourceMap) -> Vec<Written> {
        let routes = routes::of(&self.marked);
        let speller = Speller { object: &self.marked, sources, routes: &routes, code: None };
        let invariants = self.invariants();
        let on_object =
            |guess: &&Guess| Written { expr: guess.expr.clone(), text: guess.text(&speller), place: None };
        let mut clauses: Vec<Written> = invariants.iter().map(on_object).collect();

        let invariants: Vec<Clause> =
            invariants.iter().map(|it| Clause { expr: it.expr.clone(), span: self.marked.span }).collect();
        let object = self.object(&invariants);
        let mut plain = object.clone();
        plain.methods.iter_mut().for_each(|method| vislin_views::forget_guesses(&mut method.code, &|_| true));
        for (method, plain) in object.methods.iter().zip(&vislin_views::with_guesses(plain).methods) {
            if views(&plain.code).next().is_none() {
                let speller = Speller { code: Some(&method.code), ..speller };
                let in_code = |(place, expr): (Span, &Expr)| Written {
                    expr: expr.clone(),
                    text: speller.spell(expr),
                    place: Some(place),
                };
                clauses.extend(views(&method.code).map(in_code));
            }
        }
        clauses
    }

    /// Whether it guesses a clause that the object does not have.
    pub fn adds_clauses(&self) -> bool {
        let has_new_view = |(ours, theirs): (&Method, &Method)| {
            let written = theirs.code.stmts().flat_map(|stmt| stmt.kind.clauses());
            let written: Vec<Expr> = written.flat_map(|it| it.expr.simplified().conjuncts()).collect();
            views(&ours.code).any(|(_, view)| !Guess::new(view.clone(), []).is_among(&written))
        };
        !self.invariants().is_empty()
            || self.object(&[]).methods.iter().zip(&self.marked.methods).any(has_new_view)
    }

    /// Gives up a guess that failed. Another may take its place.
    pub fn give_up(&mut self, clause: &Expr, failed_in: Trial) {
        let failed =
            self.guesses.iter_mut().flat_map(|guesses| guesses.extract_if(.., |it| it.expr == *clause));
        self.unproved.extend(failed.filter(|_| failed_in == Trial::Proof));
    }

    /// The invariants that no run broke, and yet were given up.
    pub fn unproved(&self, sources: &SourceMap) -> Vec<String> {
        let speller =
            Speller { object: &self.marked, sources, routes: &routes::of(&self.marked), code: None };
        guess::choose(&self.unproved).into_iter().filter_map(|guess| guess.text(&speller)).collect()
    }

    /// The same without `clause`, and with nothing in its place.
    pub fn without(&self, clause: &Expr) -> Self {
        let rest = self.invariants().into_iter().filter(|guess| guess.expr != *clause).map(Guess::kept);
        let unseen = self.unseen.iter().chain([clause]).cloned().collect();
        Self { guesses: Some(rest.collect()), unseen, ..self.clone() }
    }
}

fn views(code: &Function) -> impl Iterator<Item = (Span, &Expr)> {
    let stmts =
        code.stmts().filter(|stmt| matches!(stmt.kind, StmtKind::LoopHead(_) | StmtKind::Invariant(_)));
    stmts.flat_map(|stmt| {
        let guessed = stmt.kind.clauses().iter().filter(|it| it.is_guessed() && it.expr.mentions(&Op::View));
        guessed.map(|clause| (stmt.span, &clause.expr))
    })
}
