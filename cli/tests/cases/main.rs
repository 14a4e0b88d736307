//! One test for each file in `examples/` and `tests/cases/`: it must get the verdict that it is filed under.
//! Run one with `cargo test --test cases -- NAME`.

mod boogie3;
#[path = "../support/mod.rs"]
mod support;

use libtest_mimic::{Arguments, Failed, Trial};
use std::fs;
use std::time::{Duration, Instant};
use support::{Run, checkout};
use vislin_boogie::Tools;
use vislin_cases::{Case, Expectation, Suite, expectations, expected_fault};
use vislin_frontend::Input;
use vislin_model::Program;
use vislin_prove::{Alone, Engine, Options, Prover};

const TIMEOUT: Duration = Duration::from_secs(300);

fn main() {
    let mut trials = vec![Trial::test("boogie3/scanner", || {
        boogie3::finds_what_boogie_3_rejects();
        Ok(())
    })];
    for case in Case::all() {
        if status(case.suite) == 1 && !is_vacuous(&case) && !overflows(&case) && !is_for_the_search(&case) {
            trials.push(on_each_object("alone", case.clone(), each_rendering_rejects));
        } else if case.suite == Suite::Examples {
            trials.push(on_each_object("consistent", case.clone(), no_step_proves_false));
        }
        trials.push(Trial::test(case.to_string(), move || check(&case)));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn status(suite: Suite) -> i32 {
    match suite {
        Suite::Examples | Suite::Proved => 0,
        Suite::Refuted | Suite::Unproved | Suite::Unrefuted => 1,
        Suite::Unsupported => 2,
    }
}

fn check(case: &Case) -> Result<(), Failed> {
    let (path, verdict, status) = (case.try_file()?, case.suite.verdict(), status(case.suite));
    let mut command = support::command(checkout());
    command.arg(path.strip_prefix(checkout())?).args(["--no-cache", "--message-format=json"]);
    let emitted = tempfile::tempdir()?;
    if status == 0 {
        command.arg("--emit").arg(emitted.path());
    }
    let is_searched = case.suite == Suite::Unrefuted;
    command.args(is_searched.then_some("--explore"));
    let run = Run::of(command.arg(format!("--timeout={}", TIMEOUT.as_secs())));
    let (verdicts, diagnostics) = (run.messages("verdict"), run.messages("compiler-message"));
    let diagnostics: Vec<_> =
        diagnostics.iter().map(|line| &line["message"]).filter(|it| it["level"] == "error").collect();
    let expected = expectations(&case.text());

    let mut faults = Vec::new();
    if run.status != Some(status) || verdicts.iter().any(|line| line["verdict"] != verdict) {
        faults.push(format!(
            "expected `{verdict}`, but got {:?} and status {:?}",
            run.verdicts(),
            run.status
        ));
    }
    if diagnostics.is_empty() != (status == 0 || is_searched) {
        faults.push("a failure needs a diagnostic, and a proof must have none".into());
    }
    if let Some(fault) = expected_fault(&case.text())
        && verdicts.iter().any(|line| line["fault"] != fault)
    {
        faults.push(format!("expected the fault `{fault}`"));
    }
    if verdicts.iter().any(|line| line["fault"].is_string() != (line["verdict"] == "refuted")) {
        faults.push("a refutation names its fault, and no other verdict does".into());
    }
    if expected.is_empty() && !is_searched && matches!(verdict, "unproved" | "unsupported") {
        faults.push("say with `//~ ERROR` why this case fails".into());
    }
    if run.stdout.contains("internal error") || run.stderr.contains("a bug in vislin") {
        faults.push("vislin reported a bug of its own".into());
    }
    for file in fs::read_dir(emitted.path())?.flatten().map(|entry| entry.path()) {
        let text = fs::read_to_string(&file)?;
        let differences = boogie3::differences(&text);
        if file.to_string_lossy().ends_with(".steps.bpl") && !differences.is_empty() {
            faults.push(format!("Boogie 3 would reject {differences:?} in the step rendering"));
        }
    }
    for Expectation { line, text } in expected {
        let is_met = |diagnostic: &&serde_json::Value| {
            diagnostic["spans"][0]["line_start"] == line
                && diagnostic["message"].as_str().is_some_and(|it| it.contains(&text))
        };
        if !diagnostics.iter().any(is_met) {
            faults.push(format!("line {line}: no error says `{text}`"));
        }
    }
    if faults.is_empty() {
        return Ok(());
    }
    let rendered: String =
        diagnostics.iter().filter_map(|diagnostic| diagnostic["rendered"].as_str()).collect();
    Err(format!("{}\n\n{rendered}{}", faults.join("\n"), run.stderr).into())
}

/// Such a case verifies in either rendering. A check of its own rejects it.
fn is_vacuous(case: &Case) -> bool {
    expectations(&case.try_text().unwrap_or_default()).iter().any(|it| it.text.contains("no call of"))
}

/// Such a case may verify in either rendering, which assume that it does not overflow. A run refutes it.
fn overflows(case: &Case) -> bool {
    case.stem.starts_with("overflow_")
}

/// A rendering need not know of such a case's fault, or the case has none.
fn is_for_the_search(case: &Case) -> bool {
    let text = case.try_text().unwrap_or_default();
    case.suite == Suite::Unrefuted || matches!(expected_fault(&text), Some("double-drop" | "deadlock"))
}

/// The command stops at the first thing that says no. Here each rendering has to say so itself.
fn each_rendering_rejects(prover: &Prover, tools: &Tools) -> Result<(), Failed> {
    match prover.check_alone(tools, &options(Engine::Steps))? {
        Alone::Verifies => Err("the step rendering verifies".into()),
        Alone::Fails if prover.check_alone(tools, &options(Engine::Civl))? == Alone::Verifies => {
            Err("the CIVL rendering verifies".into())
        }
        // CIVL does not check the interference of a step that goes round a loop.
        Alone::Fails | Alone::FailsAfterInterference => Ok(()),
    }
}

/// A contradiction among the axioms, the invariant and the facts would prove anything.
fn no_step_proves_false(prover: &Prover, tools: &Tools) -> Result<(), Failed> {
    let points = prover.vacuous_steps(tools, &options(Engine::Steps))?;
    if points.is_empty() { Ok(()) } else { Err(format!("`false` follows at {points:?}").into()) }
}

fn options(engine: Engine) -> Options {
    Options::new(engine, Instant::now() + TIMEOUT)
}

type ProverTest = fn(&Prover, &Tools) -> Result<(), Failed>;

fn on_each_object(group: &str, case: Case, test: ProverTest) -> Trial {
    Trial::test(format!("{group}/{case}"), move || {
        let input = Input::single_file(case.try_file()?);
        let (lowered, tools) = (vislin_frontend::lower(&input), Tools::find(None, None)?);
        if lowered.objects.is_empty() {
            return Err(format!("no object: {:?}", lowered.errors).into());
        }
        lowered.objects.into_iter().try_for_each(|found| {
            let program =
                Program::new(found.object.map_err(|refusals| format!("unsupported: {refusals:?}"))?);
            test(&Prover::new(&program, &lowered.sources), &tools)
        })
    })
}
