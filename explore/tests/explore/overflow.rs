//! Runs that reach the ends of the 64-bit types.

use crate::support::{Case, bounds};
use std::time::Duration;
use vislin_explore::{Bounds, Effort, EventKind, Finding, search, surviving};

fn quota() -> Case {
    let specified = "self.value = self.value.saturating_add(amount); self.value <= 100";
    let code =
        "#[lin] let before = self.cell.fetch_add(amount, SeqCst); before.saturating_add(amount) <= 100";
    Case::register("u64", &[("charge(&self, amount: u64) -> bool", specified, code)])
}

#[test]
fn the_wrap_is_shown() {
    let found = quota().wrong_code();
    assert!(found.overflows);
    assert!(found.trace.events.iter().any(|event| event.kind == EventKind::Wrap), "{}", found.trace);
}

#[test]
fn the_runs_before_a_proof_find_it_and_no_deadline_hides_it() {
    let case = quota();
    assert!(surviving(&case.program, Vec::new(), Effort(0)).suspicious);
    let bounds = Bounds { time: Duration::ZERO, ..bounds() };
    assert!(search(&case.program, &case.sources, &bounds).finding.refutes());
}

#[test]
fn a_panic_is_no_evidence_if_the_specification_overflows_later() {
    let code = "#[requires(amount > u64::MAX - 9)] @
        let before = self.cell.fetch_add(amount, SeqCst); let _after = before + amount; self.cell.load(SeqCst); #[lin] return;";
    let case = Case::register("u64", &[("add(&self, amount: u64)", "self.value += amount;", code)]);
    assert!(matches!(case.search().finding, Finding::Nothing));
}

#[test]
fn the_largest_products_have_results() {
    let call = "#[requires(a == u64::MAX)] @ #[lin] self.cell.load(SeqCst);";
    for (product, wrong, returned) in [
        ("a.checked_mul(a).is_none()", "false", "true"),
        ("a.saturating_mul(a) == u64::MAX", "false", "true"),
        ("a.overflowing_mul(a) == (1, true)", "false", "true"),
    ] {
        let case =
            Case::register("u64", &[("square(&self, a: u64) -> bool", wrong, &format!("{call} {product}"))]);
        assert_eq!(case.wrong_code().trace.operations[0].result.as_deref(), Some(returned), "{product}");
    }
    let case = Case::register("u64", &[("square(&self, a: u64) -> u64", "0", &format!("{call} a * a"))]);
    assert_eq!(case.wrong_code().diagnostic.message, "arithmetic overflows in `square`");
}
