//! Tells wrong code from a level that is too strong.

use super::excuses;
use crate::Value;
use crate::machine::{Call, Machine, Spec, SpecState};
use vislin_history::{History, Judge, Level};
use vislin_model::MethodId;

/// The lowest level that counts as a level. Below it, a method is wrong even on one thread.
const FLOOR: Level = Level::Basic;

/// Judges histories, and lowers the level of a read-only method when that is all it takes.
pub struct Levels<'a> {
    machine: &'a Machine<'a>,
    pub judge: Judge<Spec<'a>>,
    /// For each method, the strongest level that no history so far has broken.
    pub held: Vec<Level>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Explained,
    /// It took lowering the level of this method, and perhaps of others.
    Lowered(MethodId),
    /// No choice of levels explains it.
    Wrong,
    /// The specification overflows, so it shows nothing.
    Excluded,
    /// The specification could not be run to its end.
    Unknown,
}

pub fn declared(machine: &Machine<'_>, method: MethodId) -> Level {
    let method = &machine.program.object.methods[method.0];
    match method.level {
        _ if method.is_basic => Level::Basic,
        vislin_model::Level::Absolute => Level::Absolute,
        vislin_model::Level::Monotonic | vislin_model::Level::MonotonicReads => Level::Monotonic,
    }
}

impl<'a> Levels<'a> {
    pub fn new(machine: &'a Machine<'a>) -> Self {
        let mut levels = Self { machine, judge: Judge::new(Spec::new(machine)), held: Vec::new() };
        levels.reset();
        levels
    }

    pub fn is_weak(&self) -> bool {
        self.machine.is_weak
    }

    /// Goes back to the declared levels.
    pub fn reset(&mut self) {
        let methods = (0..self.machine.program.methods.len()).map(MethodId);
        self.held = methods.map(|method| declared(self.machine, method)).collect();
    }

    /// Leaves `history` with the levels that it was last judged at.
    pub fn judge(&mut self, start: &SpecState, history: &mut History<Call, Value>) -> Verdict {
        self.judge.start_from(start.clone());
        if self.explains(history, &self.held.clone()) {
            return Verdict::Explained;
        }
        if self.machine.spec_may_overflow(start, history) {
            return Verdict::Excluded;
        }
        if self.judge.specification().gave_up.get() {
            // Find out whether it was on this history.
            self.judge = Judge::new(Spec::new(self.machine));
            self.judge.start_from(start.clone());
        }
        let lowered = self.lowered(history);
        if self.judge.specification().gave_up.get() {
            return Verdict::Unknown;
        }
        let Some((method, held)) = lowered else { return Verdict::Wrong };
        self.held = held;
        Verdict::Lowered(method)
    }

    /// The state that a history with no pending operation leaves, if no level leaves any doubt of it.
    pub fn final_state(
        &mut self,
        start: &SpecState,
        history: &mut History<Call, Value>,
    ) -> Option<SpecState> {
        assign(history, &self.capped(FLOOR, |_| true));
        self.judge.start_from(start.clone());
        let claimed = self.without_excused(history);
        let [only] = self.judge.final_states(claimed.as_ref().unwrap_or(history)).try_into().ok()?;
        (!self.judge.specification().gave_up.get()).then_some(only)
    }

    pub fn explains(&mut self, history: &mut History<Call, Value>, levels: &[Level]) -> bool {
        assign(history, levels);
        self.judge.explain(history).is_some()
            || self.without_excused(history).is_some_and(|rest| self.judge.explain(&rest).is_some())
    }

    /// None unless `assume_fresh` leaves some results unclaimed.
    fn without_excused(&self, history: &History<Call, Value>) -> Option<History<Call, Value>> {
        (self.machine.is_weak && self.machine.program.object.assumes_fresh())
            .then(|| excuses::without_reads(self.judge.specification(), self.judge.start(), history))
    }

    /// Whether a level below absolute can be blamed on this method. In an interleaving a method that may
    /// change the state has no other level worth naming.
    fn may_be_lowered(&self, method: MethodId, level: Level) -> bool {
        self.judge.specification().only_reads[method.0] || self.machine.is_weak && level == FLOOR
    }

    /// Blames one method if it can: one that is already blamed, or else the one called last.
    fn lowered(&mut self, history: &mut History<Call, Value>) -> Option<(MethodId, Vec<Level>)> {
        if self.explains(history, &self.held.clone())
            || !self.explains(history, &self.capped(FLOOR, |_| true))
        {
            return None;
        }
        let finished = history.operations().iter().rev().filter(|operation| operation.result.is_some());
        let mut suspects: Vec<MethodId> = finished.map(|operation| operation.call.method).collect();
        suspects.retain(|&method| self.may_be_lowered(method, FLOOR));
        suspects.sort_by_key(|&method| self.held[method.0] == declared(self.machine, method));

        let groups = suspects.iter().map(std::slice::from_ref).chain([&suspects[..]]);
        for group in groups {
            for level in Level::ALL.into_iter().rev().filter(|&level| level >= FLOOR) {
                let levels = self.capped(level, |method| group.contains(&method));
                if self.explains(history, &levels) {
                    let method = group.iter().find(|method| levels[method.0] < self.held[method.0])?;
                    return Some((*method, levels));
                }
            }
        }
        None
    }

    /// The levels that have held, with the `chosen` methods at no more than `cap`.
    fn capped(&self, cap: Level, chosen: impl Fn(MethodId) -> bool) -> Vec<Level> {
        let level = |(method, &held): (usize, &Level)| {
            let method = MethodId(method);
            if self.may_be_lowered(method, cap) && chosen(method) { held.min(cap) } else { held }
        };
        self.held.iter().enumerate().map(level).collect()
    }
}

pub fn assign(history: &mut History<Call, Value>, levels: &[Level]) {
    for op in 0..history.operations().len() {
        history.set_level(op, levels[history.operations()[op].call.method.0]);
    }
}
