//! Reads what Boogie 2.4 and Boogie 3 print, line by line.

use crate::{Failure, FailureKind, Outcome, RunError, Undecided};

const SUMMARY: &str = "Boogie program verifier finished with ";
/// How many lines that were not understood are kept for the error message.
const KEPT_LINES: usize = 12;

#[derive(Default)]
pub(crate) struct Parser {
    failures: Vec<Failure>,
    undecided: Vec<Undecided>,
    open: Open,
    unexpected: Vec<String>,
    /// Z3 says "canceled" when its time runs out between two commands.
    solver_cancelled: bool,
}

/// The report that further lines may add to.
#[derive(Clone, Copy, Default, PartialEq)]
enum Open {
    #[default]
    Nothing,
    Failure,
    Suspect,
    /// Z3 follows an unknown option with a list of those that it knows.
    OptionList,
}

/// The counts in Boogie's last line.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Summary {
    verified: usize,
    errors: usize,
    undecided: usize,
}

impl Parser {
    /// Takes one whole line. Returns the summary if that is what the line is.
    pub(crate) fn line(&mut self, line: &str) -> Option<Summary> {
        let line = line.trim_end();
        let summary = line.strip_prefix(SUMMARY).and_then(Summary::parse);
        if summary.is_none() && self.read(line).is_none() && self.unexpected.len() < KEPT_LINES {
            self.unexpected.push(line.chars().take(300).collect());
        }
        summary
    }

    /// Gives `None` for a line that is not understood.
    fn read(&mut self, line: &str) -> Option<()> {
        if line.is_empty() || line == "Execution trace:" {
            return Some(());
        }
        if self.open == Open::OptionList && (line == "Legal parameters are:" || line.starts_with("  ")) {
            return Some(());
        }
        if let Some(error) = line.strip_prefix("Prover error: ") {
            return self.prover_error(error);
        }
        let (number, message) = located(line)?;
        if line.starts_with("    ") {
            self.open_failure()?.trace.push(number);
        } else if message.starts_with("Related ") {
            self.open_failure()?.related.push(number);
        } else if message.starts_with("Verification ") {
            self.undecided.push(undecided(number, message)?);
            self.open = Open::Nothing;
        } else if message.starts_with("Error") {
            self.failures.push(failure(number, message)?);
            self.open = Open::Failure;
        } else if ["Timed out on", "Out of resource on", "Out of memory on"]
            .iter()
            .any(|s| message.starts_with(s))
        {
            self.undecided.last_mut()?.suspects.push(failure(number, message)?);
            self.open = Open::Suspect;
        } else {
            return None;
        }
        Some(())
    }

    fn prover_error(&mut self, error: &str) -> Option<()> {
        // Boogie 2.4 sets an option that Z3 has since renamed. It only shapes models, and we ask for none.
        if error.ends_with("unknown parameter 'model_compress'") {
            self.open = Open::OptionList;
        } else if error.ends_with("canceled") {
            self.solver_cancelled = true;
        } else {
            return None;
        }
        Some(())
    }

    fn open_failure(&mut self) -> Option<&mut Failure> {
        match self.open {
            Open::Failure => self.failures.last_mut(),
            Open::Suspect => self.undecided.last_mut()?.suspects.last_mut(),
            Open::Nothing | Open::OptionList => None,
        }
    }

    /// Checks the summary against the reports before it, and against the number of procedures sent.
    pub(crate) fn finish(self, summary: Summary, expected: usize) -> Result<Outcome, RunError> {
        if !self.unexpected.is_empty() {
            return Err(RunError::Unexpected { output: self.unexpected.join("\n") });
        }
        if self.solver_cancelled && self.undecided.is_empty() {
            return Err(RunError::Unexpected { output: "Prover error: canceled".into() });
        }
        let reports_match =
            summary.errors == self.failures.len() && summary.undecided == self.undecided.len();
        // A failed procedure has one error or more.
        let failed = expected.checked_sub(summary.verified.saturating_add(summary.undecided));
        let all_accounted_for = failed.is_some_and(|n| (summary.errors.min(1)..=summary.errors).contains(&n));
        if !reports_match || !all_accounted_for {
            let Summary { verified, errors, undecided } = summary;
            return Err(RunError::Miscounted { expected, verified, errors, undecided });
        }
        Ok(Outcome {
            verified: summary.verified,
            failures: self.failures,
            undecided: self.undecided,
            expected,
        })
    }

    /// What to show of a run that ended before its summary.
    pub(crate) fn leftovers(self) -> String {
        // A type error looks like a failed check until the summary fails to come.
        let errors = self.failures.iter().take(KEPT_LINES).map(|f| format!("line {}: {}", f.line, f.message));
        errors.chain(self.unexpected).collect::<Vec<_>>().join("\n")
    }
}

impl Summary {
    /// Parses `3 verified, 1 error, 2 time outs`.
    fn parse(counts: &str) -> Option<Self> {
        let mut parts = counts.split(", ").map(|part| {
            let (count, what) = part.split_once(' ')?;
            Some((count.parse::<usize>().ok()?, what.trim_end_matches('s')))
        });
        let (Some((verified, "verified")), Some((errors, "error"))) = (parts.next()?, parts.next()?) else {
            return None;
        };
        let undecided = parts.try_fold(0usize, |sum, part| sum.checked_add(part?.0))?;
        Some(Self { verified, errors, undecided })
    }
}

/// Splits `file(line,column): message`.
fn located(line: &str) -> Option<(usize, &str)> {
    let (place, message) = line.split_once("): ")?;
    let (number, column) = place.rsplit_once('(')?.1.split_once(',')?;
    column.parse::<isize>().ok()?;
    Some((number.parse().ok()?, message))
}

/// Reads `Verification of 'name' timed out ..` or `Verification inconclusive (name)` and its kin.
fn undecided(line: usize, message: &str) -> Option<Undecided> {
    let (name, timed_out) = match message.strip_prefix("Verification of '") {
        Some(rest) => (rest.rsplit_once("' timed out")?.0, true),
        None => (message.split_once('(')?.1.strip_suffix(')')?, false),
    };
    let out_of_memory = message.starts_with("Verification out of memory");
    Some(Undecided { name: name.to_owned(), line, timed_out, out_of_memory, suspects: Vec::new() })
}

/// Reads `Error BP5001: This assertion ..` (Boogie 2) or `Error: this assertion ..` (Boogie 3).
fn failure(line: usize, message: &str) -> Option<Failure> {
    let message = message.split_once(": ")?.1;
    let words = message.to_lowercase();
    let kind = [
        ("precondition", FailureKind::Precondition),
        ("postcondition", FailureKind::Postcondition),
        ("on entry", FailureKind::InvariantOnEntry),
        ("maintained", FailureKind::InvariantMaintained),
        ("interference", FailureKind::Interference),
        ("transition invariant", FailureKind::Refinement),
        ("failed to execute atomic action", FailureKind::Refinement),
    ]
    .into_iter()
    .find_map(|(word, kind)| words.contains(word).then_some(kind))
    .unwrap_or(FailureKind::Assertion);
    Some(Failure { kind, line, related: Vec::new(), trace: Vec::new(), message: message.to_owned() })
}

#[cfg(test)]
mod tests;
