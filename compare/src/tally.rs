//! Counts verdicts.

use crate::trace::Ending;
use crate::verdict::Verdict;
use std::collections::BTreeMap;
use std::fmt;

#[derive(Debug, Default)]
pub struct Tally {
    pub agreeing: usize,
    pub differing: Reasons,
    pub refused: Reasons,
    pub crashed: Reasons,
    pub invalid: Reasons,
    /// Of the runs that agree: how much they tested.
    pub runs: usize,
    pub runs_that_return: usize,
    pub events: usize,
}

/// The seeds for each reason.
#[derive(Debug, Default)]
pub struct Reasons(BTreeMap<String, Vec<u64>>);

impl Tally {
    pub fn add(&mut self, seed: u64, verdict: &Verdict) {
        let (reasons, reason) = match verdict {
            Verdict::Agrees(traces) => {
                self.agreeing += 1;
                self.runs += traces.len();
                self.runs_that_return +=
                    traces.iter().filter(|it| matches!(it.ending, Ending::Return(_))).count();
                self.events += traces.iter().map(|trace| trace.events.len()).sum::<usize>();
                return;
            }
            Verdict::Differs(difference) => (&mut self.differing, difference.mismatch.to_string()),
            Verdict::Refused(message) => (&mut self.refused, without_names(message)),
            Verdict::Crashed(message) => (&mut self.crashed, without_names(message)),
            Verdict::Invalid(message) => (&mut self.invalid, without_names(message)),
        };
        reasons.0.entry(reason).or_default().push(seed);
    }

    /// Of the front end or of the generator. A refusal is none.
    pub fn faults(&self) -> usize {
        self.differing.count() + self.crashed.count() + self.invalid.count()
    }
}

impl Reasons {
    pub fn count(&self) -> usize {
        self.0.values().map(Vec::len).sum()
    }
}

/// Leaves out the quoted variables and types, which would give each program a message of its own.
pub(crate) fn without_names(message: &str) -> String {
    let is_general = |quoted: &str| quoted.chars().all(|it| it.is_ascii_alphabetic() || "_:!".contains(it));
    let parts = message.split('`').enumerate();
    parts
        .map(|(index, part)| if index % 2 == 0 || is_general(part) { part } else { "_" })
        .collect::<Vec<_>>()
        .join("`")
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "compared: {}", self.agreeing + self.differing.count())?;
        let Self { agreeing, runs, runs_that_return, events, .. } = self;
        writeln!(
            f,
            "agreeing: {agreeing}, in {runs} runs with {events} events; {runs_that_return} of the runs return"
        )?;
        write!(f, "differing: {}", self.differing)?;
        write!(f, "refused: {}", self.refused)?;
        write!(f, "crashing the front end: {}", self.crashed)?;
        write!(f, "rejected by rustc: {}", self.invalid)
    }
}

impl fmt::Display for Reasons {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.count())?;
        let mut reasons: Vec<_> = self.0.iter().collect();
        reasons.sort_by_key(|(_, seeds)| std::cmp::Reverse(seeds.len()));
        reasons
            .into_iter()
            .try_for_each(|(reason, seeds)| writeln!(f, "{:7}  {reason} (seed {})", seeds.len(), seeds[0]))
    }
}
