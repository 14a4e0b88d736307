//! Finds proofs that hold only because nothing can happen.

use crate::run::{Attempt, Runner};
use crate::{Engine, Stage, ToolError};
use std::collections::BTreeSet;
use vislin_codegen::Kind;
use vislin_model::{Diagnostic, Owner, PointId, PointKind};

/// The chosen points from which Boogie can derive `false`.
pub fn never_taken(
    runner: &Runner,
    attempt: &Attempt,
    is_chosen: &dyn Fn(PointId) -> bool,
) -> Result<BTreeSet<PointId>, ToolError> {
    let probes = vislin_codegen::probes(runner.input(attempt, ""), is_chosen);
    let checked = runner.check(&probes, Engine::Steps)?;
    let point = |obligation: &vislin_codegen::Obligation| match obligation.kind {
        Kind::Probe(point) => Some(point),
        _ => None,
    };
    let failed: BTreeSet<PointId> = checked.failed.iter().chain(&checked.stuck).filter_map(point).collect();
    Ok(probes.obligations.values().filter_map(point).filter(|point| !failed.contains(point)).collect())
}

/// An error for each function that can never be called. Those in `called` were seen to run.
pub fn unmet_requirements(
    runner: &Runner,
    attempt: &Attempt,
    called: &BTreeSet<Owner>,
    progress: &dyn Fn(Stage),
) -> Result<Vec<Diagnostic>, ToolError> {
    let program = runner.program;
    let has_run = |owner: Owner| called.contains(&owner);
    if program.routines().all(|(owner, _)| has_run(owner)) {
        return Ok(Vec::new());
    }
    progress(Stage::Vacuity);
    let is_in_doubt = |point: PointId| {
        program.point(point).kind == PointKind::Entry && !has_run(program.point(point).owner)
    };
    let error = |point: PointId| {
        let function = &program.routine(program.point(point).owner).function;
        match function.requires.split_first() {
            Some((first, rest)) => {
                let message = format!("no call of `{}` can meet its `#[requires]`", function.name);
                let error = Diagnostic::new(
                    first.span,
                    message,
                    "a proof about no calls would say nothing: weaken the condition",
                );
                rest.iter().fold(error, |error, clause| error.also(clause.span, "it has to meet this too"))
            }
            None => Diagnostic::new(
                function.span,
                format!("no call of `{}` gets past its first step", function.name),
                "a proof about no calls would say nothing: look for an endless loop, or an addition that always overflows",
            ),
        }
    };
    Ok(never_taken(runner, attempt, &is_in_doubt)?.into_iter().map(error).collect())
}
