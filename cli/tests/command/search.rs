//! `--explore`, `--replay` and `--report`.

use crate::support::*;

/// Runs with no Boogie to be found.
fn without_boogie(sandbox: &Sandbox, args: &[&str]) -> Run {
    Run::of(sandbox.command(args).env("BOOGIE_EXE", "no-such-boogie"))
}

#[test]
fn a_search_that_finds_nothing_is_no_proof() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    let run = without_boogie(&sandbox, &["counter.rs", "--explore", "--threads=3", "--operations=5"]);
    let run = run.exits(1).says("no proof").says("every schedule of 3 threads");
    assert!(run.stdout.starts_with("unproved: Counter"), "{run}");
    sandbox.verify(&["counter.rs", "--explore", "--threads=0"]).exits(2);
}

#[test]
fn a_failed_proof_says_how_far_the_search_got() {
    let sandbox = Sandbox::with("bare.rs", counter_without_invariant());
    sandbox.verify(&["bare.rs"]).exits(1).says("found no counterexample").says("every schedule of 2 threads");
}

#[test]
fn a_false_clause_is_unproved_with_its_run() {
    let sandbox =
        Sandbox::with("false.rs", replaced(COUNTER, "self.value)]", "self.value && abs.value < 2)]"));
    let run = sandbox.json(&["false.rs"]).exits(1).says("--replay");
    assert_eq!(run.verdicts(), ["Counter: unproved"]);
}

#[test]
fn a_counterexample_can_be_replayed() {
    let sandbox = Sandbox::with("counter.rs", racy_counter());
    let found = without_boogie(&sandbox, &["counter.rs", "--explore", "--message-format=json"]).exits(1);
    assert_eq!(found.verdicts(), ["Counter: refuted"]);
    let token = found.messages("verdict")[0]["replay"].as_str().unwrap().to_owned();

    let replay = |token: &str| without_boogie(&sandbox, &["counter.rs", "--replay", token]);
    replay(&token).exits(1).says("refuted: Counter").says("thread 2").says(&token);
    replay("Counter.?").exits(2).says("cannot replay");
    replay("nonsense").exits(2).says("cannot replay");
    sandbox.write("counter.rs", COUNTER);
    replay(&token).exits(1).says("unproved: Counter").says("no longer fails");
}

#[test]
fn the_hint_to_replay_works_on_the_command_that_printed_it() {
    let sandbox = Sandbox::with("counter.rs", racy_counter());
    for flags in [&["--engine", "boogie", "--seed", "1"][..], &["--explore"]] {
        let mut command = [&["counter.rs"], flags].concat();
        let found = sandbox.verify(&command).exits(1);
        let hint = found.stderr.split("add `").nth(1).and_then(|rest| rest.split('`').next()).unwrap();
        // The replay prints the hint again.
        for _ in 0..2 {
            command.extend(hint.split(' '));
            without_boogie(&sandbox, &command).exits(1).says("refuted: Counter").says(hint);
        }
    }
    let damaged = ["counter.rs", "--engine=boogie", "--replay=Counter.?"];
    without_boogie(&sandbox, &damaged).exits(2).says("`--explore` looks for a new one");
    without_boogie(&sandbox, &[&damaged[..], &["--explore"]].concat()).exits(1).says("refuted: Counter");
}

#[test]
fn the_report_draws_the_run_and_keeps_source_as_text() {
    let source = racy_counter().replace("load(SeqCst)", "load(/* </pre><script>alert(1)</script> */ SeqCst)");
    let sandbox = Sandbox::with("racy.rs", &source);
    sandbox.write("refused.rs", unsupported_counter());
    sandbox.verify(&["racy.rs", "refused.rs", "--explore", "--report=out/report.html"]).exits(2);
    let page = sandbox.read("out/report.html");
    for part in
        ["1 refuted, 1 unsupported", "sequentially consistent", "<svg", "class=\"lin\" d=", "&lt;script&gt;"]
    {
        assert!(page.contains(part), "no `{part}` in\n{page}");
    }
    assert!(!page.contains("<script") && !page.contains("src=") && !page.contains("<link"), "{page}");

    sandbox.verify(&["refused.rs", "--report", "racy.rs"]).exits(2).says("would replace");
    assert_eq!(sandbox.read("racy.rs"), source);
}

#[test]
fn a_race_comes_with_its_kind_an_edit_and_a_picture() {
    let source = vislin_cases::Case::named("refuted/ready_flag_read_relaxed").text();
    let sandbox = Sandbox::with("slot.rs", &source);
    without_boogie(&sandbox, &["slot.rs", "--explore"])
        .exits(1)
        .says("self.stage.load(Ordering::Acquire) != READY");

    let flags = ["slot.rs", "--explore", "--message-format=json", "--report=page.html"];
    let run = without_boogie(&sandbox, &flags).exits(1);
    assert_eq!(run.messages("verdict")[0]["fault"], "race");
    let edit = &run.messages("compiler-message")[0]["message"]["children"]
        .as_array()
        .unwrap()
        .last()
        .unwrap()["spans"][0]
        .clone();
    assert_eq!(edit["suggestion_applicability"], "MachineApplicable");
    assert_eq!(edit["suggested_replacement"], "Acquire");
    let [start, end] = ["byte_start", "byte_end"].map(|key| edit[key].as_u64().unwrap() as usize);
    assert_eq!(&source[start..end], "Relaxed");
    let page = std::fs::read_to_string(sandbox.dir().join("page.html")).unwrap();
    assert!(page.contains("class=\"link races\"") && page.contains("<em>this is the first access"), "{page}");
}

#[test]
fn under_assume_sc_a_fault_of_orderings_only_warns() {
    let source = vislin_cases::Case::named("refuted/ready_flag_read_relaxed").text();
    let sandbox = Sandbox::with("slot.rs", source.replace("spec = Once", "spec = Once, assume_sc"));
    let run = without_boogie(&sandbox, &["slot.rs", "--explore", "--operations=3", "--message-format=json"])
        .exits(1);
    let verdict = &run.messages("verdict")[0];
    assert!(verdict["verdict"] == "unproved" && verdict["fault"].is_null(), "{run}");
    assert_eq!(run.messages("compiler-message")[0]["message"]["level"], "warning");
}
