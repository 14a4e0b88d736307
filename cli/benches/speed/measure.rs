//! Wall-clock time as a multiple of the baseline, and peak memory.

use crate::support::{Run, Sandbox};
use std::cell::RefCell;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fmt, thread};
use vislin_boogie::{Tools, command_line};

pub struct Meter {
    tools: Tools,
    rounds: usize,
    empty: Sandbox,
    baselines: RefCell<Vec<f64>>,
}

/// Medians over the rounds, or nothing if the object was not proved.
pub struct Timing {
    seconds_and_ratio: Option<(f64, f64)>,
    goal: Option<f64>,
}

impl Meter {
    pub fn new() -> Self {
        let rounds = env::var("ROUNDS").map_or(3, |rounds| rounds.parse().expect("ROUNDS is a number"));
        let empty = Sandbox::with("empty.bpl", "procedure P() {}\n");
        Self { tools: Tools::find(None, None).unwrap(), rounds, empty, baselines: RefCell::default() }
    }

    /// Each run has a baseline of its own, so that a change in the machine's load cancels out.
    pub fn time(&self, mut command: Command) -> Timing {
        let round = |_| {
            let baseline = self.baseline();
            let start = Instant::now();
            let is_proved = Run::of(&mut command).status == Some(0);
            let seconds = start.elapsed().as_secs_f64();
            is_proved.then_some((seconds, seconds / baseline))
        };
        let rounds: Option<(Vec<_>, Vec<_>)> = (0..self.rounds.max(1)).map(round).collect();
        Timing {
            seconds_and_ratio: rounds.map(|(seconds, ratios)| (median(seconds), median(ratios))),
            goal: None,
        }
    }

    /// Plain `boogie`, with none of our tuning, up to its summary: it sometimes hangs after that.
    fn baseline(&self) -> f64 {
        let mut boogie = Command::new(self.tools.boogie());
        boogie.args(command_line(self.tools.dialect(), false).split(' ').skip(1));
        let start = Instant::now();
        let mut child =
            boogie.arg(self.empty.dir().join("empty.bpl")).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().ends_with("1 verified, 0 errors")), "the baseline failed");
        let seconds = start.elapsed().as_secs_f64();
        child.wait().unwrap();
        self.baselines.borrow_mut().push(seconds);
        seconds
    }

    pub fn baseline_summary(&self) -> String {
        let (baselines, cores) = (self.baselines.take(), thread::available_parallelism().unwrap());
        format!("a median of {:.2} s, on {cores} cores", median(baselines))
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

impl Timing {
    pub fn against(self, goal: f64) -> Self {
        Self { goal: Some(goal), ..self }
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((seconds, ratio)) = self.seconds_and_ratio else { return f.write_str("NOT PROVED") };
        write!(f, "{ratio:.*}x ({seconds:.2} s)", if ratio < 1.0 { 2 } else { 1 })?;
        self.goal.filter(|goal| ratio > *goal).map_or(Ok(()), |goal| write!(f, ", over {goal}x"))
    }
}

/// The largest sampled sum of the resident memory of `command` and all that it started.
pub fn peak_megabytes(mut command: Command) -> u64 {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut peak = 0;
    while child.try_wait().unwrap().is_none() {
        let table = Run::of(Command::new("ps").args(["-A", "-o", "pid=,ppid=,rss="])).stdout;
        let numbers: Vec<u64> = table.split_whitespace().map(|number| number.parse().unwrap()).collect();
        peak = peak.max(kilobytes_under(child.id().into(), numbers.as_chunks().0));
        thread::sleep(Duration::from_millis(20));
    }
    peak / 1024
}

fn kilobytes_under(root: u64, processes: &[[u64; 3]]) -> u64 {
    let share = |&[id, parent, resident]: &[u64; 3]| match root {
        _ if id == root => resident,
        _ if parent == root => kilobytes_under(id, processes),
        _ => 0,
    };
    processes.iter().map(share).sum()
}
