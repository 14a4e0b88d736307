//! The command line.

use clap::builder::RangedU64ValueParser;
use clap::error::ErrorKind;
use clap::{ArgAction, CommandFactory, FromArgMatches, Id, Parser, ValueEnum};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;
use vislin_explore::Bounds;

const AFTER_HELP: &str = "\
Exit status: 0 if every object is proved; 1 if one is refuted or unproved; 2 if one is unsupported, \
and for bad usage, a missing tool, code that does not compile, or no object found.";

/// Prove that each `#[object]` behaves like its sequential specification, for any number of threads
#[derive(Debug, Parser)]
#[command(name = "cargo-verify", bin_name = "cargo verify", version, after_help = AFTER_HELP)]
// A hint that names a flag must work when it is added to the command that printed it. So the last of
// two rival flags wins, and a search ignores those of the proof.
#[command(args_override_self = true)]
pub struct Args {
    /// Rust files to verify on their own [default: the current package]
    #[arg(value_name = "FILE.rs")]
    pub files: Vec<PathBuf>,
    /// Verify only this object (may be repeated)
    #[arg(long = "object", value_name = "NAME")]
    pub objects: Vec<String>,
    /// Give up on an object after this long
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = seconds)]
    pub timeout: Duration,
    /// Verify this many objects at once [default: the number of CPUs]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Show the tools that were found, and try a proof
    #[arg(long, conflicts_with_all = ["files", "objects", "CargoArgs", "explore", "replay", "emit", "report", "message_format"])]
    pub doctor: bool,

    #[command(flatten, next_help_heading = "Proof")]
    pub proof: ProofArgs,
    #[command(flatten, next_help_heading = "Search")]
    pub search: SearchArgs,
    #[command(flatten, next_help_heading = "Output")]
    pub output: OutputArgs,
    #[command(flatten, next_help_heading = "Packages and targets, as for `cargo check`")]
    pub cargo: CargoArgs,
    /// Directory for cargo's artifacts and the cache of proofs
    #[arg(long, value_name = "DIR")]
    pub target_dir: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub struct ProofArgs {
    /// What gives the last word [default: civl, or boogie with Boogie 3]
    #[arg(long, value_name = "ENGINE")]
    pub engine: Option<Engine>,
    /// Write the Boogie programs to this directory
    #[arg(long, value_name = "DIR")]
    pub emit: Option<PathBuf>,
    /// After a proof, try each ordering one step weaker, and suggest those that are still proved
    #[arg(long)]
    pub weaken: bool,
    /// After a proof, print the marks and clauses that it needed and that were inferred
    #[arg(long)]
    pub suggest: bool,
    /// Neither read nor write the cache of proofs
    #[arg(long)]
    pub no_cache: bool,
    /// The solver's random seed
    #[arg(long, value_name = "N")]
    pub seed: Option<u32>,
    /// The Boogie to run [default: $BOOGIE_EXE, or `boogie` on the PATH]
    #[arg(long, value_name = "PATH")]
    pub boogie: Option<PathBuf>,
    /// The Z3 to run [default: $Z3_EXE, or `z3` on the PATH]
    #[arg(long, value_name = "PATH")]
    pub z3: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub struct SearchArgs {
    /// Only search small clients for a counterexample; this needs no Boogie and proves nothing
    #[arg(long, overrides_with = "replay")]
    pub explore: bool,
    /// Run the one schedule that a counterexample names
    #[arg(long, value_name = "TOKEN", overrides_with = "explore")]
    pub replay: Option<String>,
    /// Search clients of this many threads, and of one more with one operation each
    #[arg(long, value_name = "N", default_value_t = Bounds::default().threads, value_parser = within(1, Bounds::MAX_OPERATIONS))]
    pub threads: usize,
    /// Search clients of up to this many operations in all
    #[arg(long, value_name = "N", default_value_t = Bounds::default().operations, value_parser = within(1, Bounds::MAX_OPERATIONS))]
    pub operations: usize,
    /// Give the constructor integers up to this
    #[arg(long, value_name = "N", default_value_t = Bounds::default().size, value_parser = within(0, Bounds::MAX_INTEGERS))]
    pub size: usize,
    /// Give the methods this many distinct integers
    #[arg(long, value_name = "N", default_value_t = Bounds::default().values, value_parser = within(1, Bounds::MAX_INTEGERS))]
    pub values: usize,
    /// End a search that holds about this much memory
    #[arg(long, value_name = "MB", default_value_t = Bounds::default().memory >> 20, value_parser = within(1, usize::MAX >> 20))]
    pub memory: usize,
}

#[derive(Debug, clap::Args)]
pub struct OutputArgs {
    /// Write the verdicts and counterexamples as one web page
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// How to print diagnostics and verdicts
    #[arg(long, value_name = "FMT", default_value = "human")]
    pub message_format: MessageFormat,
    /// When to use colours
    #[arg(long, value_name = "WHEN", default_value = "auto", env = "CARGO_TERM_COLOR", hide_env = true)]
    pub color: Color,
    /// Print only diagnostics and verdicts
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Also print the tools, and each stage with its time (-vv makes cargo verbose too)
    #[arg(short, long, action = ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Debug, clap::Args)]
pub struct CargoArgs {
    /// Verify this package
    #[arg(short, long, value_name = "SPEC")]
    pub package: Vec<String>,
    /// Verify every package in the workspace
    #[arg(long, alias = "all")]
    pub workspace: bool,
    /// Leave out this package
    #[arg(long, value_name = "SPEC", requires = "workspace")]
    pub exclude: Vec<String>,
    /// Verify the library
    #[arg(long)]
    pub lib: bool,
    /// Verify this binary
    #[arg(long, value_name = "NAME")]
    pub bin: Vec<String>,
    /// Verify all binaries
    #[arg(long)]
    pub bins: bool,
    /// Verify this example
    #[arg(long, value_name = "NAME")]
    pub example: Vec<String>,
    /// Verify all examples
    #[arg(long)]
    pub examples: bool,
    /// Verify this test target
    #[arg(long, value_name = "NAME")]
    pub test: Vec<String>,
    /// Verify all targets that have tests
    #[arg(long)]
    pub tests: bool,
    /// Verify this bench target
    #[arg(long, value_name = "NAME")]
    pub bench: Vec<String>,
    /// Verify all targets that have benchmarks
    #[arg(long)]
    pub benches: bool,
    /// Verify all targets
    #[arg(long)]
    pub all_targets: bool,
    /// Activate these features, separated by spaces or commas
    #[arg(short = 'F', long, value_name = "FEATURES")]
    pub features: Vec<String>,
    /// Activate all features
    #[arg(long)]
    pub all_features: bool,
    /// Do not activate the `default` feature
    #[arg(long)]
    pub no_default_features: bool,
    /// Check with the release profile
    #[arg(short, long)]
    pub release: bool,
    /// Check with this profile
    #[arg(long, value_name = "NAME")]
    pub profile: Option<String>,
    /// Verify the code for this target triple
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Path to Cargo.toml
    #[arg(long, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
    /// Require that Cargo.lock stays as it is
    #[arg(long)]
    pub locked: bool,
    /// Do not use the network
    #[arg(long)]
    pub offline: bool,
    /// Both --locked and --offline
    #[arg(long)]
    pub frozen: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    /// CIVL checks that each method refines its specification
    Civl,
    /// Stop after the step rendering, in plain Boogie
    Boogie,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Short,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

impl Args {
    /// Accepts both `cargo verify ..`, where cargo passes `verify` first, and `cargo-verify ..`.
    pub fn from_command_line() -> Self {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        if words.get(1).is_some_and(|word| word == "verify") {
            words.remove(1);
        }
        Self::from_words(words).unwrap_or_else(|error| error.exit())
    }

    fn from_words(words: Vec<OsString>) -> Result<Self, clap::Error> {
        let mut command = Self::command();
        let matches = command.try_get_matches_from_mut(words)?;
        let args = Self::from_arg_matches(&matches)?;
        // Without cargo there is no network and no lock file, so those flags hold as they are.
        let mut given = matches.get_many::<Id>("CargoArgs").into_iter().flatten().map(Id::as_str);
        match given
            .find(|id| !["locked", "offline", "frozen"].contains(id))
            .filter(|_| !args.files.is_empty())
        {
            None => Ok(args),
            Some(id) => {
                let flag = id.replace('_', "-");
                let message =
                    format!("`--{flag}` is for packages, and a FILE.rs is read without cargo; leave out one");
                Err(command.error(ErrorKind::ArgumentConflict, message))
            }
        }
    }
}

impl SearchArgs {
    /// A search that the user asked for, or widened, may take all of the time `left`.
    pub fn bounds(&self, left: Duration) -> Bounds {
        let (usual, &Self { threads, operations, size, values, memory, .. }) = (Bounds::default(), self);
        let bounds = Bounds { threads, operations, size, values, memory: memory << 20, ..usual };
        Bounds { time: if self.explore || bounds != usual { left } else { left.min(usual.time) }, ..bounds }
    }
}

impl Engine {
    pub fn name(self) -> &'static str {
        match self {
            Self::Civl => "civl",
            Self::Boogie => "boogie",
        }
    }
}

fn within(least: usize, most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least as u64..=most as u64)
}

fn seconds(text: &str) -> Result<Duration, String> {
    const YEAR: f64 = 365.0 * 24.0 * 3600.0;
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    // A deadline further off could overflow the clock.
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(YEAR)))
        .ok_or("expected a number of seconds above 0".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_timeout_is_a_positive_number() {
        assert_eq!(seconds("1.5"), Ok(Duration::from_millis(1500)));
        assert!(seconds("1e300").is_ok());
        assert!(["0", "-1", "NaN", "soon", ""].into_iter().all(|text| seconds(text).is_err()));
    }

    #[test]
    fn a_flag_that_a_hint_names_can_be_added_to_any_command() {
        let parse = |line: String| Args::from_words(line.split(' ').map(OsString::from).collect()).unwrap();
        let flags = [
            "--engine=civl",
            "--emit=a",
            "--seed=1",
            "--explore",
            "--replay=A.a",
            "--timeout=1",
            "--boogie=a",
        ];
        for given in flags.into_iter().chain(["--target-dir=a"]) {
            let with = |added| parse(format!("verify {given} {added}"));
            let (replay, explore) = (with("--replay B.b").search, with("--explore").search);
            assert_eq!((replay.replay.as_deref(), replay.explore), (Some("B.b"), false), "{given}");
            assert_eq!((explore.replay, explore.explore), (None, true), "{given}");
            assert_eq!(with("--timeout 9").timeout, Duration::from_secs(9));
            assert_eq!(with("--emit b").proof.emit, Some("b".into()));
            assert_eq!(with("--boogie b").proof.boogie, Some("b".into()));
            assert_eq!(with("--target-dir b").target_dir, Some("b".into()));
        }
    }

    #[test]
    fn files_and_cargo_flags_do_not_mix() {
        let parse = |line: &str| Args::from_words(line.split(' ').map(OsString::from).collect());
        assert!(
            parse("verify a.rs b.rs --target-dir t --offline").is_ok()
                && parse("verify --all-features").is_ok()
        );
        let error = parse("verify a.rs --all-features").unwrap_err().to_string();
        assert!(error.contains("`--all-features` is for packages"), "{error}");
    }
}
