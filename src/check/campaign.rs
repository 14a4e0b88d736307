//! Runs client after client, and shrinks the first that fails.

use super::client::Client;
use super::generate::Generator;
use super::oracle::{Claims, Oracle};
use super::record::{Ending, Record};
use super::report::{FailureKind, Fault, Summary};
use super::run::{Batch, Schedule, Watch};
use super::subject::Subject;
use super::timeline::Script;
use fastrand::Rng;
use std::collections::{HashMap, HashSet};
use std::time::Duration;

/// The most runs that share one set of threads.
const BATCH: usize = 500;
/// A simpler client gets this many times the usual runs to show the same fault.
const SHRINKING_EFFORT: usize = 5;

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub seed: u64,
    pub clients: usize,
    pub runs: Option<usize>,
    pub threads: usize,
    pub operations: usize,
    pub timeout: Duration,
    pub controlled: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let timeout = Duration::from_secs(10);
        Self { seed: 0, clients: 200, runs: None, threads: 3, operations: 6, timeout, controlled: false }
    }
}

pub(super) struct Campaign<'a, O, S> {
    pub subject: &'a Subject<O, S>,
    pub settings: Settings,
    pub generator: Generator<'a, O, S>,
    pub summary: Summary,
    /// For each method, the runs in which a call of it overlapped another call.
    pub overlapped: Vec<u64>,
    watch: &'a Watch,
    seen: HashMap<Client, HashSet<Record>>,
    schedules: Rng,
}

impl<'a, O: Sync, S> Campaign<'a, O, S> {
    pub fn new(subject: &'a Subject<O, S>, settings: Settings, watch: &'a Watch) -> Result<Self, Fault> {
        Ok(Self {
            subject,
            settings,
            generator: Generator::new(subject, settings, watch)?,
            summary: Summary::default(),
            overlapped: vec![0; subject.methods.len()],
            watch,
            seen: HashMap::new(),
            schedules: Rng::with_seed(!settings.seed),
        })
    }

    pub fn test(&mut self) -> Result<Summary, Fault> {
        for number in 0..self.settings.clients {
            let mut oracle = self.generator.client(number);
            if let Err(fault) = self.test_client(&mut oracle, 1) {
                return Err(self.shrink(oracle.client().clone(), fault));
            }
        }
        Ok(self.summary)
    }

    fn test_client(&mut self, oracle: &mut Oracle<O, S>, effort: usize) -> Result<(), Fault> {
        let claims: Vec<_> = self.subject.methods.iter().map(|method| Some(method.level)).collect();
        let records = self.new_records(oracle.client(), effort)?;
        let Some(record) = records.iter().find(|record| !oracle.explains(record, &claims)) else {
            return Ok(());
        };
        let story = tell(self.subject, oracle, record, &claims, None);
        let text = format!("the specification does not explain this run\n\n{story}");
        Err(Fault { kind: FailureKind::WrongResult, text })
    }

    /// Runs `client`, and gives the records that it had not shown before.
    pub fn new_records(&mut self, client: &Client, effort: usize) -> Result<Vec<Record>, Fault> {
        let Settings { runs, controlled, .. } = self.settings;
        let runs = runs.unwrap_or(if controlled { 40 } else { 500 }).saturating_mul(effort);
        let seen = self.seen.entry(client.clone()).or_default();
        let mut new = Vec::new();
        for (schedule, runs) in batches(client, controlled, runs) {
            let batch = Batch { subject: self.subject, client, watch: self.watch, schedule };
            for record in batch.run(runs, self.schedules.fork())? {
                let method = |step: usize| self.subject.calls[client.steps[step].call].method;
                let overlapping = record.overlapping();
                for (index, count) in self.overlapped.iter_mut().enumerate() {
                    *count += u64::from(overlapping.iter().any(|step| method(step) == index));
                }
                self.summary.overlapped += u64::from(overlapping.iter().next().is_some());
                self.summary.runs += 1;
                if !seen.contains(&record) {
                    seen.insert(record.clone());
                    new.push(record);
                }
            }
        }
        self.summary.clients += 1;
        self.summary.histories += new.len() as u64;
        Ok(new)
    }

    /// Moves to a simpler client for as long as one shows a fault of the same kind.
    fn shrink(&mut self, mut client: Client, mut fault: Fault) -> Fault {
        while let Some(simpler) = client.simpler().into_iter().find_map(|simpler| {
            let mut oracle = Oracle::new(self.subject, simpler.clone(), self.watch);
            if oracle.may_wait_forever() {
                return None;
            }
            let again = self.test_client(&mut oracle, SHRINKING_EFFORT).err()?;
            (again.kind == fault.kind).then_some((simpler, again))
        }) {
            (client, fault) = simpler;
        }
        fault
    }
}

/// Shares out the runs of a client. Several calls seldom fit into one in a race, so a client that needs
/// that has half of its runs as an ambush.
fn batches(client: &Client, controlled: bool, runs: usize) -> impl Iterator<Item = (Schedule, usize)> {
    let ambush =
        client.lone_caller().filter(|_| !controlled).map(|quarry| (Schedule::Ambush { quarry }, runs / 2));
    let usual = if controlled { Schedule::Controlled } else { Schedule::Race };
    let shares = [(usual, runs - ambush.map_or(0, |(_, runs)| runs))].into_iter().chain(ambush);
    shares.flat_map(|(schedule, runs)| {
        (0..runs).step_by(BATCH).map(move |done| (schedule, BATCH.min(runs - done)))
    })
}

/// Draws a record that breaks `claims`, and names one call whose result alone could mend it: a call
/// of `suspect` if possible, else of the weakest method, else the latest.
pub(super) fn tell<O, S>(
    subject: &Subject<O, S>,
    oracle: &mut Oracle<O, S>,
    record: &Record,
    claims: &Claims,
    suspect: Option<usize>,
) -> String {
    oracle.assert_deterministic();
    let script = Script::new(subject, oracle.client());
    let method = |step: usize| subject.calls[script.client.steps[step].call].method;
    let mut events: Vec<_> = record.events().collect();
    events.sort_by_key(|&(step, event)| {
        let lateness = std::cmp::Reverse(event.predecessors.iter().count());
        (Some(method(step)) != suspect, claims[method(step)], lateness)
    });
    let blame = events.into_iter().find_map(|(step, event)| {
        let (Some(level), Ending::Returned(result)) = (claims[method(step)], &event.ending) else {
            return None;
        };
        let mut allowed: Vec<_> =
            oracle.allowed(record, claims, step).iter().map(|it| format!("{it:?}")).collect();
        allowed.sort();
        let (call, allowed) = (&script.calls[step], allowed.join(" or "));
        (!allowed.is_empty()).then(|| {
            format!("\n\n`{call}` returned {result:?}. At the level {level}, it could return {allowed}.")
        })
    });
    script.draw(record) + &blame.unwrap_or_default()
}
