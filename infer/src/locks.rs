//! For a call that takes several locks of one shape: guesses which it holds, and which it holds at most, so that
//! it can be shown not to take one twice.

use crate::{Guesses, terms};
use vislin_model::{
    Binder, BoundId, Domain, Expr, HeldLocks, LockMode, Op, Place, PointId, Routine, StmtKind, Type,
};

/// Pairs are made of no more keys than this.
const MOST_KEYS: usize = 8;
/// And conditions are put on no more than this, so that other guesses still have room.
const MOST_GUARDED_KEYS: usize = 3;

pub fn propose(routine: &Routine, guesses: &mut Guesses) {
    let program = guesses.program;
    let owner = program.point(routine.steps[0].from).owner;
    for (index, point) in program.points.iter().enumerate().filter(|(_, point)| point.owner == owner) {
        let ghosts = routine.ghosts;
        let is_ghost =
            |local| [ghosts.passed, ghosts.modified, ghosts.expected, ghosts.opened].contains(&local);
        let live = point.used.iter().filter(|&&local| !is_ghost(local));
        let parts: Vec<Expr> = live.flat_map(|&local| terms::parts(&routine.function.local(local))).collect();
        // A guard that may have been moved or dropped has a flag, or is in an `Option`.
        let cases: Vec<Expr> =
            parts.iter().filter(|part| part.ty != Type::Ptr).flat_map(terms::cases).collect();
        for (lock, mode) in routine.held.iter().flat_map(|held| taken(routine, held)) {
            let holds = Expr::predicate(Op::Holds(mode), [lock.expr().clone()]);
            let nulls =
                lock.operands().into_iter().filter(|it| it.ty == Type::Ptr).map(|it| it.clone().is_null());
            for excuse in std::iter::once(Expr::bool(false)).chain(nulls).chain(cases.iter().cloned()) {
                guesses.add(PointId(index), &excuse.or(holds.clone()));
            }
        }
        for held in routine.held.iter().filter(|held| point.used.contains(&held.set)) {
            let (set, mut keys) = (routine.function.local(held.set), keys(routine, held));
            let Type::Set(ty) = &set.ty else { continue };
            keys.retain(|key| key.locals().iter().all(|local| point.used.contains(local)));
            let named = keys.len().min(MOST_GUARDED_KEYS);
            // A release may go through a copy of the local that has the node or the index.
            let others = parts.iter().flat_map(|part| match (&**ty, &part.ty) {
                (Type::Int(_), Type::Int(_)) => vec![part.clone()],
                (Type::Ptr, _) => terms::pointers(part).into_iter().map(|(_, pointer)| pointer).collect(),
                _ => Vec::new(),
            });
            let others: Vec<Expr> = others.filter(|other| !keys.contains(other)).collect();
            keys.extend(others);
            keys.truncate(MOST_KEYS);
            let mut add = |guess| guesses.add(PointId(index), &guess);
            let binder = Binder { id: BoundId(usize::MAX), name: "lock".into(), ty: Type::clone(ty) };
            let is = |key: &Expr| Expr::bound(&binder).equals(key.clone());
            let each = |body: Expr| Expr::all(binder.clone(), Domain::Keys, [set.clone()], body);

            add(each(Expr::bool(false)));
            keys.iter().for_each(|key| add(each(is(key))));
            for (position, key) in keys.iter().enumerate() {
                keys[..position].iter().for_each(|other| add(each(is(other).or(is(key)))));
            }
            add(each(Expr::disjunction(keys.iter().map(is))));
            if **ty == Type::Ptr {
                add(each(is(&Expr::null()).negated()));
            }
            for case in &cases {
                add(each(case.clone()));
                for key in &keys[..named] {
                    add(each(case.clone().or(is(key).negated())));
                    add(each(case.clone().or(is(key))));
                }
            }
        }
    }
}

/// Each such lock that the function lets go of, as it names it there.
fn taken<'a>(routine: &'a Routine, held: &'a HeldLocks) -> impl Iterator<Item = (&'a Place, LockMode)> {
    routine.function.stmts().filter_map(|stmt| match &stmt.kind {
        StmtKind::Release { lock, mode } if lock.shape() == held.shape => Some((lock, *mode)),
        _ => None,
    })
}

/// Each way in which the function names such a lock. A release names one that is held, so those come first.
fn keys(routine: &Routine, held: &HeldLocks) -> Vec<Expr> {
    let mut uses: Vec<_> = routine
        .function
        .stmts()
        .filter_map(|stmt| match &stmt.kind {
            StmtKind::Release { lock, .. } => Some((0, lock)),
            StmtKind::Acquire { lock, .. } => Some((1, lock)),
            _ => None,
        })
        .collect();
    uses.sort_by_key(|(rank, _)| *rank);
    let mut keys = Vec::new();
    for key in uses.iter().filter(|(_, lock)| lock.shape() == held.shape).map(|(_, lock)| lock.lock_key()) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys
}
