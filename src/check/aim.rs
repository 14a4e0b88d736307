//! Asks the specification for clients in which a call that is not atomic can give itself away.
//!
//! A scan goes wrong when it sees another thread's later call and overlooks an earlier one. That
//! shows only if the result is then one that no single instant gives, and few random clients allow it.

use super::client::Client;
use super::record::Value;
use super::run::{Watch, catch};
use super::subject::{CallId, Subject};
use fastrand::Rng;

/// One call to watch, and two that it overlaps.
pub(super) const LEAST_STEPS: usize = 3;
/// How many sequences are tried to learn which methods bear on a result.
const PROBES: usize = 100;
/// How many clients are tried in the hope of a telling one.
const ATTEMPTS: usize = 600;

/// The search for clients that watch one method of one object.
pub(super) struct Aim<'a, O, S> {
    pub subject: &'a Subject<O, S>,
    pub watch: &'a Watch,
    pub constructor: usize,
    /// For each method, the calls that `#[requires]` allows.
    pub allowed: &'a [Vec<CallId>],
    pub watched: usize,
}

impl<O, S> Aim<'_, O, S> {
    /// A few calls come first. Then one thread makes the watched call while another makes two or three.
    pub fn client(&self, most_steps: usize, rng: &mut Rng) -> Option<Client> {
        let modifiers = self.methods_that_matter(rng);
        if modifiers.is_empty() {
            return None;
        }
        (0..ATTEMPTS).find_map(|_| {
            // The fewer calls must fit into the watched one, the likelier they are to.
            let during = (2 + usize::from(rng.u8(..8) == 0)).min(most_steps - 1);
            let before = rng.usize(..=2).min(most_steps - 1 - during);
            let calls = self.draw(&modifiers, before + during, rng);
            let call = *rng.choice(&self.allowed[self.watched])?;
            let (first, racing) = calls.split_at(before);
            self.is_telling(&calls, before, call, rng)
                .then(|| Client::duel(self.constructor, first, call, racing))
        })
    }

    /// Whether overlooking one of the calls after the first `before` gives a result that no instant does.
    fn is_telling(&self, calls: &[CallId], before: usize, call: CallId, rng: &mut Rng) -> bool {
        let mut seen = calls.to_vec();
        seen.remove(rng.usize(before..calls.len() - 1));
        let Some(torn) = self.result(&seen, call) else { return false };
        (before..=calls.len())
            .rev()
            .all(|instant| self.result(&calls[..instant], call).as_ref() != Some(&torn))
    }

    /// Those of which a call was seen to change the watched method's result.
    fn methods_that_matter(&self, rng: &mut Rng) -> Vec<usize> {
        let callable: Vec<usize> =
            (0..self.allowed.len()).filter(|&it| !self.allowed[it].is_empty()).collect();
        let mut matters = |method: &usize| {
            (0..PROBES).any(|_| {
                let mut calls = self.draw(&callable, rng.usize(..=2), rng);
                let Some(&call) = rng.choice(&self.allowed[self.watched]) else { return false };
                let without = self.result(&calls, call);
                calls.extend(rng.choice(&self.allowed[*method]));
                self.result(&calls, call).is_some_and(|with| Some(with) != without)
            })
        };
        callable.iter().copied().filter(|method| matters(method)).collect()
    }

    fn draw(&self, methods: &[usize], count: usize, rng: &mut Rng) -> Vec<CallId> {
        let one = |_| {
            let calls = &self.allowed[methods[rng.usize(..methods.len())]];
            calls[rng.usize(..calls.len())]
        };
        (0..count).map(one).collect()
    }

    /// What the specification gives for `call` after `earlier`. None if it panics on the way.
    fn result(&self, earlier: &[CallId], call: CallId) -> Option<Value> {
        let Subject { constructors, calls, .. } = self.subject;
        self.watch.in_specification(|| {
            let mut spec = (constructors[self.constructor].spec)();
            let mut make = |call: CallId| catch(|| (calls[call].on_spec)(&mut spec)).ok();
            earlier.iter().try_for_each(|&call| make(call).map(drop))?;
            make(call)
        })
    }
}
