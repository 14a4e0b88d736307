//! Compares the runs of compiled programs with those of their models.

use crate::lowered::{NoModel, lower_all};
use crate::program::{ARGUMENTS, Options, Program};
use crate::trace::{Mismatch, Trace};
use crate::{compiled, interpret};
use std::{fmt, io};
use vislin_model::Object;

/// Random ways through a model's choices to try, after all `true` and all `false`.
const CHOICE_ATTEMPTS: u64 = 64;

#[derive(Clone, Debug)]
pub enum Verdict {
    /// With the runs on which both agree.
    Agrees(Vec<Trace>),
    Differs(Difference),
    /// The front end takes it to be outside the subset.
    Refused(String),
    /// A fault of the front end that leaves no model.
    Crashed(String),
    /// rustc rejects it, which is a fault of the generator.
    Invalid(String),
}

#[derive(Clone, Debug)]
pub struct Difference {
    pub mismatch: Mismatch,
    pub arguments: (u32, u8),
    pub real: Trace,
    pub model: Trace,
}

/// What rustc and the front end make of one program.
#[derive(Clone)]
pub struct Readings {
    real: Result<Vec<Trace>, String>,
    pub model: Result<Object, NoModel>,
}

/// Reads a batch of programs both ways.
pub fn read(programs: &[Program], options: Options) -> io::Result<Vec<Readings>> {
    let both = compiled::run(programs, options)?.into_iter().zip(lower_all(programs, options)?);
    Ok(both.map(|(real, model)| Readings { real, model }).collect())
}

impl Readings {
    pub fn verdict(&self) -> Verdict {
        match (&self.real, &self.model) {
            (Err(error), _) => Verdict::Invalid(error.clone()),
            (_, Err(NoModel::Refused(message))) => Verdict::Refused(message.clone()),
            (_, Err(NoModel::Crashed(message))) => Verdict::Crashed(message.clone()),
            (Ok(traces), Ok(object)) => ARGUMENTS
                .into_iter()
                .zip(traces)
                .find_map(|(arguments, real)| difference(object, arguments, real))
                .map_or_else(|| Verdict::Agrees(traces.clone()), Verdict::Differs),
        }
    }
}

/// A model may have several runs, as when a weak exchange may fail. The real one must be among them.
fn difference(object: &Object, arguments: (u32, u8), real: &Trace) -> Option<Difference> {
    let mut differences = Vec::new();
    for attempt in 0..2 + CHOICE_ATTEMPTS {
        let (mut rng, mut has_chosen) = (fastrand::Rng::with_seed(attempt), false);
        let model = interpret::run(object, arguments, &mut || {
            has_chosen = true;
            if attempt < 2 { attempt == 0 } else { rng.bool() }
        });
        differences.push(Difference {
            mismatch: real.mismatch(&model)?,
            arguments,
            real: real.clone(),
            model,
        });
        if !has_chosen {
            break;
        }
    }
    differences.into_iter().rev().max_by_key(|difference| real.common_events(&difference.model))
}

/// The two traces side by side, from a little before the first line that differs.
impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((a, b), common) = (self.arguments, self.real.common_events(&self.model));
        let (real, model, first) = (self.real.lines(), self.model.lines(), common.saturating_sub(8));
        writeln!(f, "with a = {a} and b = {b}, {}:\n      {:44} model", self.mismatch, "rustc")?;
        for line in (first..real.len().max(model.len())).take(16) {
            let [real, model] = [&real, &model].map(|lines| lines.get(line).map_or("", String::as_str));
            writeln!(f, "{} {:3} {real:44} {model}", if line == common { '>' } else { ' ' }, line + 1)?;
        }
        Ok(())
    }
}
