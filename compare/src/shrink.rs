//! Makes a program smaller while it goes wrong in the same way.

use crate::generate::{Edit, Edits, generate};
use crate::program::{Options, Program};
use crate::verdict::{Verdict, read};
use std::io;

/// Edits to try in one run of rustc.
const EDITS_PER_ROUND: usize = 40;

#[derive(Clone)]
struct Candidate {
    edits: Edits,
    program: Program,
    further: Vec<Edit>,
}

/// The smallest program found, and its verdict.
pub fn shrink(seed: u64, options: Options, verdict: &Verdict) -> io::Result<(Program, Verdict)> {
    let candidate = |edits: Edits| {
        let (program, further) = generate(seed, options, &edits);
        Candidate { edits, program, further }
    };
    let (mut best, mut verdict) = (candidate(Edits::default()), verdict.clone());
    let mut failed: Vec<Edit> = Vec::new();
    // Edits that worked alone in the last round. They often work together too.
    let mut promising: Vec<Edit> = Vec::new();
    loop {
        let with = |added: &[Edit]| {
            let mut edits = best.edits.clone();
            added.iter().for_each(|edit| edits.add(*edit));
            candidate(edits)
        };
        let together = (2..=promising.len()).map(|count| (None, with(&promising[..count])));
        let untried = best.further.iter().filter(|edit| !failed.contains(edit));
        let alone = untried.map(|edit| (Some(*edit), with(&[*edit])));
        let is_smaller = |(_, it): &(Option<Edit>, Candidate)| it.program.size() < best.program.size();
        let round: Vec<_> =
            together.filter(is_smaller).chain(alone.filter(is_smaller).take(EDITS_PER_ROUND)).collect();
        if round.is_empty() {
            return Ok((best.program, verdict));
        }
        let programs: Vec<Program> = round.iter().map(|(_, it)| it.program.clone()).collect();
        promising.clear();
        for ((edit, candidate), readings) in round.into_iter().zip(read(&programs, options)?) {
            let found = readings.verdict();
            if !is_same_fault(&verdict, &found) {
                failed.extend(edit);
                continue;
            }
            promising.extend(edit);
            if candidate.program.size() < best.program.size() {
                (best, verdict) = (candidate, found);
            }
        }
    }
}

fn is_same_fault(old: &Verdict, new: &Verdict) -> bool {
    match (old, new) {
        (Verdict::Differs(_), Verdict::Differs(_)) | (Verdict::Invalid(_), Verdict::Invalid(_)) => true,
        (Verdict::Crashed(old), Verdict::Crashed(new)) | (Verdict::Refused(old), Verdict::Refused(new)) => {
            crate::tally::without_names(old) == crate::tally::without_names(new)
        }
        _ => false,
    }
}
