//! Verdicts and exit statuses for files with no project.

use crate::support::*;
use std::process::Command;

#[test]
fn a_proof_names_its_engine_and_assumptions() {
    let sandbox = Sandbox::with("my counter.rs", COUNTER);
    let run =
        sandbox.verify(&["my counter.rs"]).exits(0).says("sequentially consistent").says("increment, get");
    assert!(run.stdout.starts_with("proved: Counter (my counter.rs:25) by CIVL"), "{run}");

    let [verdict] = &sandbox.json(&["my counter.rs", "--engine=boogie"]).exits(0).messages("verdict")[..]
    else {
        panic!("expected one verdict");
    };
    assert_eq!((&verdict["verdict"], &verdict["engine"]), (&"proved".into(), &"boogie".into()));
    assert!(verdict["assumptions"].to_string().contains("overflow"), "{verdict}");
}

#[test]
fn the_worst_verdict_gives_the_exit_status() {
    let sandbox = Sandbox::with("good.rs", COUNTER);
    sandbox.write("racy.rs", racy_counter().replace("Counter", "Racy"));
    sandbox.write("bare.rs", counter_without_invariant().replace("Counter", "Bare"));
    sandbox.write("refused.rs", unsupported_counter().replace("Counter", "Loose"));

    let run = sandbox.json(&["bare.rs", "racy.rs", "good.rs", "-j3"]).exits(1);
    assert_eq!(run.verdicts(), ["Bare: unproved", "Racy: refuted", "Counter: proved"]);
    let run = sandbox.json(&["refused.rs", "racy.rs", "good.rs"]).exits(2);
    assert_eq!(run.verdicts(), ["Loose: unsupported", "Racy: refuted", "Counter: proved"]);
    let run = sandbox.json(&["refused.rs", "good.rs", "--object", "Counter"]).exits(0);
    assert_eq!(run.verdicts(), ["Counter: proved"]);
    sandbox
        .verify(&["good.rs", "--object", "Countr"])
        .exits(2)
        .says("no object named `Countr`")
        .says("`Counter`");
}

#[test]
fn nothing_to_verify_is_an_error() {
    let sandbox = Sandbox::with("plain.rs", "pub fn f() {}");
    sandbox.write("broken.rs", "pub fn f() -> {}");
    sandbox.write("latin1.rs", b"// caf\xe9\n");
    sandbox.verify(&["plain.rs"]).exits(2).says("no `#[object]`");
    sandbox.verify(&["broken.rs"]).exits(2).says("broken.rs:1:");
    sandbox.verify(&["latin1.rs"]).exits(2).says("not UTF-8");
    sandbox.verify(&["absent.rs"]).exits(2).says("cannot read `absent.rs`");
    sandbox.verify(&["."]).exits(2).says("--manifest-path");
    sandbox.verify(&[]).exits(2).says("Cargo.toml").says("FILE.rs");
    sandbox.verify(&["--no-such-flag"]).exits(2);
}

#[test]
fn a_file_without_objects_does_not_pass_for_proved() {
    let sandbox = Sandbox::with("good.rs", COUNTER);
    sandbox.write("plain.rs", "pub fn f() {}");
    sandbox.verify(&["good.rs", "plain.rs"]).exits(2).says("no `#[object]` in `plain.rs`");
}

#[test]
fn emitted_files_verify_with_the_command_in_their_header() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    // The first run fills the cache, which must not keep the second from emitting.
    sandbox.verify(&["counter.rs"]).exits(0);
    sandbox.verify(&["counter.rs", "--emit", "out/bpl"]).exits(0);
    for name in ["Counter.steps.bpl", "Counter.civl.bpl"] {
        let text = sandbox.read(&format!("out/bpl/{name}"));
        let header = text.lines().find_map(|line| line.find("boogie -").map(|start| &line[start..]));
        let flags = header.expect("a command").split_whitespace().filter(|word| word.starts_with('-'));
        let mut boogie = Command::new(vislin_boogie::Tool::Boogie.locate(None).unwrap());
        let run = Run::of(boogie.args(flags).arg(name).current_dir(sandbox.dir().join("out/bpl")));
        assert!(!run.says(" verified, 0 errors\n").stdout.contains(" 0 verified"));
    }
}

#[test]
fn objects_of_one_name_are_emitted_apart() {
    let sandbox = Sandbox::with("two.rs", "mod a; mod b;");
    sandbox.write("a.rs", COUNTER);
    sandbox.write("b.rs", COUNTER.replace("increment", "bump"));
    sandbox.verify(&["two.rs", "--engine=boogie", "--emit=out"]).exits(0);
    assert!(sandbox.read("out/Counter.steps.bpl").contains("increment"));
    assert!(sandbox.read("out/Counter-2.steps.bpl").contains("bump"));
}

#[test]
fn names_that_boogie_cannot_take_change_nothing() {
    let source = COUNTER.replace("value", "größe").replace("increment", "r#yield").replace("get", "assert");
    let sandbox = Sandbox::with("names.rs", source.replace("Counter", "procedure") + "// */ axiom false;\n");
    assert_eq!(sandbox.json(&["names.rs"]).exits(0).verdicts(), ["procedure: proved"]);
}

#[test]
fn the_doctor_shows_the_tools_and_proves_something() {
    Sandbox::new().verify(&["--doctor"]).exits(0).says("Boogie").says("Z3").says("proved");
}
