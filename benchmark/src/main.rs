//! Times the search of weak memory beside loom, and prints Markdown tables.
//!
//! A client is written with a letter for each call: `c` changes the object and `r` reads it.

mod objects;

use objects::{DoubleBuffer, JobQueue, Object, ReplySlot, SpinTotal};
use std::panic;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};
use vislin_cases::Case;
use vislin_explore::{Bounds, Value, outcomes, search};
use vislin_frontend::{Input, lower};
use vislin_model::{MethodId, Program, SourceMap};

/// Loom is stopped after this long.
const PATIENCE: Duration = Duration::from_secs(10);
/// Each mend is searched under each of these.
const CLIENTS: [&str; 3] = ["cr cr", "crc rcr", "cr cr cr"];

struct Subject {
    fault: &'static str,
    mend: &'static str,
    /// The shortest client that has the fault.
    client: &'static str,
    on_loom: fn(&str, bool) -> Loomed,
}

struct Loomed {
    time: Duration,
    runs: usize,
    /// What it panicked with.
    complaint: Option<String>,
}

fn main() {
    let subject = |fault, mend, client, on_loom| Subject { fault, mend, client, on_loom };
    let subjects = [
        subject(
            "refuted/ready_flag_read_relaxed",
            "examples/once_cell",
            "c r",
            on_loom::<ReplySlot> as fn(&str, bool) -> Loomed,
        ),
        subject("refuted/unlock_is_relaxed", "examples/spin_rw_lock", "c c", on_loom::<SpinTotal>),
        subject("refuted/tail_read_relaxed", "unrefuted/job_queue", "c c", on_loom::<JobQueue>),
        subject(
            "refuted/version_recheck_has_no_fence",
            "examples/sequence_lock",
            "cc r",
            on_loom::<DoubleBuffer>,
        ),
    ];
    panic::set_hook(Box::new(|_| {}));
    println!(
        "| Fault | Whole search, with its report | Client | vislin | loom |\n| --- | --- | --- | --- | --- |"
    );
    subjects.iter().for_each(time_fault);
    println!("\n| Mend | Client | vislin | loom | Ratio |\n| --- | --- | --- | --- | --- |");
    subjects.iter().for_each(|subject| CLIENTS.iter().for_each(|client| time_mend(subject, client)));
}

fn time_fault(Subject { fault, client, on_loom, .. }: &Subject) {
    let (program, sources) = load(fault);
    let (whole, found) = timed(|| search(&program, &sources, &Bounds::default()).finding);
    let (ours, outcomes) = timed(|| outcomes(&program, &calls(&program, client)));
    let loomed = on_loom(client, false);
    let unless = |has_found: bool, time| if has_found { show(time) } else { "missed".to_owned() };
    let (whole, ours) = (unless(found.refutes(), whole), unless(!outcomes.faults.is_empty(), ours));
    println!(
        "| {fault} | {whole} | `{client}` | {ours} | {} |",
        unless(loomed.complaint.is_some(), loomed.time)
    );
}

fn time_mend(Subject { mend, on_loom, .. }: &Subject, client: &str) {
    let (program, _) = load(mend);
    let (ours, found) = timed(|| outcomes(&program, &calls(&program, client)));
    let Loomed { time, runs, complaint } = on_loom(client, true);
    let ratio = time.as_secs_f64() / ours.as_secs_f64();
    let (theirs, ratio) = match complaint {
        _ if found.is_incomplete || !found.faults.is_empty() => {
            (show(time), format!("none: vislin gives {:?}", found.faults))
        }
        Some(complaint) => (
            format!("stops after {runs} runs: {}", complaint.split('.').next().unwrap_or_default()),
            "none".into(),
        ),
        None if time >= PATIENCE => (format!("over {}, {runs} runs", show(time)), format!("over {ratio:.0}")),
        None => (format!("{}, {runs} runs", show(time)), format!("{ratio:.1}")),
    };
    println!("| {mend} | `{client}` | {}, {} states | {theirs} | {ratio} |", show(ours), found.states);
}

fn load(name: &str) -> (Program, SourceMap) {
    let mut lowered = lower(&Input::single_file(Case::named(name).file()));
    (Program::new(lowered.objects.remove(0).object.expect("the case is in the subset")), lowered.sources)
}

/// Each change has a number of its own.
fn numbered(client: &str) -> Vec<Vec<Option<u64>>> {
    let mut numbers = 1..;
    client
        .split(' ')
        .map(|calls| calls.chars().map(|call| numbers.next().filter(|_| call == 'c')).collect())
        .collect()
}

fn calls(program: &Program, client: &str) -> Vec<Vec<(MethodId, Vec<Value>)>> {
    let call = |number: Option<u64>| match number {
        Some(number) => {
            (MethodId(0), vec![Value::Int(number.into()); program.methods[0].function.params.len()])
        }
        None => (MethodId(1), Vec::new()),
    };
    numbered(client).into_iter().map(|thread| thread.into_iter().map(call).collect()).collect()
}

fn on_loom<T: Object>(client: &str, is_mended: bool) -> Loomed {
    let (threads, runs) = (numbered(client), Arc::new(AtomicUsize::new(0)));
    let mut builder = loom::model::Builder::new();
    (builder.max_duration, builder.checkpoint_interval, builder.preemption_bound) =
        (Some(PATIENCE), 1000, None);
    let counter = runs.clone();
    let model = move || {
        counter.fetch_add(1, Relaxed);
        // It is not dropped if loom panics.
        let object: &'static T = Box::leak(Box::new(T::new(is_mended)));
        let run = move |calls: &[Option<u64>]| {
            calls.iter().for_each(|call| call.map_or_else(|| object.read(), |it| object.change(it)))
        };
        let others: Vec<_> =
            threads[1..].iter().cloned().map(|calls| loom::thread::spawn(move || run(&calls))).collect();
        run(&threads[0]);
        others.into_iter().for_each(|thread| thread.join().expect("a panic ends the whole model"));
        drop(unsafe { Box::from_raw(std::ptr::from_ref(object).cast_mut()) });
    };
    let start = Instant::now();
    let panic = panic::catch_unwind(panic::AssertUnwindSafe(|| builder.check(model))).err();
    let time = start.elapsed();
    let text = |panic: Box<dyn std::any::Any + Send>| {
        let text =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        text.unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    Loomed { time, runs: runs.load(Relaxed), complaint: panic.map(text) }
}

fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed(), result)
}

fn show(time: Duration) -> String {
    format!("{time:.1?}")
}
