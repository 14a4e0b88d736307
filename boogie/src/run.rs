//! One run of Boogie on one program.

use crate::Dialect;
use crate::parse::Parser;
use crate::process::{Event, Process};
use crate::{Cancel, Outcome, Tools};
use std::io::{self, Write};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

/// Inference drops every candidate that fails, so it wants all the failures of a procedure at once.
const ERROR_LIMIT: usize = 10_000;

/// Z3 gives up on a query that needs more. Two of them and their Boogies then fit in 1 GB.
pub const SOLVER_MEGABYTES: usize = 250;
/// It looks at that limit only now and then. At this one it stops altogether.
const HARD_LIMIT_MEGABYTES: usize = 330;

#[derive(Clone, Debug)]
pub struct Job {
    /// The program. It may not use `{:msg}`, with which Boogie leaves out the place of a failure.
    pub text: String,
    pub civl: bool,
    /// How many implementations Boogie must account for, with those that CIVL adds.
    pub procedures: usize,
    /// Patterns for the procedures to verify. With none, all are.
    pub only: Vec<String>,
    /// Do not assume an assertion after its check, unless it asks for that. What verifies so is just as valid.
    pub forgets_assertions: bool,
    /// The solver's random seed.
    pub seed: Option<u32>,
    /// For each query of a procedure. It is rounded up to whole seconds.
    pub time_limit: Option<Duration>,
    /// For the whole run.
    pub deadline: Instant,
    pub cancel: Cancel,
}

impl Job {
    /// A job in plain Boogie, with no seed and no limit but the deadline.
    pub fn new(text: impl Into<String>, procedures: usize, deadline: Instant) -> Self {
        let (text, cancel) = (text.into(), Cancel::new());
        Self {
            text,
            civl: false,
            procedures,
            only: Vec::new(),
            forgets_assertions: false,
            seed: None,
            time_limit: None,
            deadline,
            cancel,
        }
    }
}

/// A run that gave no answer that can be trusted.
#[derive(Debug, thiserror::Error)]
pub enum RunError {
    #[error("Boogie ran out of time")]
    TimedOut,
    #[error("the solver ran out of memory: it may use {SOLVER_MEGABYTES} MB")]
    OutOfMemory,
    #[error("the run of Boogie was cancelled")]
    Cancelled,
    #[error("could not start Boogie: {0}")]
    Start(#[from] io::Error),
    /// It crashed, or it rejected the program or a flag.
    #[error("Boogie stopped before it gave a result{}", printed(.output))]
    Stopped { output: String },
    #[error("Boogie's result cannot be trusted{}", printed(.output))]
    Unexpected { output: String },
    #[error(
        "Boogie's summary ({verified} verified, {errors} errors, {undecided} undecided) does not agree \
         with its reports on the {expected} procedures that it was given"
    )]
    Miscounted { expected: usize, verified: usize, errors: usize, undecided: usize },
}

fn printed(output: &str) -> String {
    if output.is_empty() { "; it printed nothing".into() } else { format!("; it printed:\n{output}") }
}

impl Tools {
    /// Runs Boogie until its summary, the deadline or a cancellation. No process is left behind.
    pub fn run(&self, job: &Job) -> Result<Outcome, RunError> {
        match self.run_with(job, None) {
            // Boogie 2.4 leaves out a failure whose path it cannot trace by labels. The other way is slower.
            Err(RunError::Miscounted { .. }) if self.dialect() == Dialect::V2 => {
                self.run_with(job, Some("-doNotUseLabels"))
            }
            outcome => outcome,
        }
    }

    fn run_with(&self, job: &Job, flag: Option<&str>) -> Result<Outcome, RunError> {
        let mut file = tempfile::Builder::new().prefix("vislin-").suffix(".bpl").tempfile()?;
        file.write_all(job.text.as_bytes())?;
        // Windows does not let Boogie open a file that we hold open.
        let path = file.into_temp_path();
        let process = Process::spawn(self.command(job, flag, &path), Some(&path))?;
        let mut parser = Parser::default();
        loop {
            match process.next(job.deadline, &job.cancel) {
                Event::Line(line) if line.ends_with(r#"(error "out of memory")"#) => {
                    return Err(RunError::OutOfMemory);
                }
                // Boogie sometimes hangs after its summary, so we do not wait for it to exit.
                Event::Line(line) => match parser.line(&line) {
                    Some(summary) => return parser.finish(summary, job.procedures),
                    None => continue,
                },
                Event::Ended => return Err(RunError::Stopped { output: parser.leftovers() }),
                Event::Deadline => return Err(RunError::TimedOut),
                Event::Cancelled => return Err(RunError::Cancelled),
            }
        }
    }

    fn command(&self, job: &Job, flag: Option<&str>, file: &Path) -> Command {
        let mut command = Command::new(self.boogie());
        command.args(self.dialect().flags(job.civl)).arg(self.dialect().solver_flag(self.z3()));
        command.arg(format!("-errorLimit:{ERROR_LIMIT}")).arg("-useBaseNameForFileName");
        command.arg(format!("-proverOpt:O:memory_high_watermark={}", SOLVER_MEGABYTES << 20));
        command.arg(format!("-proverOpt:O:memory_max_size={HARD_LIMIT_MEGABYTES}"));
        command.args(job.forgets_assertions.then_some("-subsumption:0"));
        command.args(job.only.iter().map(|pattern| format!("-proc:{pattern}")));
        if let Some(limit) = job.time_limit {
            // Boogie turns it into milliseconds in 32 bits, and reads 0 as no limit.
            command.arg(format!("-timeLimit:{}", limit.as_millis().div_ceil(1000).clamp(1, 1_000_000)));
        }
        if let Some(seed) = job.seed {
            command.arg(format!("-proverOpt:O:smt.random_seed={seed}"));
        }
        if let Some(mono) = &self.mono {
            mono.tune(&mut command);
        }
        command.args(flag).arg(file);
        command
    }
}
