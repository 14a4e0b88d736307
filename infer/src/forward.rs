//! Guesses that what was true earlier in a call, or something weaker, still is.

use crate::Guesses;
use crate::paths::Path;
use crate::terms::{self, reach};
use vislin_model::{Binder, BoundId, Domain, Expr, Mutable, Op, PointId, PointKind, Routine, Shape, Type};

/// The steps are in the order of the code, so a round carries a guess as far as a loop's back edge.
const ROUNDS: usize = 3;
const LARGEST_GUESS: usize = 60;
const MOST_TWINS: usize = 2;

pub fn propose(routine: &Routine, paths: &[Path], guesses: &mut Guesses) {
    let program = guesses.program;
    let mutable = Mutable::of(&program.object);
    let arrivals: Vec<Arrival> =
        paths.iter().filter_map(|path| Arrival::new(guesses, routine, path)).collect();
    // Guesses made from templates are made everywhere already, so only these are carried on.
    let mut carried: Vec<Vec<Expr>> = program
        .points
        .iter()
        .map(|point| point.clauses.iter().map(|clause| clause.expr.simplified()).collect())
        .collect();
    let mut guarded = vec![Vec::new(); program.points.len()];
    let rechecks = rechecks(paths, &mutable);
    for round in 0..ROUNDS {
        for arrival in &arrivals {
            let is_loop = matches!(program.point(arrival.point).kind, PointKind::Loop | PointKind::LocalLoop);
            // A loop's clause needs no twin that is a turn behind.
            let is_stated = |fact: &Expr| {
                program.point(arrival.point).clauses.iter().any(|clause| clause.expr.simplified() == *fact)
            };
            let earlier: Vec<Expr> =
                carried[arrival.path.from.0].iter().filter(|fact| !is_stated(fact)).cloned().collect();
            let mut known = arrival.carry(&earlier);
            if round == 0 {
                let learned = arrival.learned().into_iter().filter(|fact| fact.size() <= LARGEST_GUESS);
                known.extend(learned.flat_map(|fact| {
                    weakenings(&fact, is_loop, &mutable, program.object.link_of(Expr::null()).is_some())
                }));
            }
            if round == 0 || !is_loop {
                known.extend(arrival.definitions(&carried[arrival.path.from.0], &arrivals));
            }
            let guards = arrival.guards(&arrivals);
            for fact in known.iter().map(Expr::simplified) {
                guesses.add(arrival.point, &fact);
                for guess in guards.iter().map(|guard| guard.clone().implies(fact.clone()).simplified()) {
                    guesses.add(arrival.point, &guess);
                    remember(&mut guarded[arrival.point.0], guess);
                }
                if fact.op == Op::Eq && !mutable.never_changes(&fact) {
                    let is_tested = |recheck: &Expr, part: &Expr| {
                        recheck.args.contains(part) && !mutable.never_changes(part)
                    };
                    let others =
                        rechecks.iter().filter(|recheck| !fact.contains(&|part| is_tested(recheck, part)));
                    others.for_each(|recheck| {
                        guesses.add(arrival.point, &recheck.clone().implies(fact.clone()))
                    });
                }
                remember(&mut carried[arrival.point.0], fact);
            }
        }
    }
    // These come last, so that they take the room of no plainer guess.
    for arrival in (0..ROUNDS).flat_map(|_| &arrivals) {
        for fact in arrival.carry(&guarded[arrival.path.from.0]).iter().map(Expr::simplified) {
            guesses.add(arrival.point, &fact);
            remember(&mut guarded[arrival.point.0], fact);
        }
    }
}

fn remember(known: &mut Vec<Expr>, fact: Expr) {
    if !known.contains(&fact) && known.len() < crate::MOST_AT_ONE_POINT {
        known.push(fact);
    }
}

/// Each test that a counter still has the value that a local holds. While it does, as with the
/// version of a sequence lock, what else was read may be unchanged too.
fn rechecks(paths: &[Path], mutable: &Mutable) -> Vec<Expr> {
    let mut found = Vec::new();
    for test in
        paths.iter().flat_map(|path| path.conditions.iter().map(|condition| path.with_cells(condition)))
    {
        let compares_local = terms::equalities([&test])
            .any(|(local, _)| matches!(local.ty, Type::Int(_)) && local.ty != Type::TAG);
        if compares_local && !mutable.never_changes(&test) && !found.contains(&test) {
            found.push(test);
        }
    }
    found
}

/// The end of a path, where its symbols have to be put back in terms of live locals.
struct Arrival<'a> {
    path: &'a Path,
    point: PointId,
    /// Each part of each live local, with its value. The user's own variables come first.
    values: Vec<(Expr, Expr)>,
    whole_locals: Vec<Expr>,
}

impl<'a> Arrival<'a> {
    fn new(guesses: &Guesses, routine: &Routine, path: &'a Path) -> Option<Self> {
        let point = path.to?;
        let ghosts = routine.ghosts;
        let mut live = guesses.program.point(point).used.clone();
        live.retain(|local| ![ghosts.expected, ghosts.opened].contains(local));
        live.sort_by_key(|local| routine.function.locals[local.0].name.is_none());
        let locals: Vec<Expr> = live.into_iter().map(|local| routine.function.local(local)).collect();
        let values = locals.iter().flat_map(terms::parts).map(|part| (path.value_of(&part), part));
        let values = values.map(|(value, part)| (part, value)).collect();
        let whole_locals = locals.into_iter().filter(|local| path.value_of(local) == *local).collect();
        Some(Self { path, point, values, whole_locals })
    }

    /// Says of the state here what `expr` says of the path's symbols, if that can be done.
    fn restate(&self, expr: &Expr) -> Option<Expr> {
        if self.whole_locals.contains(expr) {
            return Some(expr.clone());
        }
        let is_symbolic = !expr.locals().is_empty();
        if let Some((part, _)) = self.values.iter().find(|(_, value)| is_symbolic && value == expr) {
            return Some(part.clone());
        }
        if !matches!(expr.op, Op::Local(_)) {
            return self.restate_inside(expr);
        }
        let undone = self.values.iter().find_map(|(part, value)| {
            let inverse = match value.op {
                Op::Add => Op::Sub,
                Op::Sub => Op::Add,
                _ => return None,
            };
            let is_offset = value.args[0] == *expr && value.args[1].locals().is_empty();
            is_offset.then(|| Expr::arithmetic(inverse, part.clone(), value.args[1].clone()))
        });
        undone.or_else(|| self.restate(self.path.origin(expr)?))
    }

    fn restate_inside(&self, expr: &Expr) -> Option<Expr> {
        let args: Vec<Expr> = expr.args.iter().map(|arg| self.restate(arg)).collect::<Option<_>>()?;
        // `i - 1 - 1` is a turn of a loop too far back to matter.
        let is_offset =
            |op: &Op, args: &[Expr]| matches!(op, Op::Add | Op::Sub) && args[1].as_int().is_some();
        let is_stale =
            is_offset(&expr.op, &args) && args[0].op == expr.op && is_offset(&args[0].op, &args[0].args);
        (!is_stale).then(|| Expr::new(expr.op.clone(), args, expr.ty.clone()))
    }

    /// Restates what was known at the path's start. A local that is gone may have left a twin,
    /// which may be a cell that a lock keeps from changing.
    fn carry(&self, known: &[Expr]) -> Vec<Expr> {
        let is_place =
            |twin: &Expr| Shape::of(if twin.op == Op::Len { &twin.args[0] } else { twin }).is_some();
        let twins: Vec<(&Expr, &Expr)> = terms::equalities(self.path.conditions.iter().chain(known))
            .filter(|(local, twin)| {
                is_place(twin) && self.restate(local).is_none() && self.restate(twin).is_some()
            })
            .collect();
        // What is known is guesswork, so the first twin may be a false one.
        let twin = |part: &Expr, choice: usize| {
            let own = twins.iter().filter(|(local, _)| *local == part).map(|(_, twin)| (*twin).clone());
            own.take(choice + 1).last()
        };
        // What a link led to once says little of what it reaches now, and short lists hide that.
        let suits = |twin: &Expr, fact: &Expr| !fact.mentions(&Op::Reach) || !twin.mentions(&Op::Node);
        let restated = |fact: &Expr| match self.restate(fact) {
            Some(fact) => vec![fact],
            None => (0..MOST_TWINS)
                .filter_map(|choice| {
                    self.restate(&fact.replace(&|part| twin(part, choice).filter(|twin| suits(twin, fact))))
                })
                .collect(),
        };
        let observed = self.path.observations.iter().filter(|seen| self.restate(seen).is_none());
        known.iter().chain(observed).flat_map(restated).collect()
    }

    /// What the path itself shows.
    fn learned(&self) -> Vec<Expr> {
        let mut facts = Vec::new();
        for seen in self.path.conditions.iter().chain(&self.path.observations) {
            facts.extend(
                self.restate_inside(seen).filter(|_| !seen.args.is_empty()).or_else(|| self.restate(seen)),
            );
        }
        facts.extend(self.path.conditions.iter().filter_map(|condition| self.still_differs(condition)));
        for (position, (part, value)) in
            self.values.iter().enumerate().filter(|(_, (part, value))| part != value)
        {
            let definition = if matches!(value.op, Op::Local(_)) {
                self.restate(value)
            } else {
                self.restate_inside(value)
            };
            facts.extend(definition.map(|definition| part.clone().equals(definition)));
            facts.extend(terms::cases(part).into_iter().filter(|case| self.holds(case)));
            // A sum stands for its first operand once that is gone, which was not negative.
            let offset = value
                .args
                .get(1)
                .filter(|it| value.op == Op::Add && it.as_int().is_none() && it.locals().is_empty());
            facts.extend(offset.map(|offset| offset.clone().at_most(part.clone())));
            facts.extend(self.filled_with(part, value));
            let twins = self.values[..position].iter().filter(|(_, other)| same_size(other, value));
            facts.extend(twins.map(|(twin, _)| size(twin).equals(size(part))));
        }
        facts.iter().flat_map(|fact| fact.simplified().conjuncts()).collect()
    }

    /// An index that differed from a cell may go on doing so, as at the ends of a ring.
    fn still_differs(&self, condition: &Expr) -> Option<Expr> {
        let compared = condition.args.first().filter(|it| condition.op == Op::Not && it.op == Op::Eq)?;
        let [left, right] = &compared.args[..] else { return None };
        let side = |side: &Expr| self.restate(self.path.origin(side).unwrap_or(side));
        let is_between_indices =
            matches!(left.ty, Type::Int(_)) && left.as_int().or(right.as_int()).is_none();
        is_between_indices.then_some(side(left)?.equals(side(right)?).negated())
    }

    /// What each value that the path has worked out is, where [`Self::learned`] cannot say: its operands are gone,
    /// or another way to this point gives it another value.
    fn definitions(&self, known: &[Expr], all: &[Arrival]) -> Vec<Expr> {
        let twin = |part: &Expr| {
            let mut twins =
                terms::equalities(known).filter(|(local, twin)| *local == part && twin.as_int().is_none());
            twins
                .find(|(local, twin)| self.restate(local).is_none() && self.restate(twin).is_some())
                .map(|it| it.1.clone())
        };
        let is_worked_out = |(part, value): &&(Expr, Expr)| {
            match part.ty {
                Type::Int(_) => matches!(value.op, Op::Add | Op::Sub | Op::Wrap | Op::If),
                // Such as what a closure gave, which the model looks up in a parameter.
                Type::Enum(_) => {
                    matches!(value.op, Op::Index | Op::Field(_))
                        && !value.mentions(&Op::Object)
                        && !value.mentions(&Op::Node)
                }
                _ => false,
            }
        };
        let mut facts = Vec::new();
        for (part, value) in self.values.iter().filter(is_worked_out) {
            let Some(definition) = self.restate_inside(&value.replace(&twin)) else { continue };
            let fact = part.clone().equals(definition);
            facts.extend(self.restate_inside(value).is_none().then(|| fact.clone()));
            let rivals =
                all.iter().filter(|other| other.point == self.point && other.path.from == self.path.from);
            for rival in rivals.filter(|other| other.path.value_of(part) != *value) {
                let parting = self
                    .path
                    .conditions
                    .iter()
                    .zip(&rival.path.conditions)
                    .find(|(ours, theirs)| ours != theirs);
                let condition = parting.and_then(|(ours, _)| self.restate(&ours.replace(&twin)));
                facts.extend(
                    condition.filter(|it| !it.locals().is_empty()).map(|it| it.implies(fact.clone())),
                );
            }
        }
        facts
    }

    /// A sequence that grows by some value may hold nothing else.
    fn filled_with(&self, sequence: &Expr, value: &Expr) -> Option<Expr> {
        let element = self.restate(value.args.get(1).filter(|_| value.op == Op::Push)?)?;
        let index = Binder { id: BoundId(usize::MAX), name: "index".into(), ty: Type::USIZE };
        let body = sequence.clone().at(Expr::bound(&index)).equals(element);
        Some(Expr::all(index, Domain::Range, [Expr::int(0), sequence.clone().length()], body))
    }

    fn holds(&self, condition: &Expr) -> bool {
        self.path.value_of(condition).as_bool() == Some(true)
    }

    /// Flags that tell this way into the point from some other.
    fn guards(&self, all: &[Arrival]) -> Vec<Expr> {
        let differs = |case: &Expr| {
            all.iter().any(|other| other.point == self.point && other.holds(&case.clone().negated()))
        };
        let cases = self.values.iter().flat_map(|(part, _)| terms::cases(part));
        cases.filter(|case| self.holds(case) && differs(case)).collect()
    }
}

/// An integer itself, or the length of a sequence.
fn size(value: &Expr) -> Expr {
    match (&value.ty, &value.op) {
        (Type::Seq(_), Op::Empty) => Expr::int(0),
        (Type::Seq(_), _) => value.clone().length(),
        _ => value.clone(),
    }
}

/// Two counters that start out equal may keep in step.
fn same_size(left: &Expr, right: &Expr) -> bool {
    size(left).as_int().is_some_and(|start| size(right).as_int() == Some(start))
}

/// `fact`, and what may be left of it once other threads, or more turns of a loop, have run.
fn weakenings(fact: &Expr, is_loop: bool, mutable: &Mutable, has_link: bool) -> Vec<Expr> {
    let mut weaker = vec![fact.clone()];
    let is_volatile = !mutable.never_changes(fact);
    let (is_negated, comparison) = if fact.op == Op::Not { (true, &fact.args[0]) } else { (false, fact) };
    let [left, right] = &comparison.args[..] else { return weaker };
    let (a, b) = (left.clone(), right.clone());
    match (&comparison.op, &left.ty, is_negated) {
        _ if left.ty == Type::TAG => {}
        (Op::Eq, Type::Int(_), false) if is_volatile || is_loop => {
            weaker.extend([a.clone().at_most(b.clone()), b.at_most(a.clone())]);
            weaker.extend(is_volatile.then(|| a.equals(Expr::int(0)).or(fact.clone())));
        }
        (Op::Eq, Type::Int(_), true) if is_volatile => {
            weaker.extend(
                [(&a, &b), (&b, &a)].into_iter().flat_map(|(low, high)| {
                    [low.clone().less(high.clone()), low.clone().at_most(high.clone())]
                }),
            );
        }
        (Op::Lt, _, false) if is_volatile => weaker.push(a.at_most(b)),
        (Op::Eq, Type::Bool, false) if is_volatile => {
            weaker.extend([a.clone().implies(b.clone()), b.implies(a)])
        }
        (Op::Eq, Type::Ptr, false) if is_volatile => {
            weaker.push(a.is_null().or(fact.clone()));
            weaker.extend([reach(left, right), reach(right, left)].into_iter().filter(|_| has_link));
        }
        _ => {}
    }
    weaker
}
