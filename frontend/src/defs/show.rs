//! Types as the user would write them, for error messages.

use super::Defs;
use crate::ty::{DefId, Head, Mutability, Ty};

impl Defs<'_> {
    pub fn show(&self, ty: &Ty) -> String {
        let arg = |position| self.show(&ty.arg(position));
        match ty.head {
            Head::Var(_) | Head::Error | Head::Refused(_) | Head::TooLarge => "_".to_owned(),
            Head::Never => "!".to_owned(),
            Head::Bool => "bool".to_owned(),
            Head::Str => "str".to_owned(),
            Head::Int(int) => int.name(),
            Head::Const(value) => value.to_string(),
            Head::Param(def, position) | Head::Abstract(def, position) => {
                self.generics(def).params[position].name.clone()
            }
            Head::Tuple => format!("({})", self.show_all(&ty.args)),
            Head::Ref(Mutability::Shared) => format!("&{}", arg(0)),
            Head::Ref(Mutability::Mutable) => format!("&mut {}", arg(0)),
            Head::RawPtr(Mutability::Shared) => format!("*const {}", arg(0)),
            Head::RawPtr(Mutability::Mutable) => format!("*mut {}", arg(0)),
            Head::Slice => format!("[{}]", arg(0)),
            Head::Array => format!("[{}; {}]", arg(0), arg(1)),
            Head::Adt(def) => match self.real_name(def, ty) {
                (name, 0) => name,
                (name, count) => format!("{name}<{}>", self.show_all(&ty.args[..count])),
            },
            Head::Function(_) | Head::Constructor(..) => "{function}".to_owned(),
            Head::Closure(..) => "{closure}".to_owned(),
            Head::Hidden(..) => "impl Trait".to_owned(),
            Head::Associated(def) => format!("{}::{}", arg(0), self.name(def)),
        }
    }

    pub fn show_all(&self, types: &[Ty]) -> String {
        types.iter().map(|ty| self.show(ty)).collect::<Vec<_>>().join(", ")
    }

    /// The library makes one type of several real ones. This gives the real name, and how many arguments it has.
    fn real_name(&self, def: DefId, ty: &Ty) -> (String, usize) {
        let last = ty.args.last().map(|last| self.show(last)).unwrap_or_default();
        let (name, count) = match (self.name(def), last.as_str()) {
            (name, _) if !def.is_library => (name, ty.args.len()),
            ("Sequence", "Deque") => ("VecDeque", 1),
            ("Sequence", _) => ("Vec", 1),
            ("Map", "Ordered") => ("BTreeMap", 2),
            ("Map", _) if ty.args.len() == 3 => ("HashMap", 2),
            ("Set", "Ordered") => ("BTreeSet", 1),
            ("Set", _) => ("HashSet", 1),
            ("AnyLock", "Readers") => ("RwLock", 1),
            ("AnyLock", _) => ("Mutex", 1),
            ("Held", "Readers") => ("RwLockReadGuard", 1),
            ("Held", "Writer") => ("RwLockWriteGuard", 1),
            ("Held", _) => ("MutexGuard", 1),
            ("Entries", _) => ("Iter", 0),
            ("Atomic", value) if let Some(node) = value.strip_prefix("*mut ") => {
                return (format!("AtomicPtr<{node}>"), 0);
            }
            ("Atomic", value) if def == self.lang("std::sync::atomic::Atomic") => {
                let (first, rest) = value.split_at_checked(1).unwrap_or_default();
                return (format!("Atomic{}{rest}", first.to_uppercase()), 0);
            }
            (name, _) => (name, ty.args.len()),
        };
        (name.to_owned(), count)
    }
}
