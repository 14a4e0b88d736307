//! Faults that only many calls lead to, and those that only a false mark points at.

use crate::support::{Case, calls};
use vislin_explore::{BadToken, Effort, Finding, replay, surviving};

const BLOCKS: &str = "refuted/deep_race_for_the_next_block";
const SPILL: &str = "refuted/deep_spill_comes_back_reversed";

#[test]
fn a_race_is_found_at_a_boundary_wherever_that_lies() {
    for block in [31, 63, 200] {
        let found = Case::edited(BLOCKS, &[("= 31;", &format!("= {block};"))]).wrong_code();
        assert_eq!(found.trace.threads, 2);
        assert_eq!(calls(&found), ["take()", "take()"]);
        assert_eq!(found.trace.setting[1].trim(), format!("take() {} times", block - 1));
    }
}

#[test]
fn a_long_run_on_one_thread_is_shown_on_one_and_summed_up() {
    let found = Case::edited(SPILL, &[]).wrong_code();
    assert_eq!(found.trace.threads, 1);
    assert_eq!(calls(&found), ["pop()"; 5]);
    assert!(found.trace.setting[1].contains("calls from push(1) to push("), "{}", found.trace);
    assert!(found.token.len() < 60, "{}", found.token);
}

#[test]
fn the_mended_code_is_not_refuted_and_its_replay_passes() {
    let token = Case::edited(SPILL, &[]).wrong_code().token;
    let mend = ("tiers.hot.push(item);\n            }", "tiers.hot.insert(0, item);\n            }");
    let mended = Case::edited(SPILL, &[mend]);
    let search = mended.search();
    assert!(matches!(search.finding, Finding::Nothing), "{:#?}", search.finding);
    assert!(search.coverage.longest_run > 200, "{}", search.coverage);
    let again = replay(&mended.program, &mended.sources, &token).unwrap();
    assert!(matches!(again.finding, Finding::Nothing));
    assert_eq!(again.trace.operations.len(), 5);
}

#[test]
fn a_replay_stops_at_a_call_of_the_prefix_that_an_edit_broke() {
    let token = Case::edited(BLOCKS, &[]).wrong_code().token;
    let worse = Case::edited(BLOCKS, &[("return id;", "return id % 20;")]);
    let again = replay(&worse.program, &worse.sources, &token).unwrap();
    assert!(again.finding.refutes());
    assert_eq!(again.trace.operations.last().unwrap().allowed.as_deref().unwrap(), ["20"]);
}

#[test]
fn a_damaged_prefix_is_refused() {
    let case = Case::edited(BLOCKS, &[]);
    let token = case.wrong_code().token;
    let (run, prefix) = token.rsplit_once('_').unwrap();
    let cut = (0..prefix.len()).map(|end| prefix[..end].to_owned());
    for damaged in cut.chain([format!("{prefix}a"), "baa".into(), "ZZZZZZzabaa".into()]) {
        let refusal = replay(&case.program, &case.sources, &format!("{run}_{damaged}")).err();
        assert_eq!(refusal, Some(BadToken::Malformed), "{damaged}");
    }
}

#[test]
fn an_ordering_that_matters_only_at_a_boundary_is_found() {
    const LOG: &str = "refuted/deep_block_published_relaxed";
    let found = Case::edited(LOG, &[]).wrong_code();
    assert!(found.diagnostic.message.contains("race"), "{:#?}", found.diagnostic);
    assert!(found.trace.setting[0].contains("calls in a row"), "{}", found.trace);
    let mended = Case::edited(LOG, &[("block(), Relaxed", "block(), Release")]).search().finding;
    assert!(!mended.refutes(), "{mended:#?}");
}

#[test]
fn after_many_allocations_the_nodes_that_are_shown_are_those_in_use() {
    let edits = [
        ("= 31;", "= 2;"),
        ("used: Mutex<usize>,", "used: Mutex<usize>, total: AtomicU64,"),
        ("Self { used:", "Self { total: AtomicU64::new(0), used:"),
        ("*used += 1;", "*used += 1; assert!(self.total.fetch_add(1, Relaxed) < 100);"),
        ("block(), Relaxed", "block(), Release"),
    ];
    let found = Case::edited("refuted/deep_block_published_relaxed", &edits).wrong_code();
    let [.., object, node] = &found.trace.setting[..] else { panic!("{}", found.trace) };
    assert!(object.contains("newest: n48") && node.starts_with("n48 = "), "{}", found.trace);
}

#[test]
fn the_runs_before_a_proof_notice_an_early_boundary() {
    let is_suspicious = |edits| {
        let case = Case::edited(SPILL, edits);
        surviving(&case.program, Vec::new(), Effort::default()).suspicious
    };
    assert!(is_suspicious(&[("= 100;", "= 20;")]));
    assert!(!is_suspicious(&[("= 100;", "= 1_000_000;")]));
}

#[test]
fn a_run_with_a_false_mark_is_followed_until_a_result_is_wrong() {
    let found = Case::edited("refuted/false_mark_leads_to_a_wrong_result", &[]).wrong_code();
    assert!(found.diagnostic.message.contains("`pop` returns a result"), "{:#?}", found.diagnostic);
}
