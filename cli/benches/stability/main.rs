//! Proves every example under changes that should not matter, and prints a Markdown table.
//! Run `scripts/stability`, which names the newest Z3 in `OTHER_Z3`.
//!
//! Arguments keep only the examples whose names contain one of them.

mod rewrite;
#[path = "../../tests/support/mod.rs"]
mod support;

use std::process::ExitCode;
use std::time::Instant;
use std::{env, fs};
use support::Sandbox;

const SEEDS: u32 = 10;

/// The time that a proof took, or `None` if there was none.
fn prove(source: &str, flags: &[&str]) -> Option<f64> {
    let sandbox = Sandbox::with("example.rs", source);
    let start = Instant::now();
    let run = sandbox.verify(&[&["example.rs", "--no-cache"], flags].concat());
    if run.status != Some(0) {
        eprintln!("with {flags:?}: {run}");
    }
    (run.status == Some(0)).then(|| start.elapsed().as_secs_f64())
}

fn main() -> ExitCode {
    let other_z3 = env::var("OTHER_Z3").expect("OTHER_Z3 names a second Z3");
    let version = vislin_boogie::Tools::find(None, Some(other_z3.as_ref())).unwrap().z3_version().unwrap();
    println!("| example | {SEEDS} seeds | names changed | methods reversed | Z3 {version} |");
    println!("| --- | --- | --- | --- | --- |");
    let mut is_stable = true;
    for path in vislin_cases::Suite::Examples.cases().iter().map(vislin_cases::Case::file) {
        let name = path.file_name().unwrap().to_string_lossy();
        if !support::is_selected(&name) {
            continue;
        }
        let source = fs::read_to_string(&path).unwrap();
        let seeded: Vec<_> =
            (1..=SEEDS).filter_map(|seed| prove(&source, &["--seed", &seed.to_string()])).collect();
        let others = [
            prove(&rewrite::renamed(&source), &[]),
            prove(&rewrite::reversed(&source), &[]),
            prove(&source, &["--z3", &other_z3]),
        ];
        is_stable &= seeded.len() == SEEDS as usize && others.iter().all(Option::is_some);
        let slowest = seeded.iter().copied().fold(0.0, f64::max);
        let others = others.map(|time| time.map_or("NOT PROVED".into(), |time| format!("{time:.1} s")));
        println!("| {name} | {} proved, in at most {slowest:.1} s | {} |", seeded.len(), others.join(" | "));
    }
    if is_stable { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
