//! What the model leaves open, and one run fixes from start to end.

use crate::Value;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Platform {
    pub hashing: Hashing,
    /// Whether `debug_assert!` runs.
    pub is_debug: bool,
}

/// What `Op::Hash` computes in one run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Hashing {
    /// Small keys fall in different buckets.
    #[default]
    Identity,
    /// All keys collide.
    Constant,
    /// All 64 bits vary, and so do functions of different names.
    Scrambled,
    /// std's own hasher, under this key. The others only suggest runs, and these confirm them.
    Keyed(u32),
}

impl Hashing {
    /// Those that a search tries, and that a token can name.
    pub const ALL: [Self; 3] = [Self::Identity, Self::Constant, Self::Scrambled];

    pub fn apply(self, function: &str, keys: &[Value]) -> u64 {
        let digest = digest(keys);
        match self {
            Self::Identity => digest,
            Self::Constant => 0,
            Self::Scrambled => {
                let seed = function.bytes().fold(digest, |seed, byte| seed.rotate_left(7) ^ u64::from(byte));
                fastrand::Rng::with_seed(seed).u64(..)
            }
            Self::Keyed(key) => {
                BuildHasherDefault::<DefaultHasher>::default().hash_one((key, function, keys))
            }
        }
    }
}

/// A lone integer gives its own low bits.
fn digest<'a>(values: impl IntoIterator<Item = &'a Value>) -> u64 {
    values.into_iter().fold(0, |so_far: u64, value| {
        so_far.wrapping_mul(31).wrapping_add(match value {
            Value::Unspecified | Value::Null => 0,
            Value::Bool(value) => u64::from(*value),
            Value::Int(value) | Value::Huge { low: value, .. } => *value as u64,
            Value::Node(node) => *node as u64,
            Value::Record(parts) | Value::Seq(parts) => digest(parts.iter()),
            Value::Variant(variant, parts) => digest(parts.iter()).wrapping_add(*variant as u64),
            Value::Set(keys) => digest(keys.iter()),
            Value::Map(entries) => digest(entries.values()),
        })
    })
}
