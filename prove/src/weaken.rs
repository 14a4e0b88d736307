//! Finds the orderings of a proved object that could be weaker.

use crate::{Options, Prover, ToolError, Verdict, coverage};
use std::collections::HashMap;
use vislin_boogie::Tools;
use vislin_model::{Diagnostic, Memory, Object, Program, Reordering, SourceMap};

struct Trials<'a> {
    sources: &'a SourceMap,
    tools: &'a Tools,
    options: &'a dyn Fn() -> Options,
    /// Most changes ask the solver for nothing new.
    is_proved: HashMap<String, bool>,
}

/// One warning for each ordering of `proved` that can be a step weaker. `options` is asked once for each proof.
pub fn weaken(
    proved: &Program,
    sources: &SourceMap,
    tools: &Tools,
    options: &dyn Fn() -> Options,
) -> Result<Vec<Diagnostic>, ToolError> {
    let is_proved = coverage::cover(proved).iter().map(|cover| (cover.task(), true)).collect();
    let mut trials = Trials { sources, tools, options, is_proved };
    let (mut weakest, mut taken, mut warnings) = (proved.object.clone(), Vec::new(), Vec::new());
    for change in Reordering::weakenings(&proved.object) {
        let joins_the_rest =
            !taken.contains(&change.written) && trials.prove(change.applied_to(weakest.clone()))?;
        if joins_the_rest {
            weakest = change.applied_to(weakest);
            taken.push(change.written);
        }
        if joins_the_rest || !taken.is_empty() && trials.prove(change.applied_to(proved.object.clone()))? {
            warnings.push(warning(change, joins_the_rest, &proved.object, sources));
        }
    }
    Ok(warnings)
}

impl Trials<'_> {
    fn prove(&mut self, object: Object) -> Result<bool, ToolError> {
        let program = Program::with_weakness(object, Default::default());
        let Ok(cover) = coverage::cover(&program) else { return Ok(false) };
        if let Some(&known) = self.is_proved.get(&cover.task()) {
            return Ok(known);
        }
        let proof = Prover::new(&program, self.sources).prove(self.tools, &(self.options)(), &|_| {})?;
        let is_proved = matches!(proof.verdict, Verdict::Proved { .. });
        self.is_proved.insert(cover.task(), is_proved);
        Ok(is_proved)
    }
}

/// Only the changes that go together come with an edit, so that all the edits can be applied at once.
fn warning(change: Reordering, joins_the_rest: bool, object: &Object, sources: &SourceMap) -> Diagnostic {
    let (name, from, to) = (&object.name, change.from, change.to);
    let message = match change.drops_fence() {
        true => format!("`{name}` is still proved without this fence"),
        false => format!("`{name}` is still proved with `{to}` for this `{from}`"),
    };
    let help = match joins_the_rest {
        true => "this change goes together with each other that says so",
        false => "make this change only on its own: it is not proved together with those before it",
    };
    let mut warning = Diagnostic { is_warning: true, ..Diagnostic::new(change.written, message, help) };
    warning.suggestion = change.suggestion(sources, format!("use `{to}`")).filter(|_| joins_the_rest);
    if object.memory == Memory::Sequential {
        warning.notes.push("calls are then ordered by happens-before, and no longer by real time".into());
    }
    warning
}
