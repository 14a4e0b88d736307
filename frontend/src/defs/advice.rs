//! What to use in place of a type, a function or a method that the library lacks.

pub const FLOATS: &str = "count in integers, or test the object with `vislin::check`";

/// For a canonical path.
pub fn path_advice(path: &str, is_type: bool) -> &'static str {
    let known = path.rsplit("::").take(2).find_map(|name| {
        Some(match name {
            "u128" | "i128" => "use integers of up to 64 bits",
            "f32" | "f64" => FLOATS,
            "char" => "use a `u32`",
            "Cell" | "RefCell" | "AtomicCell" | "OnceCell" | "OnceLock" => "use an atomic or a `Mutex`",
            "Rc" | "Weak" => "keep the value itself, and lend it with `&`",

            "Condvar" => "loop until the condition holds, and release the lock in each turn",
            _ => return None,
        })
    });
    known.unwrap_or(if is_type {
        "see docs/subset.md for the supported types"
    } else {
        "write it as a private function of this crate; docs/subset.md lists the known ones"
    })
}

/// For the method `name` of the type that is shown as `receiver`.
pub fn method_advice(name: &str, receiver: &str) -> Option<&'static str> {
    let receiver = receiver.split('<').next().unwrap_or(receiver);
    let is_table = matches!(receiver, "HashMap" | "HashSet" | "BTreeMap" | "BTreeSet");
    Some(match (name, receiver) {
        // A mark in a field of its own cannot change together with the link, which is what such code relies on.
        ("tag" | "with_tag" | "fetch_or" | "fetch_and" | "fetch_xor", "Atomic" | "Shared" | "Owned") => {
            "pointers have no tags here; an algorithm that needs them can be tested with `vislin::check`"
        }
        ("try_into_owned" | "defer" | "defer_unchecked", _) => {
            "free a node with `defer_destroy` or `into_owned`"
        }
        ("repin_after", _) => "use `repin`",
        ("try_lock" | "try_read" | "try_write" | "upgradable_read", _) => {
            "a lock that may be refused is not modelled; such an object can be tested with `vislin::check`"
        }
        ("compare_and_set" | "compare_and_set_weak" | "compare_and_swap", _) => "use `compare_exchange`",
        (_, "Arc") => "an `Arc` has `new`, `clone` and `*`; its count and its address are not modelled",
        _ if is_table && (name.contains("first") || name.contains("last") || name.starts_with("range")) => {
            "the order of keys is not modelled: ask with `iter().any(..)` or `all`, or test the object with `vislin::check`"
        }
        _ if is_table => "use `get`, `insert`, `remove`, `entry`, `len`, or `iter` with `all` or `any`",
        _ => return None,
    })
}
