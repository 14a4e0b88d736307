//! Chooses the calls of each client.

use super::annotated::unevaluable;
use super::campaign::Settings;
use super::client::Client;
use super::oracle::Oracle;
use super::report::Fault;
use super::run::{Watch, catch};
use super::subject::{CallId, Subject};
use fastrand::Rng;

/// How many clients to try before concluding that none can call some method.
const ATTEMPTS: usize = 1000;

pub(super) struct Generator<'a, O, S> {
    subject: &'a Subject<O, S>,
    watch: &'a Watch,
    settings: Settings,
    /// For each constructor and each method, the calls that `#[requires]` allows.
    allowed: Vec<Vec<Vec<CallId>>>,
    rng: Rng,
}

impl<'a, O, S> Generator<'a, O, S> {
    pub fn new(subject: &'a Subject<O, S>, settings: Settings, watch: &'a Watch) -> Result<Self, Fault> {
        let mut allowed = Vec::new();
        for constructor in &subject.constructors {
            let object = watch.alone("the constructor", &constructor.object)?;
            let mut by_method = vec![Vec::new(); subject.methods.len()];
            for (id, call) in subject.calls.iter().enumerate() {
                let name = &subject.methods[call.method].name;
                // A condition that indexes out of bounds does not hold.
                match catch(|| (call.is_allowed)(&object)).unwrap_or(Some(false)) {
                    Some(true) => by_method[call.method].push(id),
                    Some(false) => {}
                    None => unevaluable(name, &format!("without({name})")),
                }
            }
            watch.alone("dropping the object", || drop(object))?;
            allowed.push(by_method);
        }
        Ok(Self { subject, watch, settings, allowed, rng: Rng::with_seed(settings.seed) })
    }

    /// The client with this number. The methods take turns at being sure to appear, and clients
    /// grow over the first third of the campaign, so that a simple fault shows in a small one.
    pub fn client(&mut self, number: usize) -> Oracle<'a, O, S> {
        let Settings { clients, operations, .. } = self.settings;
        let method = number % self.subject.methods.len();
        let least = operations.min(3 + operations * 3 * number / clients);
        for attempt in 0..ATTEMPTS {
            // A call that waits may need more company.
            let steps = operations.min(least + attempt / 20);
            let oracle = Oracle::new(self.subject, self.random_client(method, steps), self.watch);
            if !oracle.may_wait_forever() {
                return oracle;
            }
        }
        panic!("the specification panics in every client that calls `{}`", self.subject.methods[method].name)
    }

    fn random_client(&mut self, method: usize, steps: usize) -> Client {
        let rng = &mut self.rng;
        // A constructor is the likelier, the more calls it allows: a table of size 0 shows little.
        let suitable = self.allowed.iter().enumerate().filter(|(_, calls)| !calls[method].is_empty());
        let lots: Vec<usize> =
            suitable.flat_map(|(index, calls)| calls.iter().flatten().map(move |_| index)).collect();
        let Some(&constructor) = rng.choice(&lots) else {
            let name = &self.subject.methods[method].name;
            panic!(
                "no sample meets the `#[requires]` of `{name}`; give `harness!` the option `without({name})`"
            )
        };

        let allowed = &self.allowed[constructor];
        let callable: Vec<_> = allowed.iter().filter(|calls| !calls.is_empty()).collect();
        let mut calls = Vec::new();
        while calls.len() < steps {
            let choices =
                if calls.is_empty() { &allowed[method] } else { callable[rng.usize(..callable.len())] };
            calls.extend(rng.choice(choices));
        }
        // Most faults need only two threads.
        let most = self.settings.threads.min(steps);
        let threads = if rng.bool() { 2 } else { rng.usize(2..=most) };
        Client::deal(constructor, &calls, threads, rng)
    }
}
