//! How far a search should go, and how far it went.

use crate::client::Menu;
use crate::machine::Machine;
use std::fmt;
use std::time::{Duration, Instant};

/// A search covers every schedule of `threads` threads with `operations` operations in all, and of one
/// thread more with one each. It then spends a fixed effort on longer clients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub threads: usize,
    pub operations: usize,
    /// The largest integer given to the constructor.
    pub size: usize,
    /// How many distinct integers are given to methods.
    pub values: usize,
    pub time: Duration,
    /// In bytes, by estimate.
    pub memory: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Self {
            threads: 2,
            operations: 4,
            size: 2,
            values: 3,
            time: Duration::from_secs(20),
            memory: 300 << 20,
        }
    }
}

impl Bounds {
    /// Sizes and values above this are taken as this.
    pub const MAX_INTEGERS: usize = 1024;
    /// So are operations and threads above this.
    pub const MAX_OPERATIONS: usize = 60;

    pub(crate) fn clamped(&self) -> Self {
        let threads = self.threads.clamp(1, Self::MAX_OPERATIONS);
        Self {
            threads,
            operations: self.operations.clamp(1, Self::MAX_OPERATIONS),
            size: self.size.min(Self::MAX_INTEGERS),
            values: self.values.clamp(1, Self::MAX_INTEGERS),
            ..*self
        }
    }

    pub(crate) fn menu<'a>(&self, machine: &'a Machine<'a>) -> Menu<'a> {
        Menu { machine, size: self.size, values: self.values }
    }

    /// The most threads that a client with this many operations may have.
    pub(crate) fn threads_for(&self, operations: usize) -> usize {
        if operations <= self.threads + 1 { operations } else { self.threads }
    }

    /// The longest client that must be searched.
    pub(crate) fn longest(&self) -> usize {
        self.operations.max(self.threads + 1)
    }
}

/// What a search of the code covered. It prints as a sentence without its full stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coverage {
    pub bounds: Bounds,
    /// Every client within the bounds that has up to this many operations was searched in full.
    /// It can be more than was asked for.
    pub operations: usize,
    /// The same for the search for a false clause or mark, if there was one.
    pub operations_with_clauses: Option<usize>,
    pub states: usize,
    /// Random runs of longer clients.
    pub random_runs: usize,
    /// The most calls in one of the long runs on one thread.
    pub longest_run: usize,
    /// What ended the search before it reached its bounds.
    pub stopped_by: Option<Limit>,
    /// Some runs were given up as too long or too large.
    pub gave_up_runs: bool,
    /// Some function has so many combinations of arguments that only a sample was tried.
    pub sampled_arguments: bool,
    /// The functions for which no arguments were found that meet their `#[requires]`.
    pub never_called: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Time,
    Memory,
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Bounds { threads, size, values, .. } = self.bounds;
        let count =
            |number: usize, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
        if self.operations == 0 {
            write!(f, "searched no client in full")?;
        } else {
            let (most, operations) = (threads.min(self.operations), count(self.operations, "operation"));
            write!(f, "searched every schedule of {} with up to {operations}", count(most, "thread"))?;
            if self.operations > threads {
                write!(f, " and of {} threads with one each", threads + 1)?;
            }
            write!(
                f,
                ", for sizes up to {size} and {} ({})",
                count(values, "value"),
                count(self.states, "state")
            )?;
        }
        if self.random_runs > 0 {
            write!(f, ", and {} of longer clients", count(self.random_runs, "random run"))?;
        }
        if self.longest_run > 0 {
            write!(f, ", and long runs of up to {}", count(self.longest_run, "call"))?;
        }
        match self.stopped_by {
            Some(Limit::Time) => write!(f, "; time ran out")?,
            Some(Limit::Memory) => write!(f, "; the memory budget ran out")?,
            None => {}
        }
        if let Some(fewer @ 1..) =
            self.operations_with_clauses.filter(|&it| it < self.operations.min(self.bounds.longest()))
        {
            write!(f, "; clauses and marks were checked in full up to {}", count(fewer, "operation"))?;
        }
        if self.gave_up_runs {
            write!(f, "; some runs were given up as too long or too large")?;
        }
        if self.sampled_arguments {
            write!(f, "; only a sample of the combinations of arguments was tried")?;
        }
        for name in &self.never_called {
            write!(f, "; found no arguments for `{name}`")?;
        }
        Ok(())
    }
}

/// A share of the time budget.
#[derive(Clone, Copy)]
pub(crate) struct Deadline {
    start: Instant,
    allowed: Duration,
}

impl Deadline {
    pub fn after(start: Instant, time: Duration, percent: u32) -> Self {
        Self { start, allowed: time / 100 * percent }
    }

    pub fn has_passed(self) -> bool {
        self.start.elapsed() >= self.allowed
    }
}
