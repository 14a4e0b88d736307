//! What is known of other crates: canonical paths, the prelude, and the contents of common modules.

use super::Namespace;

/// The crates whose items the front end gives a meaning to.
const UNDERSTOOD: &str = "std vislin crossbeam crossbeam_epoch crossbeam_utils parking_lot";
/// Crates that replace none of std's macros or methods, and whose macros declare only the names
/// that are written in the call.
const WELL_KNOWN: &str = "anyhow bitflags cfg_if lazy_static log serde serde_derive serde_json \
    static_assertions thiserror tracing";

const PRIMITIVES: &str = "bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

/// Second paths to one thing.
const ALIASES: &[(&str, &str)] = &[
    ("crossbeam::epoch", "crossbeam_epoch"),
    ("crossbeam::utils", "crossbeam_utils"),
    ("std::sync::atomic::hint", "std::hint"),
    ("std::collections::btree_map::BTreeMap", "std::collections::BTreeMap"),
    ("std::collections::btree_set::BTreeSet", "std::collections::BTreeSet"),
    ("std::collections::hash_map::DefaultHasher", "std::hash::DefaultHasher"),
    ("std::collections::hash_map::HashMap", "std::collections::HashMap"),
    ("std::collections::hash_map::RandomState", "std::hash::RandomState"),
    ("std::collections::hash_set::HashSet", "std::collections::HashSet"),
    ("std::collections::vec_deque::VecDeque", "std::collections::VecDeque"),
];

const PRELUDE_TYPES: &[(&str, &str)] = &[
    ("std::borrow", "ToOwned"),
    ("std::boxed", "Box"),
    ("std::clone", "Clone"),
    ("std::cmp", "Eq Ord PartialEq PartialOrd"),
    ("std::convert", "AsMut AsRef From Into TryFrom TryInto"),
    ("std::default", "Default"),
    ("std::future", "Future IntoFuture"),
    ("std::iter", "DoubleEndedIterator ExactSizeIterator Extend FromIterator IntoIterator Iterator"),
    ("std::marker", "Copy Send Sized Sync Unpin"),
    ("std::ops", "AsyncFn AsyncFnMut AsyncFnOnce Drop Fn FnMut FnOnce"),
    ("std::option", "Option"),
    ("std::result", "Result"),
    ("std::string", "String ToString"),
    ("std::vec", "Vec"),
];
const PRELUDE_VALUES: &[(&str, &str)] = &[
    ("std::mem", "align_of align_of_val drop size_of size_of_val"),
    ("std::option::Option", "None Some"),
    ("std::result::Result", "Err Ok"),
];
const PRELUDE_MACROS: &[(&str, &str)] = &[(
    "std",
    "assert assert_eq assert_ne cfg cfg_select column compile_error concat dbg debug_assert debug_assert_eq \
     debug_assert_ne env eprint eprintln file format format_args include include_bytes include_str line matches \
     module_path option_env panic print println stringify thread_local todo unimplemented unreachable vec write \
     writeln",
)];
const PRELUDE_ATTRIBUTES: &[(&str, &str)] = &[
    ("std", "derive global_allocator test"),
    ("std::clone", "Clone"),
    ("std::cmp", "Eq Ord PartialEq PartialOrd"),
    ("std::default", "Default"),
    ("std::fmt", "Debug"),
    ("std::hash", "Hash"),
    ("std::marker", "Copy"),
];

/// What a glob import of each module brings in.
const EXPORTS: &[(&str, &str)] = &[
    ("vislin", "absolute basic check helper invariant lin monotonic object requires spec unverified vis"),
    (
        "crossbeam_epoch",
        "Atomic Collector CompareAndSetError CompareAndSetOrdering CompareExchangeError Guard LocalHandle Owned \
         Pointable Pointer Shared default_collector is_pinned pin unprotected",
    ),
    ("crossbeam_utils", "Backoff CachePadded atomic sync thread"),
    (
        "parking_lot",
        "Condvar FairMutex FairMutexGuard MappedFairMutexGuard MappedMutexGuard MappedReentrantMutexGuard \
         MappedRwLockReadGuard MappedRwLockWriteGuard Mutex MutexGuard Once OnceState RawFairMutex RawMutex \
         RawRwLock RawThreadId ReentrantMutex ReentrantMutexGuard RwLock RwLockReadGuard RwLockUpgradableReadGuard \
         RwLockWriteGuard WaitTimeoutResult const_fair_mutex const_mutex const_reentrant_mutex const_rwlock lock_api",
    ),
    ("std::cmp", "Eq Ord Ordering PartialEq PartialOrd Reverse max max_by max_by_key min min_by min_by_key"),
    ("std::cmp::Ordering", "Equal Greater Less"),
    (
        "std::collections",
        "BTreeMap BTreeSet BinaryHeap Bound HashMap HashSet LinkedList TryReserveError VecDeque binary_heap \
         btree_map btree_set hash_map hash_set linked_list vec_deque",
    ),
    ("std::collections::btree_map::Entry", "Occupied Vacant"),
    ("std::collections::hash_map::Entry", "Occupied Vacant"),
    ("std::hash", "BuildHasher BuildHasherDefault DefaultHasher Hash Hasher RandomState SipHasher"),
    (
        "std::hint",
        "assert_unchecked black_box cold_path select_unpredictable spin_loop unreachable_unchecked",
    ),
    ("std::io::prelude", "BufRead Read Seek Write"),
    (
        "std::mem",
        "Discriminant ManuallyDrop MaybeUninit align_of align_of_val discriminant drop forget min_align_of \
         min_align_of_val needs_drop offset_of replace size_of size_of_val swap take transmute transmute_copy \
         uninitialized zeroed",
    ),
    ("std::option::Option", "None Some"),
    ("std::result::Result", "Err Ok"),
    (
        "std::sync",
        "Arc Barrier BarrierWaitResult Condvar LazyLock LockResult Mutex MutexGuard ONCE_INIT Once OnceLock \
         OnceState PoisonError RwLock RwLockReadGuard RwLockWriteGuard TryLockError TryLockResult \
         WaitTimeoutResult Weak atomic mpsc",
    ),
    (
        "std::sync::atomic",
        "ATOMIC_BOOL_INIT ATOMIC_ISIZE_INIT ATOMIC_USIZE_INIT AtomicBool AtomicI8 AtomicI16 AtomicI32 AtomicI64 \
         AtomicIsize AtomicPtr AtomicU8 AtomicU16 AtomicU32 AtomicU64 AtomicUsize Ordering compiler_fence fence \
         spin_loop_hint",
    ),
    ("std::sync::atomic::Ordering", "AcqRel Acquire Relaxed Release SeqCst"),
    (
        "std::thread",
        "AccessError Builder JoinHandle LocalKey Result Scope ScopedJoinHandle Thread ThreadId \
         available_parallelism current panicking park park_timeout park_timeout_ms scope sleep sleep_ms spawn \
         yield_now",
    ),
    ("std::time", "Duration Instant SystemTime SystemTimeError TryFromFloatSecsError UNIX_EPOCH"),
];

fn lists(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

fn crate_of(path: &str) -> &str {
    path.split("::").next().unwrap_or(path)
}

fn last_of(path: &str) -> &str {
    path.rsplit("::").next().unwrap_or(path)
}

pub fn is_understood(path: &str) -> bool {
    lists(UNDERSTOOD, crate_of(path)) || lists(PRIMITIVES, crate_of(path))
}

pub fn is_well_known(path: &str) -> bool {
    is_understood(path) || lists(WELL_KNOWN, crate_of(path))
}

pub fn crate_path(package: &str) -> String {
    match package {
        "core" | "alloc" => "std",
        // It has std's atomics on targets that lack them.
        "portable_atomic" => "std::sync::atomic",
        _ => package,
    }
    .to_owned()
}

/// The canonical form of `owner::name`.
pub fn join(owner: &str, name: &str) -> String {
    if matches!(owner, "std" | "std::primitive") && lists(PRIMITIVES, name) {
        return name.to_owned();
    }
    let path = format!("{owner}::{name}");
    ALIASES.iter().find(|(alias, _)| *alias == path).map_or(path, |(_, canonical)| (*canonical).to_owned())
}

pub fn prelude(name: &str, namespace: Namespace) -> Option<String> {
    let tables: &[&[(&str, &str)]] = match namespace {
        Namespace::Type if lists(PRIMITIVES, name) => return Some(name.to_owned()),
        Namespace::Type => &[PRELUDE_TYPES, &PRELUDE_VALUES[1..]],
        Namespace::Value => &[PRELUDE_VALUES],
        Namespace::Macro => &[PRELUDE_MACROS],
        Namespace::Attribute => &[PRELUDE_ATTRIBUTES],
    };
    tables.iter().copied().flatten().find(|(_, names)| lists(names, name)).map(|(owner, _)| join(owner, name))
}

/// Whether `module` has a public `name`, if its contents are known.
pub fn exports(module: &str, name: &str) -> Option<bool> {
    EXPORTS.iter().find(|(known, _)| *known == module).map(|(_, names)| lists(names, name))
}

/// False only where `path` is known not to be in `namespace`.
pub fn may_be_in(path: &str, namespace: Namespace) -> bool {
    match path.split_once("::") {
        None => namespace == Namespace::Type,
        Some(("vislin", "check")) => matches!(namespace, Namespace::Type | Namespace::Macro),
        Some(("vislin", name)) if !name.contains("::") => namespace == Namespace::Attribute,
        // Directly under `std` there are only modules and macros.
        Some(("std", name)) if !name.contains("::") => namespace != Namespace::Value,
        _ => true,
    }
}

/// Whether a pattern could match against `path`. Well-known crates name no constant in lower case.
pub fn may_be_constant(path: &str) -> bool {
    !is_well_known(path) || last_of(path).starts_with(char::is_uppercase)
}
