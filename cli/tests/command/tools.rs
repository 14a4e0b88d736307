//! Solvers that are missing or misbehave, and signals.

use crate::support::*;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

/// Starts a child, as Boogie starts Z3, notes its id and waits for it.
const HANG: &str = "sleep 600 & echo $! >> children; wait";

fn with_boogie(version: &str, body: &str) -> Sandbox {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    let banner = format!("Boogie program verifier version {version}, Copyright (c) 2003-2014, Microsoft.");
    sandbox.script("boogie", &format!("[ \"$1\" = -version ] && echo '{banner}' && exit\n{body}"));
    sandbox
}

fn wait_until(what: &str, condition: impl Fn() -> bool) {
    for _ in 0..3000 {
        if condition() {
            return;
        }
        thread::sleep(Duration::from_millis(20));
    }
    panic!("waited in vain until {what}");
}

fn assert_solvers_end(sandbox: &Sandbox) {
    for id in sandbox.read("children").lines() {
        let state = || Run::of(Command::new("ps").args(["-o", "stat=", "-p", id])).stdout;
        wait_until("the solver ended", || matches!(state().trim().chars().next(), None | Some('Z')));
    }
}

#[test]
fn a_missing_tool_is_named_with_how_to_get_it() {
    let sandbox = Sandbox::with("counter.rs", COUNTER);
    let bare = |args| Run::of(sandbox.command(args).env("PATH", "").env_remove("BOOGIE_EXE"));
    bare(&["counter.rs"]).exits(2).says("Boogie is not installed").says("apt-get install boogie z3");
    bare(&["--doctor"]).exits(2).says("apt-get install boogie z3");
    sandbox.verify(&["counter.rs", "--z3=./z3"]).exits(2).says("`./z3` was named as Z3");
    Run::of(sandbox.command(&["counter.rs"]).env("Z3_EXE", "./z3")).exits(2).says("`./z3` was named as Z3");
}

#[test]
fn a_broken_boogie_never_gives_a_proof() {
    let real = vislin_boogie::Tool::Boogie.locate(None).unwrap();
    for body in [
        "exit 0".to_owned(),
        "kill -s SEGV $$".to_owned(),
        "echo 'Boogie program verifier finished with 0 verified, 0 errors'".to_owned(),
        format!("{real:?} \"$@\" | grep -v finished"),
        format!("echo 'Prover error: out of memory'; {real:?} \"$@\""),
    ] {
        let sandbox = with_boogie("2.4.1", &body);
        let run = sandbox.json(&["counter.rs", "--boogie=./boogie"]).exits(1).says("Boogie");
        assert_eq!(run.verdicts(), ["Counter: unproved"], "{body}");
    }
}

#[test]
fn the_doctor_fails_on_a_broken_boogie() {
    with_boogie("2.4.1", "exit 0").verify(&["--doctor", "--boogie=./boogie"]).exits(2).says("Boogie stopped");
}

#[test]
fn a_hanging_boogie_is_ended_at_the_timeout() {
    let sandbox = with_boogie("2.4.1", HANG);
    let run = sandbox.json(&["counter.rs", "--boogie=./boogie", "--timeout=5"]).exits(1).says("--timeout");
    assert_eq!(run.verdicts(), ["Counter: unproved"]);
    assert_solvers_end(&sandbox);
}

#[test]
fn no_signal_leaves_a_solver_running() {
    for signal in ["INT", "TERM", "KILL"] {
        let sandbox = with_boogie("2.4.1", HANG);
        let mut command = sandbox.command(&["counter.rs", "--boogie=./boogie", "--timeout=20"]);
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        wait_until("the solver started", || sandbox.dir().join("children").exists());
        Run::of(Command::new("kill").args(["-s", signal, &child.id().to_string()])).exits(0);
        assert!(!child.wait().unwrap().success());
        assert_solvers_end(&sandbox);
    }
}

#[test]
fn boogie_3_checks_the_step_rendering_and_the_verdict_says_so() {
    // Boogie 2.4 with the flags that are Boogie 3's defaults.
    let real = vislin_boogie::Tool::Boogie.locate(None).unwrap();
    let flags = "-nologo -noinfer -typeEncoding:m -useArrayTheory";
    let sandbox = with_boogie("3.5.1.0", &format!("echo \"$@\" >> flags; exec {real:?} {flags} \"$@\""));
    let run = sandbox.json(&["counter.rs", "--boogie=./boogie"]).exits(0);
    assert_eq!(run.messages("verdict")[0]["engine"], "boogie");
    assert!(!sandbox.read("flags").contains("trustLayersUpto"));
    sandbox.verify(&["counter.rs", "--boogie=./boogie", "--engine=civl"]).exits(2).says("Boogie 2.4");
}
