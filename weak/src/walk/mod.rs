//! Follows every path of every method, with what the call knows there. Paths are never merged.

mod atomics;
mod copies;
mod decisions;
mod echoes;
mod handles;
mod pointers;
mod rounds;
mod speculation;
mod stmts;
mod turns;

use crate::causes::{Blame, Cell, Cells, Messages, Sight, Topic, Unknown};
use crate::findings::{Conduct, Ending, Findings, Hazard, Writes};
use crate::tactics::Tactics;
use std::collections::{BTreeMap, BTreeSet};
use vislin_model::{
    Block, BlockId, Jump, LocalId, MethodId, Mutable, PointId, Program, Routine, Shape, Span,
};

/// Of one method. It bounds the work on any input.
const MOST_STATES: usize = 50_000;

/// What is known of a call at one place on one path.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    sight: Sight,
    pointers: pointers::Pointers,
    copies: copies::Copies,
    decisions: decisions::Decisions,
    echo: Option<echoes::Echo>,
    rounds: rounds::Rounds,
    speculation: Option<speculation::Speculation>,
    /// The cell that it must release before it writes anything else, and the access that says so.
    owed: Option<(Cell, Span)>,
    conduct: Conduct,
    step: StepSoFar,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct StepSoFar {
    /// The atomic access whose `Assign` may be still to come.
    open: Option<atomics::Open>,
    accessed: Option<Shape>,
    /// That access was a write.
    has_written: bool,
    /// It has made a read that may be stale.
    is_loose: bool,
    has_effect: bool,
}

struct Walker<'a> {
    program: &'a Program,
    tactics: &'a Tactics,
    mutable: &'a Mutable,
    method: MethodId,
    routine: &'a Routine,
    /// What earlier rounds have found.
    writes: &'a Writes,
    cells: &'a mut Cells,
    conditions: decisions::Conditions,
    messages: &'a mut Messages,
    findings: &'a mut Findings,
}

/// None if there are too many paths.
pub fn walk(program: &Program, tactics: &Tactics, cells: &mut Cells) -> Option<Findings> {
    let (mutable, mut messages, mut writes) =
        (Mutable::of(&program.object), Messages::default(), Writes::default());
    loop {
        let (heard, mut findings) = (messages.clone(), Findings::default());
        for (index, routine) in program.methods.iter().enumerate() {
            let (method, mutable, writes) = (MethodId(index), &mutable, &writes);
            let (messages, findings) = (&mut messages, &mut findings);
            let conditions = decisions::Conditions::of(&routine.function);
            Walker {
                program,
                tactics,
                mutable,
                method,
                routine,
                writes,
                cells,
                conditions,
                messages,
                findings,
            }
            .method()?;
        }
        if writes.take_in(&findings.writes) {
            // They were worked out for fewer writes than there are.
            messages = Messages::default();
        } else if messages == heard {
            return Some(findings);
        }
    }
}

impl Walker<'_> {
    fn method(&mut self) -> Option<()> {
        let steps: BTreeMap<PointId, &[Block]> =
            self.routine.steps.iter().map(|step| (step.from, &step.blocks[..])).collect();
        let mut pending = vec![(self.routine.steps[0].from, BlockId(0), State::default())];
        let mut seen = BTreeSet::new();
        while let Some((from, id, mut state)) = pending.pop() {
            if !seen.insert((from, id, state.clone())) {
                continue;
            }
            if seen.len() > MOST_STATES {
                return None;
            }
            let block = &steps[&from][id.0];
            block.stmts.iter().for_each(|stmt| self.stmt(&mut state, stmt));
            let span = block.stmts.last().map_or(self.program.point(from).span, |stmt| stmt.span);
            match &block.jump {
                Jump::Goto(next) => pending.push((from, *next, state)),
                Jump::Branch { condition, then, otherwise } => {
                    self.evaluate(&mut state, condition, span);
                    let known = state.decisions.truth(condition, &self.conditions);
                    for (truth, next) in [(false, *otherwise), (true, *then)] {
                        let mut state = state.clone();
                        state.decisions.decide(condition, truth, &mut self.conditions);
                        self.recognize_echo(&mut state, condition, truth);
                        if truth {
                            self.assume(&mut state, condition);
                        }
                        pending.extend((known != Some(!truth)).then_some((from, next, state)));
                    }
                }
                Jump::Yield(point) => {
                    pending.extend(self.wait(state, *point).map(|state| (*point, BlockId(0), state)))
                }
                Jump::Return { value, span } => {
                    self.close_access(&mut state);
                    self.evaluate(&mut state, value, *span);
                    self.finish(state, *span);
                }
                Jump::Unreachable => {}
            }
        }
        Some(())
    }

    /// None if the call is back where it was, as if it had never left.
    fn wait(&mut self, mut state: State, id: PointId) -> Option<State> {
        self.close_access(&mut state);
        self.rest(&mut state, id);
        let point = self.program.point(id);
        (state.step, state.echo) = (StepSoFar::default(), None);
        state.decisions.keep_flags(&self.conditions);
        // A check that the call still has its turn will keep the value that it acquired alive.
        let kept: Vec<LocalId> = state
            .copies
            .acquired()
            .filter(|(cell, _)| self.tactics.is_turn(&cell.shape))
            .map(|it| it.1)
            .collect();
        self.forget(&mut state, &|local| !point.live.contains(&local) && !kept.contains(&local));
        state.rounds.arrive(id, point, &state.copies).then_some(state)
    }

    fn finish(&mut self, mut state: State, span: Span) {
        self.end_speculation(&mut state);
        self.pay_up(&mut state);
        let written = |topic| if let Topic::Write(shape) = topic { Some(shape) } else { None };
        let unknown = self.unknown(&state).into_keys().filter_map(written).collect();
        self.findings.endings.insert(Ending { method: self.method, span, conduct: state.conduct, unknown });
    }

    /// Drops what is known of the values that these locals had.
    fn forget(&self, state: &mut State, is_gone: &impl Fn(LocalId) -> bool) {
        let rename = |cell: &Cell| self.cells.outdate(cell, is_gone);
        state.sight.rename(&rename);
        state.echo = state.echo.take().and_then(|echo| echo.without(is_gone));
        state.pointers.forget(is_gone);
        state.decisions.forget(is_gone, &self.conditions);
        state.copies.forget(is_gone, &rename);
        state.owed = state.owed.take().map(|(cell, span)| (rename(&cell), span));
        if let Some(speculation) = &mut state.speculation {
            speculation.forget(is_gone);
        }
    }

    fn unknown(&self, state: &State) -> Unknown {
        state.sight.unknown(self.messages, None)
    }

    fn warn(&mut self, hazard: Hazard, span: Span, blame: Option<&Blame>) {
        if let Some(&blame) = blame {
            self.findings.hazards.entry((span, hazard)).or_insert(blame);
        }
    }
}
