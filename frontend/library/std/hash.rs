//! A hash is a function of all that was written to its hasher, about which nothing else is known.

use crate::intrinsics::*;

#[builtin]
pub trait Hash {
    fn hash<H: Hasher>(&self, state: &mut H) {
        require_derived::<Self>("Hash");
        state.feed(self);
    }
}

pub trait Hasher {
    fn finish(&self) -> u64;

    #[internal]
    fn feed<T>(&mut self, _: &T) {
        refuse::<Self>("the hasher `{T}`", "use `DefaultHasher` or a `RandomState`");
    }

    fn write_u8(&mut self, key: u8) {
        self.feed(&key);
    }

    fn write_u16(&mut self, key: u16) {
        self.feed(&key);
    }

    fn write_u32(&mut self, key: u32) {
        self.feed(&key);
    }

    fn write_u64(&mut self, key: u64) {
        self.feed(&key);
    }

    fn write_usize(&mut self, key: usize) {
        self.feed(&key);
    }

    fn write_i8(&mut self, key: i8) {
        self.feed(&key);
    }

    fn write_i16(&mut self, key: i16) {
        self.feed(&key);
    }

    fn write_i32(&mut self, key: i32) {
        self.feed(&key);
    }

    fn write_i64(&mut self, key: i64) {
        self.feed(&key);
    }

    fn write_isize(&mut self, key: isize) {
        self.feed(&key);
    }
}

#[derive(Clone, Default)]
pub struct DefaultHasher {
    state: u64,
}

impl DefaultHasher {
    pub fn new() -> Self {
        Self { state: 0 }
    }
}

impl Hasher for DefaultHasher {
    fn finish(&self) -> u64 {
        hash(self.state, &())
    }

    fn feed<T>(&mut self, key: &T) {
        self.state = hash_bytes(self.state, key);
    }
}

pub trait BuildHasher {
    type Hasher: Hasher;

    fn build_hasher(&self) -> Self::Hasher;

    fn hash_one<T: Hash>(&self, key: T) -> u64 {
        let mut hasher = self.build_hasher();
        key.hash(&mut hasher);
        hasher.finish()
    }
}

impl<S: Abstract> BuildHasher for S {
    type Hasher = AnyHasher;

    fn build_hasher(&self) -> AnyHasher {
        AnyHasher { state: hash(0, self) }
    }
}

/// It may tell apart any two types, and any two ways to write them.
pub struct AnyHasher {
    state: u64,
}

impl Hasher for AnyHasher {
    fn finish(&self) -> u64 {
        hash(self.state, &())
    }

    fn feed<T>(&mut self, key: &T) {
        self.state = hash(self.state, key);
    }
}

#[shared]
#[transparent]
#[derive(Clone)]
pub struct RandomState {
    seed: u64,
}

impl RandomState {
    pub fn new() -> Self {
        Self { seed: seed() }
    }
}

impl Default for RandomState {
    fn default() -> Self {
        Self::new()
    }
}

impl BuildHasher for RandomState {
    type Hasher = DefaultHasher;

    fn build_hasher(&self) -> DefaultHasher {
        DefaultHasher { state: self.seed }
    }
}
