//! A failure that no clause can mend says so.

#[allow(dead_code)]
mod support;

use vislin_cases::Case;
use vislin_prove::{Engine, Prover, Verdict};

fn helps(case: &str) -> Vec<String> {
    let (program, sources) = support::program(&Case::named(case).file());
    let proof =
        Prover::new(&program, &sources).prove(&support::tools(), &support::options(Engine::Steps), &|_| {});
    let Verdict::Unproved(errors) = proof.unwrap().verdict else { panic!("`{case}` is not unproved") };
    errors.into_iter().map(|error| error.help).collect()
}

#[test]
fn arithmetic_is_blamed_only_where_no_lemma_covers_it() {
    let is_blamed = |help: &String| help.starts_with("the solver knows little of");
    assert!(helps("unproved/arithmetic_beyond_the_lemmas").iter().all(is_blamed));
    for case in
        ["refuted/unlock_clears_every_bit", "refuted/zeros_are_counted", "refuted/ring_has_no_spare_slot"]
    {
        assert!(!helps(case).iter().any(is_blamed), "{case}");
    }
}
