//! A guess at an invariant, and the choice among those that say the same.

use crate::spelling::Speller;
use vislin_model::{Binder, BoundId, Expr, Op, Type};

#[derive(Clone, Debug)]
pub struct Guess {
    pub expr: Expr,
    /// What it settles. It is left out if earlier guesses settle all of these, and there are any.
    about: Vec<Expr>,
    /// It is also left out if an earlier equation has all of these, and there are any.
    unless_related: Vec<Expr>,
    /// If a user would write it as `chain(start).map(|n| n.field).eq(items)`.
    list: Option<List>,
}

#[derive(Clone, Debug)]
struct List {
    start: Expr,
    field: usize,
    items: Expr,
    is_reversed: bool,
}

impl Guess {
    pub fn new(expr: Expr, about: impl IntoIterator<Item = Expr>) -> Self {
        Self { expr, about: about.into_iter().collect(), unless_related: Vec::new(), list: None }
    }

    /// That `low <= high`, which mostly follows from an equation that has both.
    pub fn bound(low: &Expr, high: &Expr) -> Self {
        Self {
            unless_related: vec![low.clone(), high.clone()],
            ..Self::new(low.clone().at_most(high.clone()), [])
        }
    }

    pub fn of_list(self, start: &Expr, field: usize, items: &Expr, is_reversed: bool) -> Self {
        Self { list: Some(List { start: start.clone(), field, items: items.clone(), is_reversed }), ..self }
    }

    /// The same, never left out.
    pub fn kept(&self) -> Self {
        Self { about: Vec::new(), unless_related: Vec::new(), ..self.clone() }
    }

    pub fn is_among(&self, clauses: &[Expr]) -> bool {
        self.expr
            .simplified()
            .conjuncts()
            .iter()
            .all(|part| clauses.iter().any(|clause| is_alike(part, clause)))
    }

    pub fn text(&self, speller: &Speller) -> Option<String> {
        let Some(List { start, field, items, is_reversed }) = &self.list else {
            return speller.spell(&self.expr);
        };
        let field = &speller.object.node.as_ref()?.fields.fields()[*field].name;
        let order = if *is_reversed { ".iter().rev()" } else { "" };
        Some(format!(
            "chain({}).map(|n| n.{field}).eq({}{order})",
            speller.spell(start)?,
            speller.spell(items)?
        ))
    }
}

/// The guesses that add something to those before them.
pub fn choose(guesses: &[Guess]) -> Vec<&Guess> {
    let mut chosen: Vec<&Guess> = Vec::new();
    for guess in guesses {
        let is_settled = |term: &Expr| chosen.iter().any(|earlier| earlier.about.contains(term));
        let relates = |earlier: &&Guess| {
            let has_both =
                |part: &Expr| guess.unless_related.iter().all(|it| part.contains(&|inner| inner == it));
            earlier.expr.conjuncts().iter().any(|part| part.op == Op::Eq && has_both(part))
        };
        let is_idle = !guess.about.is_empty() && guess.about.iter().all(is_settled)
            || !guess.unless_related.is_empty() && chosen.iter().any(relates);
        chosen.extend((!is_idle).then_some(guess));
    }
    chosen
}

/// Whether they are equal but for the numbers of their variables, and the sides of an `==`.
fn is_alike(a: &Expr, b: &Expr) -> bool {
    let are_alike = |b: &mut dyn Iterator<Item = &Expr>| a.args.iter().zip(b).all(|(a, b)| is_alike(a, b));
    let is_same_op = match (&a.op, &b.op) {
        (Op::Bound(_), Op::Bound(_)) => true,
        (Op::All(_, ours), Op::All(_, theirs)) | (Op::Any(_, ours), Op::Any(_, theirs)) => ours == theirs,
        (Op::Sum(_), Op::Sum(_)) => true,
        (ours, theirs) => ours == theirs,
    };
    is_same_op
        && a.args.len() == b.args.len()
        && (are_alike(&mut b.args.iter()) || a.op == Op::Eq && are_alike(&mut b.args.iter().rev()))
}

/// A variable for a guess. Neither a clause of the user's nor a guessed fact has one of this number.
pub fn variable(name: char, ty: Type) -> (Binder, Expr) {
    let binder = Binder { id: BoundId(usize::MAX / 2 + name as usize), name: name.to_string().into(), ty };
    let value = Expr::bound(&binder);
    (binder, value)
}
