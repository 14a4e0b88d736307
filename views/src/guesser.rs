//! Narrows the invariants to the cells that a scan has left, and the specification to those that it has read.

use crate::definitions::Definitions;
use crate::scans::Scan;
use vislin_model::{Binder, BoundId, Clause, Domain, Expr, Method, Mutable, Op, Type, terms};

/// What the specification tests and returns, in terms of `abs` and the code's parameters.
pub fn asked_by(method: &Method) -> Vec<Expr> {
    let definitions = Definitions::of(&method.spec);
    let parameter = |part: &Expr| {
        let position = method.spec.params.iter().position(|&param| part.op == Op::Local(param))?;
        Some(method.code.local(method.code.params[position]))
    };
    let is_closed = |expr: &Expr| expr.locals().iter().all(|local| method.spec.params.contains(local));
    let ends = method.spec.blocks.iter().filter_map(|block| block.jump.reads());
    ends.map(|expr| definitions.expand(expr)).filter(is_closed).map(|expr| expr.replace(&parameter)).collect()
}

pub struct Guesser<'a> {
    pub scan: &'a Scan,
    pub invariants: &'a [Expr],
    pub asked: Vec<Expr>,
    pub mutable: &'a Mutable,
}

impl Guesser<'_> {
    pub fn guesses(&self) -> Vec<Expr> {
        let mut guesses: Vec<Expr> =
            self.invariants.iter().filter_map(|invariant| self.of_what_is_left(invariant)).collect();
        guesses.extend(self.asked.iter().find_map(|asked| self.of_what_was_read(asked)));
        guesses
    }

    /// `invariant`, narrowed to the cells that are left.
    fn of_what_is_left(&self, invariant: &Expr) -> Option<Expr> {
        let scan = self.scan;
        match (&invariant.op, &invariant.args[..]) {
            (Op::All(index, Domain::Range), [lo, hi, body])
                if scan.index_in(body) == Some(&Expr::bound(index)) =>
            {
                Some(Expr::all(index.clone(), Domain::Range, scan.split(lo, hi).1, body.clone()))
            }
            (Op::All(key, domain), [args @ .., body]) if let Some(index) = own_index(scan, body) => {
                Some(Expr::all(key.clone(), *domain, args.to_vec(), scan.has_read(index).or(body.clone())))
            }
            (Op::Eq, [a, b]) if matches!(a.ty, Type::Seq(_)) && (scan.is_over(a) || scan.is_over(b)) => {
                let (index, length) = (new_index(), terms::length(if scan.is_over(a) { a } else { b }));
                let [here, there] = [a, b].map(|side| terms::element(side, &Expr::bound(&index)));
                let left =
                    Expr::all(index, Domain::Range, scan.split(&Expr::int(0), &length).1, here.equals(there));
                Some(terms::length(a).equals(terms::length(b)).and(left))
            }
            (Op::Eq, [a, b]) if let Some(guess) = self.of_total(a, b).or_else(|| self.of_total(b, a)) => {
                Some(guess)
            }
            _ => {
                let without_abs = invariant.replace(&|part| (part.op == Op::Abs).then(Expr::unit));
                self.mutable.never_changes(&without_abs).then(|| invariant.clone())
            }
        }
    }

    /// For an invariant `total == sum`, where the specification asks for `total`.
    fn of_total(&self, total: &Expr, sum: &Expr) -> Option<Expr> {
        let (Op::Sum(_), [lo, hi, term]) = (&sum.op, &sum.args[..]) else { return None };
        self.scan.index_in(term)?;
        self.asked.iter().find(|asked| asked.contains(&|part| part == total))?;
        // A scan that keeps no total goes on only while it finds nothing.
        let so_far = self.scan.result(is_integer).unwrap_or_else(|| Expr::int(0));
        Some(terms::equal(total, &terms::add(&so_far, &over(sum, self.scan.split(lo, hi).1))))
    }

    /// The outermost fold in `asked`, narrowed to the cells that were read.
    pub fn of_what_was_read(&self, asked: &Expr) -> Option<Expr> {
        let scan = self.scan;
        // A search that keeps no flag goes on only while it has found nothing.
        let searching = |guess: Expr| scan.result(|ty| *ty == Type::Bool).is_none().then_some(guess);
        match (&asked.op, &asked.args[..]) {
            (Op::All(_, Domain::Range), [lo, hi, _]) => searching(over(asked, scan.split(lo, hi).0)),
            (Op::Any(index, Domain::Range) | Op::Position(index), [lo, hi, body]) => searching(Expr::all(
                index.clone(),
                Domain::Range,
                scan.split(lo, hi).0,
                body.clone().negated(),
            )),
            (Op::All(key, Domain::Keys) | Op::Any(key, Domain::Keys), [keys, body]) => {
                let passed =
                    if matches!(asked.op, Op::All(..)) { body.clone() } else { body.clone().negated() };
                let was_read =
                    scan.has_read(&self.index_of(key)?).and(terms::contains(keys, &Expr::bound(key)));
                searching(Expr::all(key.clone(), Domain::Type, [], was_read.implies(passed)))
            }
            (Op::Sum(_), [lo, hi, _]) => {
                Some(scan.result(is_integer)?.equals(over(asked, scan.split(lo, hi).0)))
            }
            _ if matches!(asked.ty, Type::Seq(_)) && !scan.is_reversed && self.asked.contains(asked) => {
                let (copy, index) = (scan.result(|ty| *ty == asked.ty)?, new_index());
                let [here, there] = [&copy, asked].map(|side| terms::element(side, &Expr::bound(&index)));
                let read = scan.split(&Expr::int(0), &terms::length(asked)).0;
                Some(Expr::all(index, Domain::Range, read, here.equals(there)))
            }
            _ => asked
                .args
                .iter()
                .filter(|_| asked.op.binder().is_none())
                .find_map(|arg| self.of_what_was_read(arg)),
        }
    }

    /// The cell in which the invariants say that `key` belongs.
    fn index_of(&self, key: &Binder) -> Option<Expr> {
        self.invariants.iter().find_map(|invariant| match (&invariant.op, &invariant.args[..]) {
            (Op::All(other, Domain::Type), [body]) if other.ty == key.ty => {
                Some(terms::substitute(own_index(self.scan, body)?, other, &Expr::bound(key)))
            }
            _ => None,
        })
    }
}

/// The index at which `body` reads the scanned sequence, unless a quantifier inside it binds that.
fn own_index<'e>(scan: &Scan, body: &'e Expr) -> Option<&'e Expr> {
    let index = scan.index_in(body)?;
    let binds = |part: &Expr| part.op.binder().is_some_and(|inner| index.mentions(&Op::Bound(inner.id)));
    (!body.contains(&binds)).then_some(index)
}

/// The same fold over another range.
fn over(fold: &Expr, range: [Expr; 2]) -> Expr {
    Expr::new(fold.op.clone(), range.into_iter().chain(fold.args.last().cloned()), fold.ty.clone())
}

fn is_integer(ty: &Type) -> bool {
    matches!(ty, Type::Int(_))
}

/// No clause of the user's has a variable of this number.
fn new_index() -> Binder {
    Binder { id: BoundId(usize::MAX), name: "index".into(), ty: Type::INT }
}

/// Those conjuncts of `guesses` that speak of `abs`, with `view` in its place.
pub fn on_view(guesses: &[Expr]) -> Vec<Clause> {
    let view = |part: &Expr| (part.op == Op::Abs).then(|| Expr::leaf(Op::View, part.ty.clone()));
    let guesses = guesses.iter().flat_map(|guess| guess.replace(&view).simplified().conjuncts());
    guesses.filter(|guess| guess.mentions(&Op::View)).map(Clause::guessed).collect()
}
