//! Histories judged a second, by their length: `cargo bench -p vislin-history`.
//!
//! The histories come from random schedules of three threads on a set of three keys, whose `len`
//! reads one key a step.

use fastrand::Rng;
use std::hint::black_box;
use std::time::{Duration, Instant};
use vislin_history::{History, Judge, Level, OpId, Outcome, Specification};

const THREADS: usize = 3;
const KEYS: u8 = 3;
const HISTORIES: usize = 1000;
/// The best of several short rounds is little disturbed by other work on the machine.
const ROUNDS: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Call {
    Insert(u8),
    Remove(u8),
    Len,
}

/// Its state has one bit a key.
struct Set;

impl Specification for Set {
    type State = u8;
    type Call = Call;
    type Result = u32;

    fn initial(&self) -> u8 {
        0
    }

    fn apply(&self, &before: &u8, call: &Call) -> Option<Outcome<u8, u32>> {
        let state = match call {
            Call::Insert(key) => before | 1 << key,
            Call::Remove(key) => before & !(1 << key),
            Call::Len => return Some(Outcome { state: before, result: before.count_ones() }),
        };
        Some(Outcome { state, result: (state != before).into() })
    }

    fn only_reads(&self, call: &Call) -> bool {
        *call == Call::Len
    }
}

#[derive(Clone, Copy)]
struct Running {
    op: OpId,
    steps_left: u8,
    result: u32,
}

/// With `wrong`, the operation that returns last has an impossible result, so the search must fail.
fn simulate(operations: usize, len_level: Level, wrong: bool, rng: &mut Rng) -> History<Call, u32> {
    let (mut history, mut state) = (History::new(), 0);
    let mut threads = [None::<Running>; THREADS];
    while history.finished().len() < operations {
        let thread = &mut threads[rng.usize(..THREADS)];
        match thread {
            None if history.operations().len() == operations => {}
            None => {
                let key = rng.u8(..KEYS);
                let call = [Call::Insert(key), Call::Remove(key), Call::Len][rng.usize(..3)];
                let (level, steps_left) =
                    if call == Call::Len { (len_level, KEYS) } else { (Level::Absolute, 1) };
                *thread = Some(Running { op: history.begin(call, level), steps_left, result: 0 });
            }
            Some(Running { op, steps_left: 0, result }) => {
                let is_last = history.finished().len() + 1 == operations;
                history.finish(*op, if wrong && is_last { u32::MAX } else { *result });
                *thread = None;
            }
            Some(Running { op, steps_left, result }) => {
                *steps_left -= 1;
                match history.operations()[*op].call {
                    Call::Len => *result += u32::from(state >> *steps_left & 1),
                    call => {
                        Outcome { state, result: *result } = Set.apply(&state, &call).expect("no call waits")
                    }
                }
            }
        }
    }
    history
}

fn judged_a_second(operations: usize, len_level: Level, wrong: bool) -> f64 {
    let rng = &mut Rng::with_seed(0);
    let histories: Vec<_> = (0..HISTORIES).map(|_| simulate(operations, len_level, wrong, rng)).collect();
    let (start, mut best) = (Instant::now(), Duration::MAX);
    while start.elapsed() < ROUNDS {
        let (round, mut judge) = (Instant::now(), Judge::new(Set));
        let explained =
            histories.iter().filter(|history| judge.explain(black_box(history)).is_some()).count();
        best = best.min(round.elapsed());
        if wrong || len_level == Level::Monotonic {
            assert_eq!(explained, if wrong { 0 } else { HISTORIES });
        }
    }
    HISTORIES as f64 / best.as_secs_f64()
}

fn main() {
    println!("Thousands of histories judged a second\n");
    println!("| Operations | `len` absolute | `len` monotonic | `len` monotonic, last result wrong |");
    println!("| --- | --- | --- | --- |");
    for operations in [4, 6, 8, 10, 12] {
        let columns = [(Level::Absolute, false), (Level::Monotonic, false), (Level::Monotonic, true)];
        let rates =
            columns.map(|(level, wrong)| format!("{:.0}", judged_a_second(operations, level, wrong) / 1e3));
        println!("| {operations} | {} |", rates.join(" | "));
    }
}
