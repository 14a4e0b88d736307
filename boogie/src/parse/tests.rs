use super::*;

fn parse(output: &str, procedures: usize) -> Result<Outcome, RunError> {
    let mut parser = Parser::default();
    let summary = output.lines().find_map(|line| parser.line(line)).expect("a summary");
    parser.finish(summary, procedures)
}

fn summary(counts: &str) -> String {
    format!("\n{SUMMARY}{counts}\n")
}

/// Worded as in Boogie 3's `ConsolePrinter.cs` and `ExecutionEngine.cs`, with Windows line ends.
#[test]
fn reads_boogie_3() {
    let output = "\
job.bpl(7,5): Error: this assertion could not be proved
Execution trace:
    job.bpl(6,3): anon0
    job.bpl(7,5): anon6_Then
job.bpl(9,5): Error: a precondition for this call could not be proved
job.bpl(1,22): Related location: this is the precondition that could not be proved
Execution trace:
    job.bpl(6,3): anon0
job.bpl(17,9): Error: this loop invariant could not be proved on entry
job.bpl(18,9): Error: this invariant could not be proved to be maintained by the loop
job.bpl(20,1): Error: a postcondition could not be proved on this return path
job.bpl(3,3): Related location: this is the postcondition that could not be proved
job.bpl(21,11): Verification of 'Slow' timed out after 2 seconds
job.bpl(22,11): Verification out of resource (Costly)
job.bpl(23,11): Verification encountered solver exception (Odd)

Boogie program verifier finished with 1 verified, 5 errors, 1 time out, 1 out of resource, 1 solver exceptions
";
    let outcome = parse(&output.replace('\n', "\r\n"), 5).unwrap();
    let failures: Vec<_> = outcome.failures.iter().map(|f| (f.kind, f.line, f.related.as_slice())).collect();
    let expected: [(_, _, &[usize]); 5] = [
        (FailureKind::Assertion, 7, &[]),
        (FailureKind::Precondition, 9, &[1]),
        (FailureKind::InvariantOnEntry, 17, &[]),
        (FailureKind::InvariantMaintained, 18, &[]),
        (FailureKind::Postcondition, 20, &[3]),
    ];
    assert_eq!(failures, expected);
    assert_eq!(outcome.failures[0].trace, [6, 7]);
    let undecided: Vec<_> = outcome.undecided.iter().map(|u| (u.name.as_str(), u.timed_out)).collect();
    assert_eq!(undecided, [("Slow", true), ("Costly", false), ("Odd", false)]);
}

#[test]
fn a_time_out_is_not_success() {
    let output = "\
job.bpl(21,11): Verification of 'Loop' timed out after 2 seconds
job.bpl(22,81): Timed out on BP5001: This assertion might not hold.
Execution trace:
    job.bpl(21,25): anon0";
    let outcome = parse(&(output.to_owned() + &summary("1 verified, 0 errors, 1 time out")), 2).unwrap();
    assert!(!outcome.is_success() && outcome.failures.is_empty());
    assert_eq!(outcome.undecided[0].suspects[0].line, 22);
}

#[test]
fn only_the_known_prover_error_is_harmless() {
    let after = |lines: &str| parse(&(lines.to_owned() + &summary("1 verified, 0 errors")), 1);
    let known = "Prover error: line 18 column 28: unknown parameter 'model_compress'\n\
                 Legal parameters are:\n  model (bool) (default: true)";
    assert!(after(known).unwrap().is_success());
    for other in ["Prover error: line 40 column 2: unknown constant x", "Prover error: canceled", "Killed"] {
        assert!(matches!(after(&format!("{known}\n{other}")), Err(RunError::Unexpected { .. })), "{other}");
    }
}

#[test]
fn the_summary_must_account_for_every_procedure() {
    let error = "job.bpl(7,5): Error BP5001: This assertion might not hold.";
    for (reports, counts) in [
        ("", "0 verified, 0 errors"),
        ("", "1 verified, 0 errors"),
        ("", "3 verified, 0 errors"),
        ("", "1 verified, 1 error"),
        ("", "2 verified, 0 errors, 1 inconclusive"),
        (error, "2 verified, 0 errors"),
        (error, "2 verified, 1 error"),
        (error, "0 verified, 1 error"),
    ] {
        let result = parse(&(reports.to_owned() + &summary(counts)), 2);
        assert!(matches!(result, Err(RunError::Miscounted { .. })), "{counts}: {result:?}");
    }
}

#[test]
fn a_partial_summary_is_none() {
    for counts in ["", "2", "2 verified", "2 verified, 0", "2 verified, 0 err", "2 verified, 0 errors, 1"] {
        assert_eq!(Summary::parse(counts), None, "{counts}");
    }
}
