//! The search agrees with the verdict under which each input is filed.

use crate::support::Case;
use vislin_cases::{Suite, expected_fault};
use vislin_explore::{Finding, replay};

#[test]
fn nothing_is_found_in_the_examples() {
    nothing_is_found_in(Suite::Examples);
}

#[test]
#[ignore = "about a second a file; each proof of them already makes the random runs"]
fn nothing_is_found_in_the_proved_cases() {
    nothing_is_found_in(Suite::Proved);
}

fn nothing_is_found_in(suite: Suite) {
    for path in suite.cases().iter().map(|it| it.file()) {
        for case in Case::all_in(&path) {
            let search = case.search();
            assert!(matches!(search.finding, Finding::Nothing), "{}: {:#?}", path.display(), search.finding);
        }
    }
}

#[test]
fn each_refutation_replays_to_the_same_run() {
    for path in Suite::Refuted.cases().iter().map(|it| it.file()) {
        let mut refuted = 0;
        for case in Case::all_in(&path) {
            let finding = case.search().finding;
            let Some(found) = finding.counterexample().filter(|_| finding.refutes()) else { continue };
            let again = replay(&case.program, &case.sources, &found.token).unwrap();
            assert!(again.finding.refutes(), "{}", path.display());
            let fault = found.fault.map(|fault| fault.to_string());
            let text = std::fs::read_to_string(&path).unwrap();
            assert!(
                expected_fault(&text).is_none_or(|it| Some(it) == fault.as_deref()),
                "{}",
                path.display()
            );
            assert_eq!(again.trace, found.trace, "{}", path.display());
            refuted += 1;
        }
        assert!(refuted > 0, "{} is not refuted", path.display());
    }
}
