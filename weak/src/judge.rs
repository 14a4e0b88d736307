//! Decides which rules cover an object, from what the walk has found.

use crate::causes::is_single;
use crate::findings::{Ending, Findings, Hazard, Need, Opening};
use crate::tactics::Tactics;
use crate::{Apart, errors};
use std::collections::BTreeSet;
use vislin_model::{
    Diagnostic, Level, MethodId, Program, Projection, Root, Shape, Span, Staleness, StoreRivals,
};

pub struct Ruling {
    pub needs: BTreeSet<Need>,
    pub apart: Vec<Apart>,
    /// The statements that still share a step with a stale read.
    pub crowded: Vec<Span>,
}

struct Judge<'a> {
    program: &'a Program,
    tactics: &'a Tactics,
    findings: &'a Findings,
    ruling: Ruling,
    errors: Vec<Diagnostic>,
}

pub fn judge(program: &Program, tactics: &Tactics, findings: &Findings) -> Result<Ruling, Vec<Diagnostic>> {
    let ruling = Ruling { needs: findings.needs.clone(), apart: Vec::new(), crowded: Vec::new() };
    let mut judge = Judge { program, tactics, findings, ruling, errors: Vec::new() };
    // A load that may give any value leaves interleavings behind.
    let has_hints = findings.stale_reads.values().any(|staleness| *staleness == Staleness::Arbitrary);
    let has_one_cell = findings.open.len() <= 1 && findings.open.iter().all(is_single) && !has_hints;

    for (&(span, hazard), &blame) in &findings.hazards {
        if !has_one_cell || !matches!(hazard, Hazard::Load | Hazard::Store) || !tactics.turns.is_empty() {
            judge.errors.push(errors::hazard(span, hazard, blame));
        }
    }
    for shape in findings.writes.stores.iter().filter(|_| tactics.orders_stores || !has_one_cell) {
        let is_lenient = has_one_cell && !findings.laden_updates.contains(shape);
        let rivals = if is_lenient { StoreRivals::Changes } else { StoreRivals::Writes };
        judge.ruling.needs.insert(Need::OrderedStores(shape.clone(), rivals));
    }
    if !has_one_cell {
        judge.several_cells();
    }
    if judge.errors.is_empty() { Ok(judge.ruling) } else { Err(errors::without_repeats(judge.errors)) }
}

impl Judge<'_> {
    fn several_cells(&mut self) {
        self.errors.extend(errors::needs_one_cell(self.program));
        for &method in self.findings.stale_reads.keys().map(|site| &site.method) {
            if self.is_active(method) {
                self.follow_stale_reads(method);
            }
        }
        for &(method, span) in &self.findings.crowded {
            self.ruling.needs.insert(Need::Yield(method, span));
            self.ruling.crowded.push(span);
        }
        let has_one_clock = self.findings.open.iter().any(|cell| is_single(cell) && self.is_clock(cell));
        self.speculations(has_one_clock);
        if !has_one_clock && !self.program.object.assumes_fresh() {
            for ending in &self.findings.endings {
                if !self.is_anchored(ending) {
                    self.stale_result(ending);
                }
            }
        }
    }

    fn follow_stale_reads(&mut self, method: MethodId) {
        let reads = self.findings.stale_reads.iter().filter(|(site, _)| site.method == method);
        self.ruling.needs.extend(reads.map(|(site, &staleness)| Need::Stale(site.clone(), staleness)));
    }

    /// Whether the method can change anything, so that the proof has to follow it through its stale reads.
    fn is_active(&self, method: MethodId) -> bool {
        self.findings.active.contains(&method) || self.program.object.methods[method.0].may_modify()
    }

    fn has_firm_marks(&self, method: MethodId) -> bool {
        self.is_active(method) && self.program.object.methods[method.0].level == Level::Absolute
    }

    /// Whether the result is proved for the call's real place in the run, whatever it has read.
    fn is_anchored(&self, ending: &Ending) -> bool {
        ending.conduct.is_anchored && self.has_firm_marks(ending.method)
    }

    /// Whether every call takes effect at an access of this cell, so that its writes order them all.
    fn is_clock(&self, cell: &Shape) -> bool {
        let mut marks = self.findings.firm_marks.iter().filter(|(method, _)| self.has_firm_marks(*method));
        let reads_the_clock = |ending: &Ending| match &ending.conduct.opening {
            Opening::NotYet => true,
            Opening::Read(first) => {
                first == cell && !ending.conduct.has_strayed && !ending.unknown.contains(cell)
            }
            Opening::Other => false,
        };
        marks.all(|(_, accessed)| accessed.as_ref() == Some(cell))
            && self.findings.endings.iter().all(|ending| self.is_anchored(ending) || reads_the_clock(ending))
    }

    fn speculations(&mut self, has_one_clock: bool) {
        for (id, span, values) in &self.findings.speculations {
            let (point, apart) = (self.program.point(*id), Apart { point: *id, values: values.clone() });
            let vislin_model::Owner::Method(method) = point.owner else { continue };
            let has_view = !point.view_clauses.is_empty()
                || self.program.object.methods[method.0].level == Level::MonotonicReads;
            if !has_one_clock || has_view || self.is_active(method) {
                self.errors.push(errors::speculation(*span));
            }
            let mixed = point.clauses.iter().filter(|clause| !apart.separates(&clause.expr.simplified()));
            self.errors.extend(mixed.map(|clause| errors::mixed_clause(clause.span, *span)));
            self.ruling.apart.push(apart);
        }
    }

    /// A call that returns with no firm mark. It is as good as any if none of its reads can be stale.
    fn stale_result(&mut self, ending: &Ending) {
        let (conduct, method) = (&ending.conduct, &self.program.object.methods[ending.method.0]);
        let Some(read) = conduct.first_stale else { return };
        let has_one_index = |row: &Shape| {
            row.root == Root::Object && row.path.iter().filter(|it| **it == Projection::Index).count() == 1
        };
        // The call is replayed after the modifiers that happen before it, and after all that those follow from.
        let is_unknown_to_a_modifier = |cell: &Shape| {
            self.findings.endings.iter().any(|other| self.is_anchored(other) && other.unknown.contains(cell))
        };
        let is_basic = !conduct.has_strayed
            && conduct.overtaken_at.is_none()
            && conduct.rows.iter().all(has_one_index)
            && !conduct.stale.iter().any(is_unknown_to_a_modifier);
        if is_basic && method.is_basic {
            self.ruling
                .needs
                .extend(conduct.rows.iter().map(|row| Need::ReadsOnce(ending.method, row.clone())));
        } else if self.tactics.bears_any_stale_value && method.level == Level::Absolute {
            self.ruling.needs.insert(Need::EveryResult(ending.method));
            self.follow_stale_reads(ending.method);
        } else {
            self.errors.push(errors::stale_result(method, read, ending, is_basic));
        }
    }
}
