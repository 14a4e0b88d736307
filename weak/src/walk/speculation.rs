//! `Relaxed` loads in a row whose values are not looked at yet, as in a sequence lock.
//!
//! One of them may miss a write that an earlier one follows from. That does no harm if no claim relates
//! their values, since each claim about one of them holds in a run in which that one is fresh.

use super::{State, Walker};
use crate::causes::{Blame, Topic};
use crate::findings::Hazard;
use std::collections::BTreeSet;
use vislin_model::{Expr, LocalId, PointId, PointKind, Shape, Span};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Speculation {
    /// What the call did not know of before the first load.
    unknown_before: BTreeSet<Topic>,
    /// For each load, the locals that hold its value.
    values: Vec<BTreeSet<LocalId>>,
    /// The last load, if it has been excused and the call has not yielded since.
    excused: Option<(Span, Blame)>,
}

impl Speculation {
    pub fn is_used_by(&self, expr: &Expr) -> bool {
        expr.locals().iter().any(|local| self.values.iter().any(|value| value.contains(local)))
    }

    pub fn copy(&mut self, before: &Self, source: LocalId, target: LocalId) {
        for (value, old) in self.values.iter_mut().zip(&before.values) {
            value.extend(old.contains(&source).then_some(target));
        }
    }

    pub fn forget(&mut self, is_gone: &impl Fn(LocalId) -> bool) {
        self.values.iter_mut().for_each(|value| value.retain(|local| !is_gone(*local)));
    }
}

impl Walker<'_> {
    /// `blame` says why the load may miss a write of its cell, if it may.
    pub(super) fn speculate(
        &mut self,
        state: &mut State,
        shape: &Shape,
        into: &BTreeSet<LocalId>,
        span: Span,
        blame: Option<Blame>,
    ) {
        let unknown_before = self.unknown(state).into_keys().collect();
        let speculation = state.speculation.get_or_insert(Speculation {
            unknown_before,
            values: Vec::new(),
            excused: None,
        });
        speculation.values.push(into.clone());
        if speculation.unknown_before.contains(&Topic::Write(shape.clone())) {
            self.warn(Hazard::Load, span, blame.as_ref());
        } else {
            speculation.excused = blame.map(|blame| (span, blame));
        }
    }

    pub(super) fn end_speculation(&mut self, state: &mut State) {
        if let Some((span, blame)) = state.speculation.take().and_then(|it| it.excused) {
            self.warn(Hazard::Load, span, Some(&blame));
        }
    }

    /// The call yields at `point`.
    pub(super) fn rest(&mut self, state: &mut State, point: PointId) {
        if let Some(speculation) = &mut state.speculation
            && let Some((span, _)) = speculation.excused.take()
        {
            self.findings.speculations.insert((point, span, speculation.values.clone()));
        }
        if self.program.point(point).kind == PointKind::Loop {
            state.speculation = None;
        }
    }
}
