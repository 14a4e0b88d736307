//! Calls that wait for each other's locks.

use super::step::Stepper;
use super::{Address, Choices, Fault, Machine, Scope, Stop, World};
use vislin_model::{LockMode, Span, StmtKind};

/// A call that is about to take a lock.
#[derive(Clone, Debug)]
pub struct Wait {
    pub slot: usize,
    pub lock: Address,
    pub mode: LockMode,
    pub span: Span,
}

impl Machine<'_> {
    /// Fails if the call in `mover` has closed a circle of calls, each of which waits for the next.
    pub(super) fn check_deadlock(&self, world: &World, mover: usize) -> Result<(), Stop> {
        let may_be_in_circle = |slot: &usize| {
            let frame = &world.frames[*slot];
            !frame.locks.is_empty() && self.hazards.may_wait[frame.point.0]
        };
        let suspects = (0..world.frames.len()).filter(may_be_in_circle);
        if !may_be_in_circle(&mover) || suspects.clone().count() < 2 {
            return Ok(());
        }
        let waits: Vec<Wait> = suspects.filter_map(|slot| self.next_lock(world, slot)).collect();
        let Some(first) = waits.iter().find(|wait| wait.slot == mover) else { return Ok(()) };
        let mut circle = vec![first];
        if !close_circle(world, &waits, &mut circle) {
            return Ok(());
        }
        Err(Stop::fault(first.span, Fault::Deadlock(circle.into_iter().cloned().collect())))
    }

    fn next_lock(&self, world: &World, slot: usize) -> Option<Wait> {
        let frame = &world.frames[slot];
        if let (None, Some(stmt)) = (frame.paused_at, self.step_from(frame.point)[0].stmts.first())
            && let StmtKind::Acquire { lock, mode } = &stmt.kind
        {
            let lock = Scope::new(self, world, Some(frame)).address(lock.expr())?;
            return Some(Wait { slot, lock, mode: *mode, span: stmt.span });
        }
        let (mut world, mut choices, mut probe) = (world.clone(), Choices::new(0), ());
        let mut trial =
            Stepper { is_dry_run: true, ..self.stepper(&mut world, slot, &mut choices, &mut probe) };
        trial.run().err()?;
        trial.done.awaits
    }
}

/// Extends `path` until its last call waits for its first.
fn close_circle<'w>(world: &World, waits: &'w [Wait], path: &mut Vec<&'w Wait>) -> bool {
    let last = path[path.len() - 1];
    let is_in_the_way = |other: &Wait| {
        let excludes = |(lock, mode): &(Address, LockMode)| {
            *lock == last.lock && last.mode.max(*mode) == LockMode::Exclusive
        };
        other.slot != last.slot && world.frames[other.slot].locks.iter().any(excludes)
    };
    if is_in_the_way(path[0]) {
        return true;
    }
    for next in waits.iter().filter(|wait| is_in_the_way(wait)) {
        if path.iter().all(|wait| wait.slot != next.slot) {
            path.push(next);
            if close_circle(world, waits, path) {
                return true;
            }
            path.pop();
        }
    }
    false
}
