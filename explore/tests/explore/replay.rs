//! Tokens, good and bad.

use crate::support::Case;
use vislin_explore::{BadToken, Finding, object_of_token, replay};

const METER: &str = "refuted/read_then_zero";

#[test]
fn a_false_clause_replays() {
    let case = Case::edited("examples/array_map.rs", &[("view.slots[i] != value", "abs.slots[i] != value")]);
    let found = case.false_annotation();
    let again = replay(&case.program, &case.sources, &found.token).unwrap().finding;
    assert!(matches!(again, Finding::FalseAnnotation(same) if same.diagnostic == found.diagnostic));
}

#[test]
fn the_same_run_passes_once_the_code_is_mended() {
    let token = Case::edited(METER, &[]).wrong_code().token;
    let edits = [
        ("let total = self.total.load(SeqCst);", ""),
        ("self.total.store(0,", "let total = self.total.swap(0,"),
    ];
    let mended = Case::edited(METER, &edits);
    let again = replay(&mended.program, &mended.sources, &token).unwrap();
    assert!(matches!(again.finding, Finding::Nothing));
    let results: Vec<_> =
        again.trace.operations.iter().map(|operation| operation.result.as_deref()).collect();
    assert_eq!(results, [Some("()"), Some("1"), Some("0")]);
}

#[test]
fn a_bad_token_is_refused() {
    let case = Case::edited(METER, &[]);
    let token = case.wrong_code().token;
    let error = |token: &str| replay(&case.program, &case.sources, token).err();
    assert_eq!(object_of_token(&token), Some("Meter"));
    assert_eq!(error("Other.aaa"), Some(BadToken::OtherObject("Other".into())));
    assert_eq!(error(&format!("{token}a")), Some(BadToken::Malformed));
    assert_eq!(error(&format!("Meter.{}", "Z".repeat(100))), Some(BadToken::Malformed));
    (0..token.len()).for_each(|length| assert_eq!(error(&token[..length]), Some(BadToken::Malformed)));
}

#[test]
fn a_token_with_a_wrong_letter_never_panics() {
    let case = Case::edited("refuted/count_after_the_fact", &[]);
    let token = case.wrong_code().token;
    let positions = "CountedSet.".len()..token.len();
    let altered = positions.flat_map(|at| {
        ["a", "b", "c", "e", "Z", "é"].map(|letter| [&token[..at], letter, &token[at + 1..]].concat())
    });
    let accepted = altered.filter(|token| replay(&case.program, &case.sources, token).is_ok()).count();
    assert!(accepted > token.len(), "{accepted}");
}
