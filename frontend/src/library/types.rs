//! The types of other crates, by their canonical paths.

use crate::eval::prelude::*;
use crate::ty::{LockKind, Search};
use vislin_model::LockMode;

/// The head, and how many arguments the user writes.
fn head_of(path: &str) -> Option<(Head, usize)> {
    let lock = |has_readers, poisons| Head::Lock(LockKind { has_readers, poisons });
    let (owner, name) = path.rsplit_once("::").unwrap_or(("", path));
    Some(match (owner, name) {
        ("", "bool") => (Head::Bool, 0),
        ("", "str") => (Head::Str, 0),
        ("", int) => (Head::Int(Int::named(int)?), 0),
        ("std::string", "String") => (Head::String, 0),
        ("std::option", "Option") => (Head::Option, 1),
        ("std::result", "Result") => (Head::Result, 2),
        ("std::cmp", "Ordering") => (Head::Comparison, 0),
        ("std::vec", "Vec") => (Head::Seq(SeqKind::Vec), 1),
        ("std::collections", "VecDeque") => (Head::Seq(SeqKind::VecDeque), 1),
        ("std::collections", "HashSet") => (Head::Set(Search::Hash), 1),
        ("std::collections", "BTreeSet") => (Head::Set(Search::BTree), 1),
        ("std::collections", "HashMap") => (Head::Map(Search::Hash), 2),
        ("std::collections", "BTreeMap") => (Head::Map(Search::BTree), 2),
        ("std::collections::hash_map" | "std::collections::btree_map", _) => match name {
            "Entry" => (Head::Entry, 2),
            "OccupiedEntry" => (Head::OccupiedEntry, 2),
            "VacantEntry" => (Head::VacantEntry, 2),
            _ => return None,
        },
        ("std::boxed", "Box") => (Head::Box, 1),
        ("std::sync", "Arc") => (Head::Arc, 1),
        ("std::mem", "ManuallyDrop") => (Head::ManuallyDrop, 1),
        ("std::mem", "MaybeUninit") => (Head::MaybeUninit, 1),
        ("std::hash", "RandomState") => (Head::RandomState, 0),
        ("std::sync::atomic", "Ordering") => (Head::MemoryOrder, 0),
        ("std::sync", "PoisonError") => (Head::Poison, 1),
        ("std::sync" | "parking_lot", "Mutex" | "RwLock") => {
            (lock(name == "RwLock", owner == "std::sync"), 1)
        }
        ("std::sync" | "parking_lot", "MutexGuard" | "RwLockWriteGuard") => {
            (Head::Guard(LockMode::Exclusive), 1)
        }
        ("std::sync" | "parking_lot", "RwLockReadGuard") => (Head::Guard(LockMode::Shared), 1),
        ("crossbeam_epoch", "Atomic") => (Head::Link, 1),
        ("crossbeam_epoch", "Shared") => (Head::Shared, 1),
        ("crossbeam_epoch", "Owned") => (Head::Owned, 1),
        ("crossbeam_epoch", "CompareExchangeError") => (Head::CasError, 2),
        ("crossbeam_epoch", "Guard") => (Head::EpochGuard, 0),
        ("crossbeam_utils", "CachePadded") => (Head::CachePadded, 1),
        ("crossbeam_utils", "Backoff") => (Head::Backoff, 0),
        _ => return None,
    })
}

fn atomic_value(path: &str) -> Option<Ty> {
    match path.strip_prefix("std::sync::atomic::Atomic")? {
        "Bool" => Some(Ty::bool()),
        int => Int::named(&int.to_lowercase()).map(Ty::from),
    }
}

pub fn is_library_type(path: &str) -> bool {
    head_of(path).is_some() || atomic_value(path).is_some()
}

/// Arguments that are left out are inferred.
pub fn library_type(lowerer: &mut Lowerer, path: &str, mut arguments: Vec<Ty>) -> Lowering<Ty> {
    let (head, count) = match (head_of(path), atomic_value(path)) {
        (Some(found), _) => found,
        (_, Some(value)) => return Ok(Head::Atomic.of([value])),
        // Each hasher has a type of its own here.
        _ if path == "std::hash::DefaultHasher" => return Ok(lowerer.fresh()),
        _ => {
            let help = alternative(path).unwrap_or("see docs/subset.md for the supported types");
            return lowerer.unsupported(&format!("the type `{path}`"), help);
        }
    };
    if matches!(head, Head::Set(_) | Head::Map(_)) && arguments.len() == count + 1 {
        // No result depends on the hasher.
        arguments.pop();
    }
    if arguments.len() > count {
        return lowerer.refuse(format!("`{path}` has too many arguments"), "check that this compiles");
    }
    arguments.resize_with(count, || lowerer.fresh());
    Ok(match head {
        Head::Poison => head.into(),
        Head::Guard(_) | Head::Entry | Head::OccupiedEntry | Head::VacantEntry => {
            head.of(arguments.pop().into_iter().chain([lowerer.fresh()]))
        }
        _ => head.of(arguments),
    })
}

/// What to use in place of a well-known type that is not supported.
pub(super) fn alternative(path: &str) -> Option<&'static str> {
    Some(match path.rsplit("::").next()? {
        "u128" | "i128" => "use integers of up to 64 bits",
        "f32" | "f64" => "keep its bits in an integer",
        "char" => "use a `u32`",
        "Cell" | "RefCell" | "UnsafeCell" | "AtomicCell" | "OnceCell" | "OnceLock" => {
            "use an atomic or a `Mutex`"
        }
        "Arc" => "an `Arc` has `new`, `clone` and `*`; its count and its address are not modelled",
        "Rc" | "Weak" => "use an `Arc`, or keep the value itself",
        "AtomicPtr" | "NonNull" => "use `crossbeam_epoch::Atomic`",
        "Condvar" => "loop until the condition holds, and release the lock in each turn",
        "Range" | "RangeInclusive" => "keep the two ends as integers",
        _ => return None,
    })
}
