//! Times `cargo verify` against one start of Boogie, and prints Markdown tables. Run `scripts/bench`.
//!
//! Arguments keep only the rows whose names contain one of them. `ROUNDS` sets how many runs each
//! median is taken over.

mod generate;
mod measure;
#[path = "../../tests/support/mod.rs"]
mod support;

use measure::Meter;
use std::path::Path;
use support::{Run, Sandbox, is_selected};

fn main() {
    let meter = Meter::new();
    examples(&meter);
    with_no_clauses(&meter);
    growth_in_methods(&meter);
    growth_in_objects(&meter);
    println!("\n1x is Boogie on one empty procedure, timed before each run: {}.", meter.baseline_summary());
}

/// The most that an example may take, under CIVL and under `--engine boogie`.
fn goals(example: &str) -> (f64, f64) {
    match example {
        "array_map.rs" => (2.5, 1.5),
        "linked_queue.rs" => (7.0, 3.0),
        "harris_michael.rs" | "lazy_list.rs" | "probe_set.rs" => (60.0, 60.0),
        "bit_set.rs" | "elimination_stack.rs" | "ms_queue.rs" | "ticket_lock.rs" | "vyukov.rs" => {
            (60.0, 60.0)
        }
        "queue_to_vec.rs" | "two_lock_queue.rs" | "treiber_stack.rs" | "tickets.rs"
        | "striped_counter.rs" | "sharded_set.rs" | "sharded_map.rs" | "sorted_set.rs" | "paper_map.rs"
        | "paper_queue.rs" => (10.0, 5.0),
        _ => (40.0, 40.0),
    }
}

fn examples(meter: &Meter) {
    println!(
        "| example | CIVL | `--engine boogie` | from the cache | peak memory |\n| --- | --- | --- | --- | --- |"
    );
    let sandbox = Sandbox::new();
    for path in vislin_cases::Suite::Examples.cases().iter().map(vislin_cases::Case::file) {
        let name = path.file_name().and_then(|name| name.to_str()).unwrap();
        if !is_selected(name) {
            continue;
        }
        let verify = |flags: &[&str]| verify_file(&sandbox, &path, flags);
        // This run also fills the cache, and lets Boogie be compiled ahead of time.
        let memory = measure::peak_megabytes(verify(&[]));
        let (civl_goal, steps_goal) = goals(name);
        let civl = meter.time(verify(&["--no-cache"])).against(civl_goal);
        let steps = meter.time(verify(&["--no-cache", "--engine=boogie"])).against(steps_goal);
        let cached = meter.time(verify(&[])).against(0.4);
        println!("| {name} | {civl} | {steps} | {cached} | {memory} MB |");
    }
}

fn with_no_clauses(meter: &Meter) {
    println!("\n| example | as written | with no clause and no mark |\n| --- | --- | --- |");
    for name in vislin_cases::PROVED_BARE.into_iter().filter(|name| is_selected(&format!("bare {name}"))) {
        let text = std::fs::read_to_string(support::checkout().join(format!("examples/{name}.rs"))).unwrap();
        let [written, bare] = [text.clone(), vislin_cases::without_clauses(&text)].map(|text| {
            let sandbox = Sandbox::with("object.rs", text);
            meter.time(sandbox.command(&["object.rs", "--no-cache"])).to_string()
        });
        println!("| {name}.rs | {written} | {bare} |");
    }
}

fn verify_file(sandbox: &Sandbox, file: &Path, flags: &[&str]) -> std::process::Command {
    let mut command = sandbox.command(flags);
    command.arg(file);
    command
}

fn growth_in_methods(meter: &Meter) {
    println!("\n| object | steps | yield points | CIVL | `--engine boogie` | peak memory |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for methods in [3, 10, 30] {
        let name = format!("{methods} methods");
        if !is_selected(&name) {
            continue;
        }
        let sandbox = Sandbox::with("object.rs", generate::object("Registers", methods));
        let file = sandbox.dir().join("object.rs");
        let (steps, points) = generate::size(&file);
        let memory = measure::peak_megabytes(verify_file(&sandbox, &file, &["--no-cache"]));
        let civl = meter.time(verify_file(&sandbox, &file, &["--no-cache"]));
        let boogie = meter.time(verify_file(&sandbox, &file, &["--no-cache", "--engine=boogie"]));
        println!("| {name} | {steps} | {points} | {civl} | {boogie} | {memory} MB |");
    }
}

fn growth_in_objects(meter: &Meter) {
    println!("\n| workspace | CIVL | from the cache | peak memory |\n| --- | --- | --- | --- |");
    for objects in [10, 50] {
        let name = format!("{objects} objects");
        if !is_selected(&name) {
            continue;
        }
        let sandbox = generate::workspace(objects);
        // This run builds the macros, which is rustc's time and memory, not ours.
        let verdicts = Run::of(&mut sandbox.command(&["--message-format=json"])).exits(0).verdicts();
        assert_eq!(verdicts.len(), objects);
        let memory = measure::peak_megabytes(sandbox.command(&["--no-cache"]));
        let (civl, cached) = (meter.time(sandbox.command(&["--no-cache"])), meter.time(sandbox.command(&[])));
        println!("| {name} | {civl} | {cached} | {memory} MB |");
    }
}
