//! One round: what is left to check of both renderings, shared among two runs of Boogie at a time.

use crate::run::{Attempt, Checked, Runner};
use crate::{Engine, Stage, ToolError};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::thread;
use vislin_boogie::{Cancel, Job, Outcome};
use vislin_codegen::Part;

/// More would not fit in the memory that one object may take.
const WORKERS: usize = 2;

impl Runner<'_> {
    /// The guesses are usually all right, so CIVL starts on them as soon as a worker is free.
    /// Its answer is there exactly when it is wanted and the steps verify.
    pub fn round(
        &self,
        attempt: &Attempt,
        round: usize,
        progress: &dyn Fn(Stage),
    ) -> Result<(Checked, Option<Checked>), ToolError> {
        let (ledger, input) = (&self.options.ledger, self.input(attempt, ""));
        let steps = vislin_codegen::steps_left(input, &|key| ledger.has(key), WORKERS);
        let civl = (self.engine() == Engine::Civl)
            .then(|| vislin_codegen::civl_left(input, &|key| ledger.has(key), WORKERS));
        ledger.add(steps.known.iter().chain(civl.iter().flat_map(|civl| &civl.known)));
        let left = steps.parts.iter().map(|part| part.tasks.len()).sum();
        progress(Stage::Steps { round, facts: attempt.facts.len(), left, all: steps.tasks });

        let of_civl = civl.iter().flat_map(|civl| &civl.parts).map(|part| (Engine::Civl, part));
        let queue: Vec<(Engine, &Part)> =
            steps.parts.iter().map(|part| (Engine::Steps, part)).chain(of_civl).collect();
        let (next, stop) = (AtomicUsize::new(0), self.options.cancel.child());
        let stop_civl = stop.child();
        thread::scope(|scope| {
            let (sender, answers) = mpsc::channel();
            for sender in vec![sender; WORKERS] {
                let (queue, next, stop, stop_civl) = (&queue, &next, &stop, &stop_civl);
                scope.spawn(move || {
                    while let Some(&(engine, part)) = queue.get(next.fetch_add(1, Relaxed)) {
                        let cancel = if engine == Engine::Civl { stop_civl } else { stop };
                        let answer = self.check_part(part, engine, cancel);
                        if engine == Engine::Steps && !answer.as_ref().is_ok_and(|it| it.is_success) {
                            stop_civl.cancel();
                        }
                        // No one listens once the round is lost.
                        let _ = sender.send((engine, answer));
                    }
                });
            }
            let collected = collect(&answers, steps.parts.len(), civl.is_some(), progress);
            stop.cancel();
            collected
        })
    }

    fn check_part(&self, part: &Part, engine: Engine, cancel: &Cancel) -> Result<Checked, ToolError> {
        if cancel.is_cancelled() {
            return Err(ToolError::Cancelled);
        }
        let job =
            Job { only: part.only.clone(), cancel: cancel.clone(), ..self.job(&part.rendering, engine) };
        // A method has hundreds of assertions in CIVL, and assuming each after its check mostly slows the rest.
        let hasty =
            job.civl.then(|| self.tools.run(&Job { forgets_assertions: true, ..job.clone() })).transpose()?;
        let outcome = hasty.filter(Outcome::is_success).map_or_else(|| self.tools.run(&job), Ok)?;
        self.options.ledger.add(verified_tasks(part, &outcome).flat_map(|task| &part.tasks[task].keys));
        Ok(Checked::new(&part.rendering, &outcome))
    }
}

fn collect(
    answers: &mpsc::Receiver<(Engine, Result<Checked, ToolError>)>,
    parts_of_steps: usize,
    has_civl: bool,
    progress: &dyn Fn(Stage),
) -> Result<(Checked, Option<Checked>), ToolError> {
    let (mut steps, mut civl) = (Vec::new(), Vec::new());
    while steps.len() < parts_of_steps {
        match answers.recv().map_err(|_| ToolError::Cancelled)? {
            (Engine::Steps, answer) => steps.push(answer?),
            (Engine::Civl, answer) => civl.push(answer),
        }
    }
    let steps = Checked::all(steps);
    if !steps.is_success || !has_civl {
        return Ok((steps, None));
    }
    progress(Stage::Civl);
    let civl = civl.into_iter().chain(answers.iter().map(|(_, answer)| answer));
    Ok((steps, Some(Checked::all(civl.collect::<Result<_, _>>()?))))
}

/// A failure can hide others, so nothing in a task that had one counts. Nor does anything in a run whose
/// failures cannot all be placed.
fn verified_tasks(part: &Part, outcome: &Outcome) -> impl Iterator<Item = usize> {
    let lines = outcome.failures.iter().map(|it| it.line).chain(outcome.undecided.iter().map(|it| it.line));
    let failed: Option<BTreeSet<usize>> = lines.map(|line| part.task_at(line)).collect();
    let failed = failed.filter(|failed| outcome.verified + failed.len() == part.rendering.procedures);
    (0..part.tasks.len()).filter(move |task| failed.as_ref().is_some_and(|failed| !failed.contains(task)))
}
