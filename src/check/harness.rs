//! The builder that users fill in.

use super::campaign::{Campaign, Settings};
use super::client::{MAX_STEPS, MAX_THREADS};
use super::report::Fault;
use super::run::watched;
use super::subject::{Constructor, Method, Subject};
use super::{Args, Classification, Failure, Level, Summary, classify};
use std::fmt::Debug;
use std::hash::Hash;
use std::time::Duration;

/// An object of type `O`, its specification of type `S`, and how to test one against the other.
///
/// A mistake in the harness itself, such as an empty range or a specification that is not
/// deterministic, is a panic that says so, and never a [`Failure`].
#[must_use = "a harness does nothing until `check`, `run` or `classify` is called"]
pub struct Harness<O, S> {
    pub(super) subject: Subject<O, S>,
    settings: Settings,
}

impl<O: Sync + 'static, S: 'static> Harness<O, S> {
    /// Takes the constructors of the object and of its specification. Every run has a new object.
    pub fn new(
        object: impl Fn() -> O + Send + Sync + 'static,
        spec: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self {
        Self::with_constructors(vec![Constructor {
            text: None,
            object: Box::new(object),
            spec: Box::new(spec),
        }])
    }

    pub(super) fn with_constructors(constructors: Vec<Constructor<O, S>>) -> Self {
        let subject = Subject { constructors, methods: Vec::new(), calls: Vec::new() };
        Self { subject, settings: Settings::default() }
    }

    /// Adds a method: the level claimed for it, its [`Args`], and how to call it on the object and on
    /// the specification.
    ///
    /// Where the specification panics, the call is taken to wait, as a blocking `pop` does on an
    /// empty queue. No client is run that could rightly wait forever.
    pub fn method<A: Args, R: Eq + Hash + Debug + Send + Sync + 'static>(
        mut self,
        name: &str,
        level: Level,
        args: A,
        on_object: impl Fn(&O, A::Item) -> R + Send + Sync + 'static,
        on_spec: impl Fn(&mut S, A::Item) -> R + Send + Sync + 'static,
    ) -> Self {
        let method = Method { name: name.into(), level, is_marked_basic: false };
        self.subject.add_method(method, args.values(), on_object, on_spec, |_, _| Some(true));
        self
    }

    /// The seed of the clients, and of the schedules when [`controlled`](Self::controlled). Default 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// How many clients to make. Default 200.
    pub fn clients(mut self, clients: usize) -> Self {
        assert!(clients > 0, "a harness needs at least one client");
        self.settings.clients = clients;
        self
    }

    /// How often to run each client. Default 500, or 40 when [`controlled`](Self::controlled).
    pub fn runs(mut self, runs: usize) -> Self {
        assert!(runs > 0, "a client needs at least one run");
        self.settings.runs = Some(runs);
        self
    }

    /// The most threads in a client, from 2 to 4. Default 3.
    pub fn threads(mut self, threads: usize) -> Self {
        assert!((2..=MAX_THREADS).contains(&threads), "a client has 2 to {MAX_THREADS} threads");
        self.settings.threads = threads;
        self
    }

    /// The most operations in a client, over all its threads, from 2 to 12. Default 6.
    pub fn operations(mut self, operations: usize) -> Self {
        assert!((2..=MAX_STEPS).contains(&operations), "a client has 2 to {MAX_STEPS} operations");
        self.settings.operations = operations;
        self
    }

    /// How long no call may begin or return before that is a deadlock. Default 10 seconds.
    ///
    /// Threads that hang cannot be ended, and last as long as the process.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        assert!(!timeout.is_zero(), "the timeout must be above zero");
        self.settings.timeout = timeout;
        self
    }

    /// Runs one thread at a time, and lets the seed choose the next at each [`pause`](super::pause).
    ///
    /// This finds narrow races on any number of cores, and repeats. Annotated methods pause around
    /// each shared access; in other code, calls overlap only where you call `pause`.
    pub fn controlled(mut self) -> Self {
        self.settings.controlled = true;
        self
    }

    /// Like [`run`](Self::run), for use in a test.
    ///
    /// # Panics
    /// With the [`Failure`], if there is one.
    #[track_caller]
    pub fn check(self) -> Summary {
        match self.run() {
            Ok(summary) => summary,
            Err(failure) => panic!("{failure}"),
        }
    }

    /// Tests each method at the level claimed, and stops at the first failure, which it shrinks.
    pub fn run(self) -> Result<Summary, Failure> {
        self.conduct(|campaign| campaign.test())
    }

    /// Finds for each method the strongest level that no run breaks, whatever level was claimed.
    ///
    /// The levels found hold together. Where either of two methods could take the blame for a run,
    /// the one added later does, so add the basic operations first. A panic or a deadlock is a failure.
    pub fn classify(self) -> Result<Classification, Failure> {
        self.conduct(classify::classify)
    }

    fn conduct<T: Send + 'static>(
        self,
        task: fn(&mut Campaign<O, S>) -> Result<T, Fault>,
    ) -> Result<T, Failure> {
        let Self { subject, settings } = self;
        assert!(!subject.methods.is_empty(), "the harness has no method");
        watched(settings.timeout, move |watch| task(&mut Campaign::new(&subject, settings, watch)?))
            .map_err(|fault| Failure { fault, seed: settings.seed })
    }
}
