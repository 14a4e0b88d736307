//! Runs the installed Boogie.

use std::time::{Duration, Instant};
use vislin_boogie::{FailureKind, Job, Outcome, RunError, Tools};

fn job(text: &str, procedures: usize) -> Job {
    Job::new(text, procedures, Instant::now() + Duration::from_secs(120))
}

fn run(job: &Job) -> Result<Outcome, RunError> {
    let tools = Tools::find(None, None).unwrap();
    tools.precompile();
    tools.run(job)
}

#[test]
fn verifies_a_correct_program_under_a_seed() {
    let job = Job { seed: Some(7), ..job("procedure P(x: int) { assert x + 1 > x; }\nprocedure Q() {}", 2) };
    assert!(run(&job).unwrap().is_success());
}

#[test]
fn places_each_failure() {
    let text = "procedure Q(x: int);
  requires x > 0;
procedure P(x: int) {
  if (x > 3) {
    assert x > 5;
  } else {
    call Q(x);
  }
}";
    let outcome = run(&job(text, 1)).unwrap();
    assert!(!outcome.is_success());
    let [assertion, call] = &outcome.failures[..] else { panic!("{outcome:?}") };
    assert_eq!(
        (assertion.kind, assertion.line, &assertion.trace[..]),
        (FailureKind::Assertion, 5, &[4, 5][..])
    );
    assert_eq!((call.kind, call.line, &call.related[..]), (FailureKind::Precondition, 7, &[2][..]));
}

#[test]
fn reports_many_failures_of_one_procedure() {
    let asserts: String = (0..40).map(|i| format!("assert m[{i}];\n")).collect();
    let outcome = run(&job(&format!("procedure P(m: [int]bool) {{\n{asserts}}}"), 1)).unwrap();
    assert!(outcome.failures.iter().map(|failure| failure.line).eq(2..42));
}

#[test]
fn a_procedure_that_runs_out_of_time_is_undecided() {
    let text = "function f(int): int;
procedure Loops(x: int) {
  assume (forall i: int :: {f(i)} f(i) < f(i + 1) + f(2 * i + x));
  assert f(0) == 3;
}";
    let outcome = run(&Job { time_limit: Some(Duration::from_millis(300)), ..job(text, 1) }).unwrap();
    assert!(!outcome.is_success());
    assert!(
        matches!(&outcome.undecided[..], [only] if only.name == "Loops" && only.timed_out),
        "{outcome:?}"
    );
}

#[test]
fn a_rejected_program_is_an_error() {
    for (text, reason) in [("procedure P( {}", "parse errors"), ("procedure P() { assert y; }", "undeclared")]
    {
        let error = run(&job(text, 1)).unwrap_err();
        assert!(matches!(&error, RunError::Stopped { output } if output.contains(reason)), "{error}");
    }
}

#[test]
fn a_procedure_that_was_skipped_is_an_error() {
    let result = run(&job("procedure {:verify false} P() { assert false; }", 1));
    assert!(matches!(result, Err(RunError::Miscounted { verified: 0, .. })), "{result:?}");
}

#[test]
fn reads_the_failures_of_civl() {
    let text = r#"var {:layer 0,2} x: int;
procedure {:atomic} {:layer 1,2} Inc() modifies x; { x := x + 1; }
procedure {:yields} {:layer 0} {:refines "Inc"} inc();
procedure {:yields} {:layer 1} {:refines "Inc"} twice() {
  yield; call inc(); yield; call inc(); yield;
}
procedure {:yields} {:layer 1} watch() requires {:layer 1} x == 0; {
  yield;
  assert {:layer 1} x == 0;
}"#;
    let outcome = run(&Job { civl: true, ..job(text, 2) }).unwrap();
    let kinds: Vec<_> = outcome.failures.iter().map(|failure| failure.kind).collect();
    assert!(
        kinds.contains(&FailureKind::Refinement) && kinds.contains(&FailureKind::Interference),
        "{outcome:?}"
    );
}

#[test]
fn tells_the_versions() {
    let tools = Tools::find(None, None).unwrap();
    for version in [tools.boogie_version(), tools.z3_version()] {
        assert!(version.unwrap().starts_with(|c: char| c.is_ascii_digit()));
    }
}

#[test]
fn a_solver_that_wants_too_much_memory_is_stopped() {
    // Each instance of the axiom makes two more.
    let text = "function f(int): int; function g(int): int; function h(int): int;\n\
                axiom (forall x: int :: {:weight 0} {f(x)} f(x) == f(g(x)) + f(h(x)));\n\
                procedure Grows() { assert f(0) == 1; }";
    match run(&job(text, 1)) {
        Ok(outcome) => assert!(matches!(&outcome.undecided[..], [only] if only.out_of_memory), "{outcome:?}"),
        Err(error) => assert!(matches!(error, vislin_boogie::RunError::OutOfMemory), "{error}"),
    }
}

#[test]
fn only_the_chosen_procedures_are_verified() {
    let text = "procedure Right() {}\nprocedure Wrong() { assert false; }";
    assert!(run(&Job { only: vec!["Right".into()], ..job(text, 1) }).unwrap().is_success());
    assert!(run(&Job { only: vec!["Missing".into()], ..job(text, 1) }).is_err());
}
