//! A quick sample of what the binary does at length.

use std::sync::LazyLock;
use std::thread;
use vislin_compare::{Mismatch, Options, Program, Readings, Tally, Verdict, batches, read};
use vislin_frontend::Edition;
use vislin_model::{Block, Expr, Jump, StmtKind, Type};

const PROGRAMS: u64 = 200;
/// Of a hundred programs.
const MOST_REFUSED: usize = 10;

static SAMPLE: LazyLock<Vec<(u64, Readings)>> = LazyLock::new(|| {
    let batches = batches(0..PROGRAMS, None, usize::MAX).into_iter();
    let threads: Vec<_> =
        batches.map(|(edition, seeds)| thread::spawn(move || read_seeds(edition, seeds))).collect();
    threads.into_iter().flat_map(|thread| thread.join().expect("the batch is read")).collect()
});

fn read_seeds(edition: Edition, seeds: Vec<u64>) -> Vec<(u64, Readings)> {
    let options = Options { edition, has_drop: true };
    let programs: Vec<Program> = seeds.iter().map(|&seed| Program::new(seed, options)).collect();
    seeds.into_iter().zip(read(&programs, options).expect("rustc runs")).collect()
}

fn tally() -> Tally {
    let mut tally = Tally::default();
    SAMPLE.iter().for_each(|(seed, readings)| tally.add(*seed, &readings.verdict()));
    tally
}

#[test]
fn rustc_accepts_every_program() {
    let tally = tally();
    assert_eq!(tally.invalid.count(), 0, "{tally}");
}

#[test]
fn the_model_does_what_the_compiled_program_does() {
    let tally = tally();
    let hint = "to see one: cargo run -p vislin-compare -- --count 1 --seed SEED";
    assert_eq!(tally.differing.count() + tally.crashed.count(), 0, "\n{tally}{hint}");
}

#[test]
fn few_programs_are_refused() {
    let tally = tally();
    assert!(tally.refused.count() * 100 <= SAMPLE.len() * MOST_REFUSED, "{tally}");
}

#[test]
fn most_runs_do_something_and_get_to_their_end() {
    let tally = tally();
    assert!(tally.runs_that_return * 2 > tally.runs && tally.events > tally.runs * 5, "{tally}");
}

/// Plants a fault in every block of each model that agrees, until one differs in the expected way.
fn assert_noticed(expected: Mismatch, plant: impl Fn(&mut Block)) {
    let mut agreeing = SAMPLE.iter().filter(|(_, readings)| matches!(readings.verdict(), Verdict::Agrees(_)));
    let is_noticed = agreeing.any(|(_, readings)| {
        let mut faulty = readings.clone();
        let object = faulty.model.as_mut().expect("it was compared");
        object.methods[0].code.blocks.iter_mut().for_each(&plant);
        matches!(faulty.verdict(), Verdict::Differs(difference) if difference.mismatch == expected)
    });
    assert!(is_noticed);
}

#[test]
fn guards_dropped_in_the_wrong_order_are_noticed() {
    assert_noticed(Mismatch::Unlock, |block| {
        let is_release = |kind: &StmtKind| matches!(kind, StmtKind::Release { .. });
        block.stmts.chunk_by_mut(|a, b| is_release(&a.kind) && is_release(&b.kind)).for_each(<[_]>::reverse);
    });
}

#[test]
fn a_lost_write_is_noticed() {
    assert_noticed(Mismatch::Value, |block| {
        block.stmts.retain(|stmt| !matches!(&stmt.kind, StmtKind::Assign { place, .. } if place.is_shared()));
    });
}

#[test]
fn a_lost_panic_is_noticed() {
    assert_noticed(Mismatch::MissedPanic, |block| {
        block.stmts.retain(|stmt| !matches!(stmt.kind, StmtKind::Assert { .. }));
    });
}

#[test]
fn a_wrong_result_is_noticed() {
    assert_noticed(Mismatch::Result, |block| match &mut block.jump {
        Jump::Return { value, .. } if matches!(value.ty, Type::Int(_)) => *value = Expr::int(12345),
        _ => {}
    });
}
