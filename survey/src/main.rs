//! Classifies the methods of well-known concurrent collections. docs/survey.md has the method.
//!
//! Usage: `cargo run --release --manifest-path survey/Cargo.toml [-- CLIENTS [COLLECTION]]`

mod maps;
mod queues;

use std::process::ExitCode;
use vislin::check::{Classification, Failure, Harness};

const CLIENTS: usize = 5000;
const RUNS: usize = 500;

/// One campaign: a collection's basic operations, and at most one method that looks at all of it.
/// Each such method has a campaign of its own, so that it cannot take the blame for another.
#[derive(Clone, Copy, Debug)]
enum Observer {
    None,
    Len,
    IsEmpty,
    Iter,
}

/// None if the collection has no such method.
type Campaign = fn(Observer, usize) -> Option<Result<Classification, Failure>>;

const COLLECTIONS: [(&str, Campaign); 8] = [
    ("dashmap::DashMap", maps::survey::<dashmap::DashMap<u8, u8>>),
    ("papaya::HashMap", maps::survey::<papaya::HashMap<u8, u8>>),
    ("scc::HashMap", maps::survey::<scc::HashMap<u8, u8>>),
    ("flurry::HashMap", maps::survey::<flurry::HashMap<u8, u8>>),
    ("crossbeam_skiplist::SkipMap", maps::survey::<maps::SkipMap<true>>),
    ("crossbeam_skiplist::SkipMap::get_or_insert", maps::survey::<maps::SkipMap<false>>),
    ("crossbeam_queue::ArrayQueue", queues::survey::<crossbeam_queue::ArrayQueue<u8>>),
    ("crossbeam_queue::SegQueue", queues::survey::<crossbeam_queue::SegQueue<u8>>),
];

fn classify<O: Sync + 'static, S: 'static>(
    harness: Harness<O, S>,
    clients: usize,
) -> Result<Classification, Failure> {
    harness.threads(2).operations(7).clients(clients).runs(RUNS).classify()
}

fn main() -> ExitCode {
    let mut args = std::env::args().skip(1);
    let clients = args.next().map_or(Ok(CLIENTS), |text| text.parse());
    let wanted = args.next().unwrap_or_default();
    let chosen: Vec<_> = COLLECTIONS.iter().filter(|(name, _)| name.contains(&wanted)).collect();
    let (Ok(clients @ 1..), false) = (clients, chosen.is_empty()) else {
        eprintln!("usage: vislin-survey [CLIENTS [COLLECTION]], as in `vislin-survey 500 dashmap`");
        return ExitCode::from(2);
    };

    let mut table = String::from("| Collection | Basic operations | `len` | `is_empty` | Iteration |\n");
    table += "| --- | --- | --- | --- | --- |\n";
    for (name, campaign) in chosen {
        table += &format!("| `{name}` |");
        for observer in [Observer::None, Observer::Len, Observer::IsEmpty, Observer::Iter] {
            let outcome = campaign(observer, clients);
            match &outcome {
                Some(Ok(found)) => println!("== {name}, observer {observer:?}\n\n{found}\n"),
                Some(Err(failure)) => println!("== {name}, observer {observer:?}\n\n{failure}\n"),
                None => {}
            }
            table += &format!(" {} |", cell(observer, outcome));
        }
        table += "\n";
    }
    println!("{table}\nIn brackets: thousands of runs in which the method overlapped another call.");
    ExitCode::SUCCESS
}

fn cell(observer: Observer, outcome: Option<Result<Classification, Failure>>) -> String {
    let methods = match outcome {
        Some(Ok(found)) => found.methods,
        Some(Err(failure)) => return format!("{:?}", failure.kind()),
        None => return "-".into(),
    };
    let first = if let Observer::None = observer { 0 } else { methods.len() - 1 };
    let findings = methods[first..].iter().map(|method| {
        let name = if first == 0 { format!("`{}` ", method.name) } else { String::new() };
        let level = method.level.map_or("none".into(), |level| level.to_string());
        format!("{name}{level} ({})", method.overlapped / 1000)
    });
    findings.collect::<Vec<_>>().join(", ")
}
