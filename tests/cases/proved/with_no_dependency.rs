//! Only vislin sees the annotations. Clones are one object, `Debug` only loads, and `reset` is left out.

#![allow(unexpected_cfgs)]

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

#[cfg_attr(vislin, vislin::object(spec = Count))]
#[cfg_attr(vislin, invariant(abs.0 == self.hits))]
pub struct Meter {
    hits: Arc<AtomicU64>,
}

trait Weigh {
    fn weight(&self) -> u64 {
        1
    }
}

impl Weigh for Meter {}

impl Meter {
    pub fn new() -> Self {
        Self { hits: Arc::new(AtomicU64::new(0)) }
    }

    #[cfg_attr(vislin, vislin::absolute)]
    pub fn hit(&self) -> u64 {
        self.hits.fetch_add(self.weight(), Relaxed)
    }

    #[cfg_attr(vislin, vislin::unverified)]
    pub fn reset(&self) {
        self.hits.store(0, Relaxed);
    }
}

impl Clone for Meter {
    fn clone(&self) -> Self {
        Self { hits: Arc::clone(&self.hits) }
    }
}

impl fmt::Debug for Meter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.hits.load(Relaxed))
    }
}

#[cfg(vislin)]
struct Count(u64);

#[cfg(vislin)]
#[vislin::spec]
impl Count {
    fn new() -> Self {
        Self(0)
    }
    fn hit(&mut self) -> u64 {
        self.0 += 1;
        self.0 - 1
    }
}
