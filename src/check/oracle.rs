//! Judges the records of one client, with a specification that is neither `Clone` nor `Eq`.
//!
//! A state of the specification is the list of calls that leads to it, replayed from `new`.
//!
//! Below the absolute level it matters which operations are read-only, and without equality that
//! can only be guessed: a call is *quiet* if the client's calls cannot tell that it ran. Every
//! read-only call is quiet, but a quiet one may have changed something. So a record is refuted only
//! if it has no explanation whichever of its steps are taken at their word. One of those choices is
//! the truth, and so no refutation is false.

use super::Level;
use super::client::{Client, Steps};
use super::record::{Ending, Record, Value};
use super::run::{Watch, catch};
use super::subject::{CallId, Subject};
use std::cell::RefCell;
use std::collections::HashMap;
use vislin_history::{History, Judge, Outcome, Specification};

/// For each method its level, or none if its results are not to be judged.
pub(super) type Claims = [Option<Level>];

pub(super) struct Oracle<'a, O, S> {
    judge: Judge<Replay<'a, O, S>>,
}

impl<'a, O, S> Oracle<'a, O, S> {
    pub fn new(subject: &'a Subject<O, S>, client: Client, watch: &'a Watch) -> Self {
        let (answers, quiet) = Default::default();
        Self { judge: Judge::new(Replay { subject, client, watch, answers, quiet }) }
    }

    pub fn client(&self) -> &Client {
        &self.judge.specification().client
    }

    /// Whether the client, on a correct object, could be left with only calls whose specification
    /// panics. That is how a specification says that a call waits, so such a client may never end.
    pub fn may_wait_forever(&self) -> bool {
        self.judge.specification().may_get_stuck(Steps::NONE, &mut Vec::new())
    }

    pub fn explains(&mut self, record: &Record, claims: &Claims) -> bool {
        let most_trusted = self.most_trusted(claims);
        (0..=most_trusted.0).rev().any(|trusted| {
            let history = self.history(record, claims, Steps(trusted));
            self.judge.explain(&history).is_some()
        })
    }

    /// A specification that, say, lists a `HashSet` unsorted would refute a correct object.
    pub fn assert_deterministic(&self) {
        const REPLAYS: usize = 2000;
        let replay = self.judge.specification();
        for (calls, answer) in replay.answers.borrow().iter().cycle().take(REPLAYS) {
            if replay.fresh_answer(calls) != *answer {
                let calls: Vec<&str> = calls.iter().map(|&call| &*replay.subject.calls[call].text).collect();
                panic!(
                    "the specification must be deterministic, but its answer to {} varies",
                    calls.join("; ")
                );
            }
        }
    }

    /// The results of `step` that would explain the rest of the record.
    pub fn allowed(&mut self, record: &Record, claims: &Claims, step: usize) -> Vec<Value> {
        let history = self.history(record, claims, self.most_trusted(claims));
        self.judge.allowed(&history, step).into_iter().flatten().collect()
    }

    /// All the steps, or none if they are all absolute and so see each other, read-only or not.
    fn most_trusted(&self, claims: &Claims) -> Steps {
        let Replay { subject, client, .. } = self.judge.specification();
        let mut claims = client.steps.iter().map(|step| claims[subject.calls[step.call].method]);
        let is_absolute = claims.all(|claim| claim == Some(Level::Absolute));
        if is_absolute { Steps::NONE } else { (0..client.steps.len()).fold(Steps::NONE, Steps::with) }
    }

    fn history(&self, record: &Record, claims: &Claims, trusted: Steps) -> History<Query, Option<Value>> {
        let Replay { subject, client, .. } = self.judge.specification();
        let mut history = History::new();
        for (step, event) in record.events() {
            let Ending::Returned(result) = &event.ending else { unreachable!("only whole runs are judged") };
            let call = client.steps[step].call;
            let claim = claims[subject.calls[call].method];
            let is_marked_basic =
                subject.methods[subject.calls[call].method].is_marked_basic && claim == Some(Level::Basic);
            let query =
                Query { call, trusted: trusted.contains(step), judged: claim.is_some(), is_marked_basic };
            history.add(query, Some(claim.map(|_| result.clone())), claim.unwrap_or(Level::Weak));
        }
        for (step, event) in record.events() {
            for earlier in event.predecessors.iter() {
                history.order(earlier, step).expect("no call returns before it begins");
            }
        }
        history
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Query {
    call: CallId,
    /// It counts as read-only wherever it is quiet.
    trusted: bool,
    /// Otherwise its result is none.
    judged: bool,
    is_marked_basic: bool,
}

struct Replay<'a, O, S> {
    subject: &'a Subject<O, S>,
    client: Client,
    watch: &'a Watch,
    /// Both are about the last call of a list.
    answers: RefCell<HashMap<Vec<CallId>, Option<Value>>>,
    quiet: RefCell<HashMap<Vec<CallId>, bool>>,
}

impl<O, S> Replay<'_, O, S> {
    /// The results of `calls` on a new specification, up to the first that panics.
    fn replay(&self, calls: &[CallId]) -> Vec<Value> {
        self.watch.in_specification(|| {
            let mut spec = (self.subject.constructors[self.client.constructor].spec)();
            calls
                .iter()
                .map_while(|&call| catch(|| (self.subject.calls[call].on_spec)(&mut spec)).ok())
                .collect()
        })
    }

    fn fresh_answer(&self, calls: &[CallId]) -> Option<Value> {
        self.replay(calls).into_iter().nth(calls.len() - 1)
    }

    fn answer(&self, calls: &[CallId]) -> Option<Value> {
        self.answers.borrow_mut().entry(calls.to_vec()).or_insert_with(|| self.fresh_answer(calls)).clone()
    }

    /// Each probe repeats one call, which drains a collection, and then makes all of them.
    fn is_quiet(&self, calls: &[CallId]) -> bool {
        let own: Vec<CallId> = self.client.steps.iter().map(|step| step.call).collect();
        let after = |prefix: &[CallId], probe: &[CallId]| {
            self.replay(&[prefix, probe].concat()).into_iter().skip(prefix.len())
        };
        *self.quiet.borrow_mut().entry(calls.to_vec()).or_insert_with(|| {
            let mut probes = own.iter().map(|&call| [vec![call; calls.len()], own.clone()].concat());
            probes.all(|probe| after(calls, &probe).eq(after(&calls[..calls.len() - 1], &probe)))
        })
    }

    fn may_get_stuck(&self, done: Steps, calls: &mut Vec<CallId>) -> bool {
        let is_ready = |step| self.client.predecessors(step).iter().all(|earlier| done.contains(earlier));
        let mut stuck = calls.len() < self.client.steps.len();
        for step in (0..self.client.steps.len()).filter(|&step| !done.contains(step) && is_ready(step)) {
            calls.push(self.client.steps[step].call);
            if self.answer(calls).is_some() {
                if self.may_get_stuck(done.with(step), calls) {
                    return true;
                }
                stuck = false;
            }
            calls.pop();
        }
        stuck
    }
}

impl<O, S> Specification for Replay<'_, O, S> {
    type State = Vec<CallId>;
    type Call = Query;
    type Result = Option<Value>;

    fn initial(&self) -> Vec<CallId> {
        Vec::new()
    }

    fn apply(&self, state: &Vec<CallId>, query: &Query) -> Option<Outcome<Vec<CallId>, Option<Value>>> {
        let mut calls = [&state[..], &[query.call]].concat();
        let result = self.answer(&calls)?;
        if query.trusted && self.is_quiet(&calls) {
            calls.pop();
        }
        Some(Outcome { state: calls, result: query.judged.then_some(result) })
    }

    fn is_absolute_if_it_modifies(&self, query: &Query) -> bool {
        query.is_marked_basic
    }
}
