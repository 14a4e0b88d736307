//! The prover and the explorer check each other: no mutant, and no random object, may be both proved and refuted.
//!
//! The prover runs on every mutant, whatever the search says. It stops after the step rendering, which
//! any proof must pass.

mod mutants;
mod orderings;
mod random;

use crate::support::Case;
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};
use vislin_boogie::Tools;
use vislin_cases::Suite;
use vislin_explore::Finding;
use vislin_prove::{Engine, Options, Prover, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// Outside the subset, or no longer Rust.
    Refused,
    Proved,
    Refuted,
    FalseAnnotation,
    NothingFound,
    /// The prover gave no answer, so the mutant shows nothing.
    TimedOut,
    /// It overflows, which a proof assumes not to happen.
    ProvedButBreaksAssumption,
    Contradiction,
}

#[test]
fn no_mutant_in_a_sample_is_both_proved_and_refuted() {
    assert!(try_some(mutants_of_code(), 8).contains_key(&Fate::Refuted));
}

#[test]
#[ignore = "runs Boogie on several hundred mutants"]
fn no_mutant_is_both_proved_and_refuted() {
    let counts = try_some(mutants_of_code(), usize::MAX);
    assert!(counts.contains_key(&Fate::Refuted) && counts.contains_key(&Fate::Proved));
}

#[test]
fn no_weaker_ordering_in_a_sample_is_both_proved_and_refuted() {
    assert!(try_some(mutants_of_orderings(), 6).contains_key(&Fate::Refuted));
}

#[test]
#[ignore = "searches weak memory for each ordering of each object"]
fn no_weaker_ordering_is_both_proved_and_refuted() {
    let counts = try_some(mutants_of_orderings(), usize::MAX);
    assert!(counts.contains_key(&Fate::Refuted) && counts.contains_key(&Fate::Proved));
}

#[test]
fn no_random_object_in_a_sample_is_both_proved_and_refuted() {
    assert!(try_some(random_objects(8), usize::MAX).contains_key(&Fate::Proved));
}

#[test]
#[ignore = "proves and searches several hundred objects"]
fn no_random_object_is_both_proved_and_refuted() {
    let counts = try_some(random_objects(300), usize::MAX);
    assert!(counts.contains_key(&Fate::Refuted) && counts.contains_key(&Fate::Proved));
    assert_eq!(counts.get(&Fate::Refused), Some(&0));
}

/// Each text comes with its name.
type Named = Vec<(String, String)>;

fn mutants_of_code() -> Named {
    Suite::Examples.cases().iter().flat_map(|example| named(example, mutants::of(&example.text()))).collect()
}

/// Of each proved object that has a weak ordering.
fn mutants_of_orderings() -> Named {
    let names_one =
        |case: &vislin_cases::Case| ["Relaxed", "Acquire"].iter().any(|word| case.text().contains(word));
    let cases = [Suite::Examples, Suite::Proved].into_iter().flat_map(Suite::cases).filter(names_one);
    cases.flat_map(|case| named(&case, orderings::mutants(&case.text()))).collect()
}

fn random_objects(count: u64) -> Named {
    (0..count).map(|seed| (format!("seed {seed}"), random::object(seed))).collect()
}

fn named(original: &vislin_cases::Case, mutants: Vec<mutants::Mutant>) -> Named {
    let text = original.text();
    let name = |mutant: &mutants::Mutant| {
        format!("{original}:{} {}", text[..mutant.range.start].matches('\n').count() + 1, mutant.kind)
    };
    mutants.iter().map(|mutant| (name(mutant), mutant.apply(&text))).collect()
}

/// Goes through them in a seeded order, until the front end has accepted `count`.
fn try_some(mut all: Named, mut count: usize) -> BTreeMap<Fate, usize> {
    let tools = Tools::find(None, None).unwrap();
    fastrand::Rng::with_seed(1).shuffle(&mut all);

    let mut counts = BTreeMap::new();
    all.retain(|(_, text)| {
        if count == 0 {
            return false;
        }
        let is_accepted = Case::try_from_text(text).is_ok();
        count -= usize::from(is_accepted);
        *counts.entry(Fate::Refused).or_default() += usize::from(!is_accepted);
        is_accepted
    });

    let (next, fates) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        while let Some((name, text)) = all.get(next.fetch_add(1, Relaxed)) {
            let (start, (fate, why)) = (Instant::now(), fate_of(&Case::from_text(text), &tools));
            let mut fates = fates.lock().unwrap();
            fates.push((fate, text.as_str()));
            println!("{}/{} {name}: {fate:?} in {:.0?}{why}", fates.len(), all.len(), start.elapsed());
        }
    };
    thread::scope(|scope| {
        (0..thread::available_parallelism().map_or(1, usize::from)).for_each(|_| _ = scope.spawn(work))
    });
    let mut contradictions = Vec::new();
    for (fate, text) in fates.into_inner().unwrap() {
        *counts.entry(fate).or_default() += 1;
        contradictions.extend((fate == Fate::Contradiction).then_some(text));
    }
    println!("{counts:?}");
    assert!(contradictions.is_empty(), "proved, though a run breaks it:\n{}", contradictions.join("\n"));
    counts
}

/// With the prover's first error, if the search has no word on it.
fn fate_of(case: &Case, tools: &Tools) -> (Fate, String) {
    let deadline = Instant::now() + Duration::from_secs(60);
    let options = Options::new(Engine::Steps, deadline);
    let proof = Prover::new(&case.program, &case.sources).prove(tools, &options, &|_| {}).unwrap();
    let finding = case.search().finding;
    let why = match &proof.verdict {
        Verdict::Unproved(errors) if finding.counterexample().is_none() => format!(": {}", errors[0].message),
        _ => String::new(),
    };
    let fate = match (proof.verdict, finding.counterexample()) {
        (Verdict::Proved { .. }, None) => Fate::Proved,
        (Verdict::Proved { .. }, Some(found)) if found.overflows => Fate::ProvedButBreaksAssumption,
        (Verdict::Proved { .. }, Some(_)) => Fate::Contradiction,
        (Verdict::TimedOut, _) => Fate::TimedOut,
        (_, None) => Fate::NothingFound,
        _ if matches!(finding, Finding::FalseAnnotation(_)) => Fate::FalseAnnotation,
        _ => Fate::Refuted,
    };
    (fate, why)
}
