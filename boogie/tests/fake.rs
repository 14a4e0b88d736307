//! Runs shell scripts that stand in for a Boogie or a Z3 that misbehaves.
#![cfg(unix)]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};
use tempfile::TempDir;
use vislin_boogie::{Dialect, FindError, Job, Outcome, RunError, Tool, Tools};

const VERIFIED: &str = "Boogie program verifier finished with 1 verified, 0 errors";
/// Starts a child, as Boogie starts Z3, notes its id and waits for it.
const HANG: &str = r#"sleep 600 & echo $! > "$0.new"; mv "$0.new" "$0.child"; wait"#;

struct Fake {
    path: PathBuf,
    _dir: TempDir,
}

impl Fake {
    fn script(body: &str) -> Self {
        let dir = tempfile::Builder::new().prefix("a fake ").tempdir().unwrap();
        let path = dir.path().join("fake");
        // Written by a child: a file that one of our threads holds open for writing cannot be run.
        let write = r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#;
        assert!(Command::new("sh").args(["-c", write]).arg(&path).arg(body).status().unwrap().success());
        Self { path, _dir: dir }
    }

    fn boogie(version: &str, body: &str) -> Self {
        let banner =
            format!("Boogie program verifier version {version}, Copyright (c) 2003-2014, Microsoft.");
        let version = format!(r#"[ "$1" = -version ] && echo >> "$0.asked" && echo '{banner}' && exit"#);
        Self::script(&format!("{version}\n{body}"))
    }

    fn tools(&self) -> Result<Tools, FindError> {
        Tools::find(Some(&self.path), None)
    }

    fn note(&self, extension: &str) -> Option<String> {
        fs::read_to_string(self.path.with_extension(extension)).ok()
    }

    fn assert_child_ends(&self) {
        let child = self.note("child").unwrap();
        eventually(|| {
            let state = Command::new("ps").args(["-o", "stat=", "-p", child.trim()]).output().unwrap().stdout;
            matches!(state.trim_ascii().first(), None | Some(b'Z'))
        });
    }
}

fn eventually(condition: impl Fn() -> bool) {
    let holds = (0..3000).any(|_| {
        thread::sleep(Duration::from_millis(10));
        condition()
    });
    assert!(holds, "waited in vain");
}

fn job() -> Job {
    Job::new("procedure P() {}", 1, Instant::now() + Duration::from_secs(120))
}

fn run(body: &str) -> Result<Outcome, RunError> {
    Fake::boogie("2.4.1", body).tools().unwrap().run(&job())
}

#[test]
fn a_run_that_ends_without_a_whole_summary_is_an_error() {
    let cut_off = format!("printf '{VERIFIED}'");
    for body in
        ["exit 0", "kill -s SEGV $$", "echo Unhandled exception >&2; exit 1", "cat /dev/zero", &cut_off]
    {
        assert!(matches!(run(body), Err(RunError::Stopped { .. })), "{body}");
    }
}

#[test]
fn noise_on_standard_error_spoils_a_good_summary() {
    let result = run(&format!("echo out of memory >&2; echo '{VERIFIED}'"));
    assert!(matches!(result, Err(RunError::Unexpected { .. })), "{result:?}");
}

#[test]
fn a_hang_ends_at_the_deadline() {
    for body in ["sleep 600", "yes"] {
        let fake = Fake::boogie("2.4.1", body);
        let tools = fake.tools().unwrap();
        let job = Job { deadline: Instant::now() + Duration::from_millis(200), ..job() };
        assert!(matches!(tools.run(&job), Err(RunError::TimedOut)), "{body}");
    }
}

#[test]
fn a_hang_after_the_summary_is_not_waited_for() {
    let fake = Fake::boogie("2.4.1", &HANG.replace("wait", &format!("echo '{VERIFIED}'; wait")));
    assert!(fake.tools().unwrap().run(&job()).unwrap().is_success());
    fake.assert_child_ends();
}

#[test]
fn cancelling_ends_boogie_and_its_solver() {
    let (fake, job) = (Fake::boogie("2.4.1", HANG), job());
    thread::scope(|scope| {
        let run = scope.spawn(|| fake.tools().unwrap().run(&job));
        eventually(|| fake.note("child").is_some());
        job.cancel.cancel();
        assert!(matches!(run.join().unwrap(), Err(RunError::Cancelled)));
    });
    fake.assert_child_ends();
}

#[test]
fn boogie_3_is_asked_once_and_gets_its_own_flags() {
    let fake = Fake::boogie("3.5.1.0", &format!(r#"echo "$@" > "$0.flags"; echo '{VERIFIED}'"#));
    for _ in 0..2 {
        let tools = fake.tools().unwrap();
        assert_eq!(tools.dialect(), Dialect::V3);
        assert!(tools.run(&job()).unwrap().is_success());
    }
    assert_eq!(fake.note("asked").unwrap(), "\n");
    let flags = fake.note("flags").unwrap();
    assert!(flags.contains("-proverOpt:PROVER_PATH="), "{flags}");
    assert!(
        !["nologo", "noinfer", "useArrayTheory", "z3exe"].iter().any(|flag| flags.contains(flag)),
        "{flags}"
    );
}

#[test]
fn a_version_between_the_two_is_refused() {
    assert!(matches!(Fake::boogie("2.16.0.0", "").tools(), Err(FindError::UnsupportedVersion(_))));
}

#[test]
fn a_wrapper_around_the_real_boogie_works() {
    let wrapper = Fake::script(&format!(r#"exec {:?} "$@""#, Tool::Boogie.locate(None).unwrap()));
    assert!(wrapper.tools().unwrap().run(&job()).unwrap().is_success());
}

#[test]
fn the_named_z3_is_the_one_that_runs() {
    let z3 =
        Fake::script(&format!(r#"echo "$@" >> "$0.flags"; exec {:?} "$@""#, Tool::Z3.locate(None).unwrap()));
    let tools = Tools::find(None, Some(&z3.path)).unwrap();
    assert!(tools.run(&job()).unwrap().is_success());
    assert!(z3.note("flags").unwrap().contains("-smt2"));
    assert_ne!(tools.fingerprint(), Tools::find(None, None).unwrap().fingerprint());
}

#[test]
fn a_z3_that_dies_never_gives_success() {
    let z3 = Fake::script(r#"[ "$1" = --version ] && echo Z3 version 4.8.12; exit 1"#);
    let job = Job { deadline: Instant::now() + Duration::from_secs(10), ..job() };
    let result = Tools::find(None, Some(&z3.path)).unwrap().run(&job);
    assert!(!result.as_ref().is_ok_and(Outcome::is_success), "{result:?}");
}

#[test]
fn a_missing_tool_says_how_to_get_it() {
    let error = Tools::find(Some(Path::new("/no/such/boogie")), None).unwrap_err();
    assert!(error.to_string().contains("/no/such/boogie") && error.help().contains("apt-get install boogie"));
}
