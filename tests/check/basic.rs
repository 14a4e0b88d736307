//! `#[basic]` excuses only the calls that change nothing.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::check::harness;
use vislin::{basic, object, spec};

struct Count(u64);

#[spec]
impl Count {
    fn new() -> Self {
        Self(0)
    }
    fn next(&mut self) -> u64 {
        self.0 += 1;
        self.0 - 1
    }
    fn get(&self) -> u64 {
        self.0
    }
}

#[object(spec = Count)]
struct Dispenser<const READS_FIRST: bool>(AtomicU64);

impl<const READS_FIRST: bool> Dispenser<READS_FIRST> {
    fn new() -> Self {
        Self(AtomicU64::new(0))
    }

    #[basic]
    fn next(&self) -> u64 {
        let earlier = self.0.load(SeqCst);
        vislin::check::pause();
        let old = self.0.fetch_add(1, SeqCst);
        if READS_FIRST { earlier } else { old }
    }

    #[basic]
    fn get(&self) -> u64 {
        self.0.load(SeqCst)
    }
}

#[test]
fn a_basic_call_that_changes_the_state_is_absolute() {
    assert!(harness!(Dispenser<false>).controlled().clients(40).check().overlapped > 0);
    let failure = harness!(Dispenser<true>).controlled().clients(40).run().unwrap_err();
    assert!(failure.to_string().contains("`next()` returned"), "{failure}");
}
