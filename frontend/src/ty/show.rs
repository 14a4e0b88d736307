//! Types as the user would write them, for error messages.

use super::{Head, Search, SeqKind, Ty, Types};
use vislin_model::LockMode;

impl Types {
    /// A word that is the same for two key types only if their values hash alike.
    pub fn fingerprint(&self, ty: &Ty) -> String {
        let ty = self.resolve(ty);
        let parts = ty.args.iter().map(|arg| self.fingerprint(arg));
        match ty.head {
            _ if self.is_see_through(&ty) => self.fingerprint(&ty.arg(0)),
            Head::String => "str".to_owned(),
            Head::Opaque(name) => format!("generic{}{name}", name.len()),
            Head::Tuple => format!("tuple{}_{}", ty.args.len(), parts.collect::<Vec<_>>().join("_")),
            Head::Adt(item) => {
                format!("{item:?}_{}", parts.collect::<Vec<_>>().join("_")).replace(['(', ')'], "")
            }
            _ => self.show(&ty).replace(|it: char| !it.is_alphanumeric(), ""),
        }
    }

    pub fn show(&self, ty: &Ty) -> String {
        let ty = self.resolve(ty);
        let arg = |position| self.show(&ty.arg(position));
        let list = |count| (0..count).map(arg).collect::<Vec<_>>().join(", ");
        let adt = self.adt(&ty);
        let (name, shown) = match &ty.head {
            Head::Var(_) if self.is_integer(&ty) => ("{integer}", 0),
            Head::Var(_) | Head::Error | Head::Param(_) | Head::Origin(_) | Head::Origins => ("_", 0),
            Head::Const(value) => return value.to_string(),
            Head::Tuple => return format!("({})", list(ty.args.len())),
            Head::Ref => return format!("&{}", arg(0)),
            Head::RefMut => return format!("&mut {}", arg(0)),
            Head::RawPtr => return format!("*const {}", arg(0)),
            Head::Seq(SeqKind::Slice) => return format!("[{}]", arg(0)),
            Head::Array => return format!("[{}; {}]", arg(0), arg(1)),
            Head::Atomic => {
                let value = arg(0);
                let (first, rest) = value.split_at_checked(1).unwrap_or_default();
                return format!("Atomic{}{rest}", first.to_uppercase());
            }
            Head::Never => ("!", 0),
            Head::Bool => ("bool", 0),
            Head::Int(int) => (int.name, 0),
            Head::Str => ("str", 0),
            Head::String => ("String", 0),
            Head::Opaque(name) | Head::ConstParam(name) => (&**name, 0),
            Head::Static(_, kind) => return format!("{{{kind}}}"),
            Head::Adt(_) => (adt.as_ref().map_or("_", |adt| &adt.name), ty.args.len()),
            Head::Option => ("Option", 1),
            Head::Result => ("Result", 2),
            Head::Comparison => ("cmp::Ordering", 0),
            Head::Seq(SeqKind::Vec) => ("Vec", 1),
            Head::Seq(SeqKind::VecDeque) => ("VecDeque", 1),
            Head::Set(Search::Hash) => ("HashSet", 1),
            Head::Set(Search::BTree) => ("BTreeSet", 1),
            Head::Map(Search::Hash) => ("HashMap", 2),
            Head::Map(Search::BTree) => ("BTreeMap", 2),
            Head::Entry => ("Entry", 0),
            Head::OccupiedEntry => ("OccupiedEntry", 0),
            Head::VacantEntry => ("VacantEntry", 0),
            Head::Box => ("Box", 1),
            Head::Arc => ("Arc", 1),
            Head::CachePadded => ("CachePadded", 1),
            Head::ManuallyDrop => ("ManuallyDrop", 1),
            Head::MaybeUninit => ("MaybeUninit", 1),
            Head::MemoryOrder => ("Ordering", 0),
            Head::Lock(kind) => (if kind.has_readers { "RwLock" } else { "Mutex" }, 1),
            Head::Guard(LockMode::Shared) => ("ReadGuard", 1),
            Head::Guard(LockMode::Exclusive) => ("WriteGuard", 1),
            Head::Poison => ("PoisonError", 0),
            Head::Link => ("Atomic", 1),
            Head::Shared => ("Shared", 1),
            Head::Owned => ("Owned", 1),
            Head::CasError => ("CompareExchangeError", 2),
            Head::EpochGuard => ("Guard", 0),
            Head::Backoff => ("Backoff", 0),
            Head::RandomState => ("RandomState", 0),
            Head::Operation => ("Operation", 0),
        };
        if shown == 0 { name.to_owned() } else { format!("{name}<{}>", list(shown)) }
    }
}
