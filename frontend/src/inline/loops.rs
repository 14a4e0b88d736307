//! Loops. The body is tried until it is known what one turn changes, and each such leaf gets a local.

use super::clauses::Turn;
use super::intrinsics::Turns;
use super::merge::{Leaves, is_older};
use super::value::Value;
use super::{Flow, Inliner, Role, Slots, Stop, Way};
use crate::graph::Impurity;
use crate::limits;
use crate::mir::{Code, For, Head, Stmt};
use std::rc::Rc;
use vislin_model::{BlockId, Clause, Expr, Jump, LocalId, StmtKind, Type, terms};

/// The locals that one turn hands to the next.
struct Carried {
    locals: Vec<Expr>,
    /// Those before this one do not change in the loop.
    first_new: LocalId,
}

/// The counter of a `for` loop.
struct Counter {
    local: Expr,
    first: Expr,
    step: i128,
    goes_on: Expr,
    bounds: Expr,
}

impl<'i, 'a> Inliner<'i, 'a> {
    /// A specification and a clause can have no loop, so there a short one is written out.
    fn is_loop_free(&self) -> bool {
        self.mode.in_formula
            || matches!(self.role, Role::Declaration | Role::SpecConstructor | Role::SpecMethod)
    }

    fn refuse_loop<T>(&mut self) -> Flow<T> {
        let owner = if self.mode.in_formula { "a clause" } else { "a specification" };
        let help =
            "use `all`, `any`, `sum`, `count`, `position` or `collect`, with closures that change nothing";
        self.unsupported(&format!("a loop with no constant bound in {owner}"), help)
    }

    pub(super) fn plain_loop(&mut self, head: &Head, body: &[Stmt]) -> Flow<()> {
        if !head.is_unrolled && !self.is_loop_free() {
            return self.repeat(head, None, &|this| this.run(body));
        }
        let at = self.at;
        if !head.is_unrolled {
            self.head_clauses(head, &|_| Ok(()))?;
        }
        (0..=limits::UNROLLING + 1).try_for_each(|_| self.run(body))?;
        self.at = at;
        self.refuse_loop()
    }

    pub(super) fn for_loop(&mut self, it: &For) -> Flow<()> {
        let (turns, at) = (self.turns_of(&it.domain)?, self.at);
        let turn = |this: &mut Self, index: &Expr| {
            this.put(it.index, Value::Data(index.clone()));
            this.run(&it.turn)?;
            Rc::make_mut(&mut this.way.slots[this.current]).remove(&it.index);
            this.at = at;
            Ok(())
        };
        let count =
            if let Turns::Range { lo, hi, .. } = &turns { terms::distance(lo, hi).as_int() } else { None };
        match (&turns, count.filter(|count| *count <= limits::UNROLLING), &it.search) {
            (Turns::Range { lo, hi, is_reversed }, ..) if !self.is_loop_free() => {
                let first_new = self.next_local();
                let counter = self.counter(lo, hi, *is_reversed);
                self.repeat_from(first_new, &it.head, Some(&counter), &|this| turn(this, &counter.local))?;
            }
            (Turns::Range { lo, hi, is_reversed }, Some(count), _) => {
                let index = |position| {
                    if *is_reversed { terms::plus(hi, -1 - position) } else { terms::plus(lo, position) }
                };
                self.head_clauses(&it.head, &|this| turn(this, &index(0)))?;
                (0..count).try_for_each(|position| turn(self, &index(position)))?;
            }
            (Turns::Endless, ..) => {
                return self.unsupported("a loop over an endless range", "use `loop` and a counter");
            }
            (_, _, Some((test, found))) => self.search_loop(it, &turns, test, found)?,
            (Turns::Range { .. }, ..) => return self.refuse_loop(),
            (Turns::Keys(_), ..) => {
                return self.unsupported(
                    "a loop over a set or a map",
                    "use `len`, `all` or `any`, which do not depend on the order",
                );
            }
            _ => {
                return self.unsupported(
                    "this fold over nodes or operations",
                    "use `all`, `any` or `eq`, or `count` on a whole chain",
                );
            }
        }
        self.run(&it.run_out)
    }

    /// The iterator is borrowed for the whole loop, so what its turns depend on needs no snapshot.
    fn turns_of(&mut self, domain: &Code) -> Flow<Turns> {
        let mut found = None;
        let leaves = self.scratch_leaves(|this| {
            this.run(&domain.stmts)?;
            let turns = this.take(domain.result).and_then(|value| this.turns(&value))?;
            Ok(found.insert(turns).leaves().into_iter().map(|leaf| leaf.clone()).collect())
        })?;
        let (Some(mut turns), Ok(leaves)) = (found, leaves) else {
            // It takes an access to know the length of what an `UnsafeCell` holds.
            return self
                .run(&domain.stmts)
                .and_then(|()| self.take(domain.result))
                .and_then(|value| self.turns(&value));
        };
        turns.leaves().into_iter().zip(leaves).for_each(|(leaf, purified)| *leaf = purified);
        Ok(turns)
    }

    fn counter(&mut self, lo: &Expr, hi: &Expr, is_reversed: bool) -> Counter {
        let (_, local) = self.local(None, Type::INT);
        let (first, step) = if is_reversed { (terms::plus(hi, -1), -1) } else { (lo.clone(), 1) };
        let (started, goes_on, not_past) = match is_reversed {
            false => (terms::at_most(lo, &local), terms::less(&local, hi), terms::at_most(&local, hi)),
            true => (
                terms::less(&local, hi),
                terms::at_most(lo, &local),
                terms::at_most(&terms::plus(lo, -1), &local),
            ),
        };
        let is_ordered = terms::distance(lo, hi) == *hi;
        let bounds =
            started.and(if is_ordered { not_past } else { not_past.or(terms::equal(&local, &first)) });
        Counter { local, first, step, goes_on, bounds }
    }

    fn repeat(&mut self, head: &Head, counter: Option<&Counter>, turn: &Turn<'_, 'i, 'a>) -> Flow<()> {
        self.repeat_from(self.next_local(), head, counter, turn)
    }

    /// It goes on where the counter has run out.
    fn repeat_from(
        &mut self,
        first_new: LocalId,
        head: &Head,
        counter: Option<&Counter>,
        turn: &Turn<'_, 'i, 'a>,
    ) -> Flow<()> {
        if self.mode.first_own().is_some() {
            return Err(Stop::Impure(Impurity { span: Some(self.at), reason: "has a loop" }));
        }
        let (entry, before, at) = (self.way.clone(), self.checkpoint(), self.at);
        let (blocks, errors) = (self.out.blocks.len(), self.errors.len());
        let (mut state, mut carried) = (entry.clone(), Carried { locals: Vec::new(), first_new });
        for _ in 0..limits::LOOP_TRIALS {
            state.block = self.new_block();
            (self.way, self.at) = (state.clone(), at);
            self.emit(StmtKind::LoopHead(Vec::new()))?;
            self.loops += 1;
            let knew_of_repins = self.out.may_have_repinned;
            let done = counter.map(|counter| self.fork(counter.goes_on.clone()));
            let back = self.onward(turn)?;
            self.loops -= 1;
            self.at = at;
            if let Some(back) = &back {
                let (slots, moves) = self.carry(&state, back, &mut carried)?;
                // The start of the turn was lowered as if no guard could have gone yet.
                let missed_repin = !knew_of_repins && self.unpins_on_the_way(state.block, back.block);
                if slots != state.slots || missed_repin {
                    state.slots = slots;
                    self.roll_back(&before);
                    self.out.blocks.truncate(blocks);
                    self.errors.truncate(errors);
                    continue;
                }
                let advance = counter.map(|it| (it.local.clone(), terms::plus(&it.local, it.step)));
                self.go_to_head(back.block, moves.into_iter().chain(advance).collect(), state.block);
            }
            let (_, mut moves) = self.carry(&state, &entry, &mut carried)?;
            let unset = carried.locals.iter().filter(|local| moves.iter().all(|(known, _)| known != *local));
            moves.extend(unset.map(|local| (local.clone(), terms::filler(&local.ty))).collect::<Vec<_>>());
            moves.extend(counter.map(|it| (it.local.clone(), it.first.clone())));
            self.go_to_head(entry.block, moves, state.block);

            self.way = state;
            let mut clauses: Vec<Clause> =
                counter.map(|it| Clause { expr: it.bounds.clone(), span: at }).into_iter().collect();
            clauses.extend(self.head_clauses(head, turn)?);
            self.out.blocks[self.way.block.0].stmts[0].kind = StmtKind::LoopHead(clauses);
            self.way = done.ok_or(Stop::Left)?;
            self.way.path.truncate(entry.path.len());
            return Ok(());
        }
        self.unsupported(
            "a loop in which a reference keeps pointing to new variables",
            "declare the reference inside the loop",
        )
    }

    /// The state at the head that covers both `head` and `arrival`, and how to get to it from `arrival`.
    fn carry(
        &mut self,
        head: &Way,
        arrival: &Way,
        carried: &mut Carried,
    ) -> Flow<(Slots, Vec<(Expr, Expr)>)> {
        let mut moves = Vec::new();
        let mut merger = |this: &mut Self, leaves: Leaves| {
            let local = match (leaves.first, leaves.second) {
                (Some(own), _) if carried.locals.contains(own) => own.clone(),
                (Some(only), None) | (None, Some(only)) if is_older(only, carried.first_new) => {
                    return only.clone();
                }
                (Some(own), Some(other)) if own == other && is_older(own, carried.first_new) => {
                    return own.clone();
                }
                _ => {
                    carried.locals.push(this.local_for(&leaves));
                    carried.locals[carried.locals.len() - 1].clone()
                }
            };
            moves.extend(
                leaves.second.filter(|value| **value != local).map(|value| (local.clone(), value.clone())),
            );
            local
        };
        Ok((self.merge_slots(head, arrival, &mut merger)?, moves))
    }

    /// Makes all the moves at once, at the end of `from`.
    fn go_to_head(&mut self, from: BlockId, mut moves: Vec<(Expr, Expr)>, head: BlockId) {
        for position in 0..moves.len() {
            if moves[..position].iter().any(|(earlier, _)| moves[position].1.mentions(&earlier.op)) {
                let (_, saved) = self.local(None, moves[position].0.ty.clone());
                let value = std::mem::replace(&mut moves[position].1, saved.clone());
                self.set_in(from, &saved, value);
            }
        }
        moves.into_iter().for_each(|(local, value)| self.set_in(from, &local, value));
        self.out.blocks[from.0].jump = Jump::Goto(head);
    }

    /// A loop that only looks for an item needs no order.
    fn search_loop(&mut self, it: &For, turns: &Turns, test: &Code, found: &[Stmt]) -> Flow<()> {
        let (at, errors, failures) = (self.at, self.errors.len(), self.failures);
        let passes = |this: &mut Self, index: Value| {
            this.put(it.index, index);
            this.run(&test.stmts)?;
            this.take(test.result)
        };
        let searched = self.search(turns, true, passes)?.ok_or(Stop::Failed).and_then(|exists| {
            let exists = self.snapshot(exists);
            // It must leave the loop, and without the item.
            self.either(exists, false, |this| this.run(found).and(Err(Stop::Failed)), |_| Ok(()))
        });
        if !matches!(searched, Err(Stop::Failed)) && self.failures == failures {
            return searched;
        }
        self.errors.truncate(errors);
        self.at = at;
        let help =
            "let its `if` leave the loop without using the item, or use `all`, `any`, `sum` or `position`";
        self.unsupported(
            "a loop over a set or a map, or in a specification, that does more than search",
            help,
        )
    }
}
