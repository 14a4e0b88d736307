//! Chooses the calls of each client.

use super::aim::{self, Aim};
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
/// Of so many rounds in which each method has its turn, the last is of aimed clients.
const ROUNDS: usize = 3;
/// A method is no longer aimed at once that has failed this many times more than it has worked.
const MISSES: isize = 3;

pub(super) struct Generator<'a, O, S> {
    subject: &'a Subject<O, S>,
    watch: &'a Watch,
    settings: Settings,
    /// For each constructor and each method, the calls that `#[requires]` allows.
    allowed: Vec<Vec<Vec<CallId>>>,
    rng: Rng,
    /// Aiming has its own, so that it does not disturb the other clients of a seed.
    aiming: Rng,
    /// For each method, how many more times aiming at it may fail.
    hope: Vec<isize>,
    /// The method that was last aimed at.
    target: usize,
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
        let rng = Rng::with_seed(settings.seed);
        let (aiming, hope) = (rng.clone().fork(), vec![MISSES; subject.methods.len()]);
        Ok(Self { subject, watch, settings, allowed, rng, aiming, hope, target: 0 })
    }

    /// The client with this number. Most are random, and the rest are [aimed](aim) if they can be.
    pub fn client(&mut self, number: usize) -> Oracle<'a, O, S> {
        let random = self.any_client(number);
        let is_aimed = number / self.subject.methods.len() % ROUNDS == ROUNDS - 1
            && self.settings.operations >= aim::LEAST_STEPS;
        is_aimed.then(|| self.aimed_client()).flatten().unwrap_or(random)
    }

    /// The methods take turns, but for those that seem to have no telling client.
    fn aimed_client(&mut self) -> Option<Oracle<'a, O, S>> {
        let (subject, watch, methods) = (self.subject, self.watch, self.subject.methods.len());
        let watched =
            (1..=methods).map(|ahead| (self.target + ahead) % methods).find(|&it| self.hope[it] > 0)?;
        self.target = watched;
        // The roomier of two, since a scan of one cell is atomic.
        let lots = self.constructor_lots(watched);
        let room = |&constructor: &usize| self.allowed[constructor].iter().flatten().count();
        let constructor = (0..2).filter_map(|_| self.aiming.choice(&lots).copied()).max_by_key(room)?;
        let aim = Aim { subject, watch, constructor, allowed: &self.allowed[constructor], watched };
        let client = aim.client(self.settings.operations, &mut self.aiming);
        let oracle = client.map(|it| Oracle::new(subject, it, watch)).filter(|it| !it.may_wait_forever());
        self.hope[watched] += if oracle.is_some() { 1 } else { -1 };
        oracle
    }

    /// The methods take turns at being sure to appear, and clients
    /// grow over the first third of the campaign, so that a simple fault shows in a small one.
    fn any_client(&mut self, number: usize) -> Oracle<'a, O, S> {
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

    /// A constructor is the likelier, the more calls it allows: a table of size 0 shows little.
    fn constructor_lots(&self, method: usize) -> Vec<usize> {
        let suitable = self.allowed.iter().enumerate().filter(|(_, calls)| !calls[method].is_empty());
        suitable.flat_map(|(index, calls)| calls.iter().flatten().map(move |_| index)).collect()
    }

    fn random_client(&mut self, method: usize, steps: usize) -> Client {
        let lots = self.constructor_lots(method);
        let rng = &mut self.rng;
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
