//! Tells whether a thread is waiting for another, or is merely short of a core.
//!
//! A wrong answer only lets two threads run at once. The run is still real, though it may not repeat.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A thread that has spent this long in one turn is taken to spin in code that has no pause.
const LONGEST_TURN: Duration = Duration::from_millis(20);
/// The unit of processor time in Linux's `stat` files.
const TICK: Duration = Duration::from_millis(10);

#[derive(Default)]
pub(super) struct Vitals {
    /// Linux's account of the thread. Elsewhere there is only the wall clock to go by.
    stat: Option<PathBuf>,
    first_look: Option<Look>,
}

#[derive(Clone, Copy)]
struct Look {
    turn: u64,
    time: Instant,
    ticks: u32,
}

impl Vitals {
    pub fn of_this_thread() -> Self {
        let directory = fs::read_link("/proc/thread-self").ok();
        Self { stat: directory.map(|it| Path::new("/proc").join(it).join("stat")), first_look: None }
    }

    pub fn is_stalled(&mut self, turn: u64) -> bool {
        let stat = self.stat.as_ref().and_then(|path| parse_stat(&fs::read_to_string(path).ok()?));
        let now = Look { turn, time: Instant::now(), ticks: stat.map_or(0, |(_, ticks)| ticks) };
        let first = self.first_look.filter(|first| first.turn == turn).unwrap_or(now);
        self.first_look = Some(first);
        match stat {
            // User and system time are rounded apart, so each may tick over at once.
            Some((asleep, ticks)) => asleep || TICK * ticks.saturating_sub(first.ticks) > LONGEST_TURN,
            None => first.time.elapsed() > LONGEST_TURN,
        }
    }
}

/// Whether the thread is asleep, and its user and system time: fields 3, 14 and 15 of the file.
fn parse_stat(stat: &str) -> Option<(bool, u32)> {
    let (_, after_name) = stat.rsplit_once(')')?;
    let fields: Vec<&str> = after_name.split_whitespace().collect();
    let ticks = |field: usize| fields.get(field - 3)?.parse::<u32>().ok();
    Some((*fields.first()? == "S", ticks(14)? + ticks(15)?))
}
