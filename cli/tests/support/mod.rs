//! Runs the built command, and reads what it printed.
// Each test binary uses a part.
#![allow(dead_code)]

use serde_json::Value;
use std::fmt;
use std::fs;
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;
pub use vislin_cases::checkout;

/// A correct object named `Counter`.
pub const COUNTER: &str = include_str!("../../src/doctor/counter.rs");

/// The counter, with an increment that another can overwrite.
pub fn racy_counter() -> String {
    let racy =
        "let seen = self.value.load(SeqCst);\n        #[lin]\n        self.value.store(seen + 1, SeqCst);";
    replaced(COUNTER, "#[lin]\n        self.value.fetch_add(1, SeqCst);", racy)
}

/// The counter, still correct, but in steps of three, and without the clause that says so. No guess does.
pub fn counter_without_invariant() -> String {
    let bare = replaced(COUNTER, "#[invariant(abs.value == self.value)]\n", "");
    replaced(&replaced(&bare, "fetch_add(1", "fetch_add(3"), "load(SeqCst)", "load(SeqCst) / 3")
}

/// The counter, with a call that is refused.
pub fn unsupported_counter() -> String {
    replaced(COUNTER, "load(SeqCst)", "load(SeqCst).isqrt()")
}

#[track_caller]
pub fn replaced(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "`{old}` is not in the text");
    text.replace(old, new)
}

/// `cargo verify`, in `dir`, without the settings that would change its output or its cache.
pub fn command(dir: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-verify"));
    for variable in ["CARGO_TARGET_DIR", "CARGO_TERM_COLOR", "CLICOLOR_FORCE", "NO_COLOR"] {
        command.env_remove(variable);
    }
    command.arg("verify").current_dir(dir);
    command
}

pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self}");
        self
    }

    /// Checks that either stream has `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stdout.contains(text) || self.stderr.contains(text), "expected `{text}`\n{self}");
        self
    }

    /// The lines of standard output that have this `reason`. Every line must be JSON.
    pub fn messages(&self, reason: &str) -> Vec<Value> {
        let parse = |line| serde_json::from_str::<Value>(line).unwrap_or_else(|_| panic!("not JSON\n{self}"));
        self.stdout.lines().map(parse).filter(|message| message["reason"] == reason).collect()
    }

    /// Each object and its verdict, as `Name: verdict`.
    pub fn verdicts(&self) -> Vec<String> {
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        self.messages("verdict")
            .iter()
            .map(|line| text(&line["object"]) + ": " + &text(&line["verdict"]))
            .collect()
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "status: {:?}\n--- stdout\n{}--- stderr\n{}", self.status, self.stdout, self.stderr)
    }
}

/// A directory of the user's, outside any project.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("vislin test ").tempdir().unwrap())
    }

    pub fn with(name: &str, text: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, text);
        sandbox
    }

    pub fn dir(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        let path = self.dir().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.dir().join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Writes a package that depends on this checkout's `vislin`. `more` continues its dependencies.
    pub fn package(&self, dir: &str, name: &str, more: &str) {
        let package = format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n");
        let vislin = format!("vislin = {{ path = {:?} }}", checkout());
        self.write(&format!("{dir}/Cargo.toml"), format!("{package}[dependencies]\n{vislin}\n{more}"));
        // The versions that we build with are at hand, so cargo needs no network.
        fs::copy(checkout().join("Cargo.lock"), self.dir().join("Cargo.lock")).unwrap();
    }

    /// Writes a shell script that stands in for a tool.
    #[cfg(unix)]
    pub fn script(&self, name: &str, body: &str) {
        // Written by a child: a file that one of our threads holds open for writing cannot be run.
        let write = r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#;
        Run::of(Command::new("sh").args(["-c", write, name, body]).current_dir(self.dir())).exits(0);
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = command(self.dir());
        command.args(args);
        command
    }

    pub fn verify(&self, args: &[&str]) -> Run {
        Run::of(&mut self.command(args))
    }

    pub fn json(&self, args: &[&str]) -> Run {
        Run::of(self.command(args).arg("--message-format=json"))
    }
}

/// Whether a benchmark's arguments ask for the row `name`. Cargo adds a `--bench` of its own.
pub fn is_selected(name: &str) -> bool {
    let filters: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    filters.is_empty() || filters.iter().any(|filter| name.contains(filter))
}
