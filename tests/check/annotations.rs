//! What `harness!` makes of annotations.

use crate::panic_message;
use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::check::{Level, Sample, harness};
use vislin::{absolute, object, requires, spec};

static CALLS: Mutex<BTreeSet<(usize, usize, i8)>> = Mutex::new(BTreeSet::new());

struct Nothing;

#[spec]
impl Nothing {
    fn new(_: usize) -> Self {
        Self
    }
    fn note(&self, _: usize, _: i8) {}
}

#[object(spec = Nothing)]
struct Picky<const LEAST: u32> {
    banned: Vec<u8>,
}

impl<const LEAST: u32> Picky<LEAST> {
    #[requires(size + 1 >= LEAST)]
    fn new(size: usize) -> Self {
        Self { banned: vec![1; size] }
    }

    // Not Rust that compiles: the types are mixed, and `key - 1` would underflow.
    #[absolute]
    #[requires(key - 1 < self.banned.len() - 1 && !(delta == key))]
    #[requires(self.banned.iter().all(|banned| delta != banned))]
    fn note(&self, key: usize, delta: i8) {
        CALLS.lock().unwrap().insert((self.banned.len(), key, delta));
    }
}

#[test]
fn exactly_the_calls_that_requires_allows_are_made() {
    harness!(Picky).controlled().runs(1).check();
    let of_key = |size, key| [-1, 0, 2].map(move |delta| (size, key, delta));
    let mut expected = BTreeSet::from_iter([of_key(1, 0), of_key(2, 0), of_key(2, 1)].concat());
    expected.retain(|&(_, key, delta)| key as i8 != delta);
    assert_eq!(*CALLS.lock().unwrap(), expected);

    assert!(panic_message(|| harness!(Picky<9>)).contains("option `new(arguments)`"));
}

#[derive(Clone, Debug)]
enum Amount {
    One,
    Ten,
}

impl Sample for Amount {
    fn samples() -> Vec<Self> {
        vec![Self::One, Self::Ten]
    }
}

fn worth(amount: &Amount, name: &str) -> u64 {
    name.len() as u64 * if let Amount::Ten = amount { 10 } else { 1 }
}

struct Total(u64);

#[spec]
impl Total {
    fn new(start: fn() -> u64) -> Self {
        Self(start())
    }
    fn add(&mut self, amount: &Amount, name: &str) -> u64 {
        self.0 += worth(amount, name);
        self.0
    }
    fn guess(&self, _: u8) {}
}

/// Most of this suits no harness, and must build all the same.
#[object(spec = Total)]
struct Awkward(AtomicU64);

impl Awkward {
    fn new(start: fn() -> u64) -> Self {
        Self(AtomicU64::new(start()))
    }

    #[absolute]
    fn add(&self, amount: &Amount, name: &str) -> u64 {
        #[lin]
        let before = self.0.fetch_add(worth(amount, name), SeqCst);
        before + worth(amount, name)
    }

    #[absolute]
    #[requires(forall(|other: u8| other != _number || other > 0))]
    fn guess(&self, _number: u8) {}

    #[absolute]
    #[requires(sentinel != other && extra != None)]
    fn inspect<T>(&self, look: impl Fn(u64), sentinel: T, other: T, extra: Option<T>) -> &AtomicU64 {
        const SIZE: usize = 2usize.pow(1);
        let copies = [self.0.load(SeqCst); SIZE.pow(1)];
        look(copies[0]);
        &self.0
    }
}

#[test]
fn methods_that_do_not_suit_are_left_out_or_added_by_hand() {
    let found = harness!(Awkward, new(|| 5), without(guess, inspect))
        .method("get", Level::Weak, (), |it, ()| it.inspect(drop, 0, 1, None).load(SeqCst), |spec, ()| spec.0)
        .controlled()
        .clients(20)
        .classify()
        .unwrap();
    let methods: Vec<_> = found.methods.iter().map(|method| (&*method.name, method.level)).collect();
    assert_eq!(methods, [("add", Some(Level::Absolute)), ("get", Some(Level::Absolute))]);
}

#[test]
fn a_requires_that_cannot_be_evaluated_is_not_ignored() {
    let message = panic_message(|| harness!(Awkward, new(|| 0), without(inspect)).run());
    assert!(message.contains("cannot evaluate") && message.contains("`without(guess)`"), "{message}");
}

trait Bump {
    fn bump(&self) -> u64;
    fn bump_by(&self, step: u64) -> u64;
}

struct Bumps(u64);

#[spec]
impl Bumps {
    fn new() -> Self {
        Self(0)
    }
    fn bump(&mut self) -> u64 {
        self.0 += 1;
        self.0
    }
}

#[object(spec = Bumps)]
struct Stuck;

impl Stuck {
    fn new() -> Self {
        Self
    }
}

impl Bump for Stuck {
    #[absolute]
    fn bump(&self) -> u64 {
        self.bump_by(1)
    }

    #[absolute]
    #[requires(step > 0)]
    fn bump_by(&self, step: u64) -> u64 {
        step
    }
}

#[test]
fn the_marked_methods_of_a_trait_are_tested() {
    let message = panic_message(|| {
        harness!(Stuck, without(bump_by)).controlled().check();
    });
    assert!(message.contains("bump()"), "{message}");
}
